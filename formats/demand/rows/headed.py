"""A table under the user's own headers, and what each of its columns has been taken for."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cached_property

import pandas as pd

from transitplan.formats.tabular.grid import HEADER_ROWS, TOTAL, Grid, header_key
from transitplan.formats.tabular.header import body_below, header_row
from transitplan.schemas.errors import Fault, InputError, did_you_mean

SAMPLE = 300
MOST_LISTED = 30
NO_COLUMN, EACH_ROW = "none", "rows"


class Headed:
    def __init__(self, grid: Grid, header: pd.Series, notes: list[str]) -> None:
        self.grid, self.file, self._row = grid, grid.file, int(header.name)
        named = header.dropna()
        self._repeated = set(named[named.duplicated()])
        named = named.drop_duplicates()
        self.cells = grid.cells.loc[self._row + 1 :, named.index].set_axis(list(named), axis=1)
        self._header, self._notes = header, notes
        self.columns: dict[str, str | None] = {}
        """The header for each role. None where the user has said that there is no such column."""

    def check_rows(self) -> None:
        """Once the header is known to be one."""
        body_below(self._header, self.grid, self._notes)

    def name_columns(self, given: Mapping[str, str], roles: Collection[str]) -> None:
        """As `--columns` says."""
        for role, name in given.items():
            if role in roles:
                is_absent = name.casefold() in (NO_COLUMN, EACH_ROW) and name not in self.cells
                self.take(role, None if is_absent else self.header(name, "--columns"))

    def header(self, name: str, option: str) -> str:
        """The one that the user means by a name."""
        alike = [header for header in self.cells if header_key(header) == header_key(name)]
        if not alike:
            hint = did_you_mean(name, self.cells.columns)
            raise self.refusal(f"there is no column {name!r}", f"{hint}Correct {option}.")
        return name if name in alike else alike[0]

    def take(self, role: str, header: str | None) -> None:
        if header in self._repeated:
            remedy = "Give each a name of its own."
            raise InputError(Fault("the column is there twice", remedy, self.file, self._row, header))
        self.columns[role] = header

    def guess(self, role: str, candidates: Iterable[str]) -> None:
        """The first of them, unless the role is settled."""
        if role not in self.columns and (header := next(iter(candidates), None)):
            self.take(role, header)

    def has(self, role: str) -> bool:
        return self.columns.get(role) is not None

    def __getitem__(self, role: str) -> pd.Series:
        return self.cells[self.columns[role]]

    @property
    def unread(self) -> list[str]:
        return [header for header in self.cells if header not in self.columns.values()]

    def values(self, header: str) -> list[str]:
        """Some of the column's distinct values, from all over it, without the word for a total."""
        return self._samples[header]

    def share(self, header: str, test: Callable[[str], object]) -> float:
        values = self.values(header)
        return sum(bool(test(value)) for value in values) / max(len(values), 1)

    def refusal(self, problem: str, remedy: str) -> InputError:
        return InputError(
            Fault(problem, f"{remedy} {headers_found(self.cells.columns)}", self.file, self._row)
        )

    @cached_property
    def _samples(self) -> dict[str, list[str]]:
        distinct = {header: text.dropna().unique() for header, text in self.cells.items()}
        some = {header: list(values[:: len(values) // SAMPLE + 1]) for header, values in distinct.items()}
        return {header: [each for each in some[header] if not re.fullmatch(TOTAL, each)] for header in some}


def likely_header(grid: Grid, is_header: Callable[[str], bool] = lambda _: False) -> pd.Series:
    """The first row below any title that has such a header, or else the first of all below the title."""
    if grid.cells.empty:
        return header_row(grid, {})
    top = grid.cells.head(HEADER_ROWS)
    wide = [row for _, row in top[top.count(axis=1) > top.count(axis=1).median() / 2].iterrows()]
    return next((row for row in wide if any(map(is_header, row.dropna()))), wide[0])


def headers_found(headers: Iterable[str]) -> str:
    return f"The headers are: {listed(headers)}."


def listed(names: Iterable[str]) -> str:
    every = [name[:40] for name in names]
    return ", ".join(every[:MOST_LISTED]) + ", ..." * (len(every) > MOST_LISTED)
