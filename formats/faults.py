"""Collecting faults, so that one attempt shows all that is wrong."""

from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd

from transitplan.schemas.errors import Fault, InputError

SHOWN = 10
QUOTED_CHARACTERS = 60


def faults_at(cells: pd.Series, problem: str, remedy: str, file: str) -> list[Fault]:
    """A fault for each of the first cells, its value in place of `{}`, and a count of the others."""
    column = str(cells.name)
    faults = [
        Fault(problem.format(str(value)[:QUOTED_CHARACTERS]), remedy, file, int(row), column)
        for row, value in cells.iloc[:SHOWN].items()
    ]
    if len(cells) > SHOWN:
        more = f"this and {len(cells) - SHOWN - 1:,} later rows have the same fault"
        faults.append(Fault(more, remedy, file, int(cells.index[SHOWN]), column))
    return faults


@contextmanager
def collecting(faults: list[Fault]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        faults.extend(error.faults)


def refuse(faults: list[Fault]) -> None:
    if faults:
        raise InputError(*faults)
