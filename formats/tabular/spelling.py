"""Ids that a spreadsheet has respelt: 007 as 7, or 1 as 1.0."""

import re
from dataclasses import replace

import pandas as pd

from transitplan.schemas.scenario import Scenario
from transitplan.schemas.tables import TABLES


def number_key(id_: str) -> str:
    """The same for all spellings of one number; any other id as it is."""
    if not (match := re.fullmatch(r"0*(\d+)(?:[.,](\d*?)0*)?", id_)):
        return id_
    return f"{match[1]}.{match[2]}" if match[2] else match[1]


def with_references_respelt(scenario: Scenario) -> Scenario:
    """An unknown id becomes the known one that is the same number, where there is only one."""
    tables, notes = dict(scenario.tables), list(scenario.notes)
    for name, frame in scenario.tables.items():
        for column in TABLES[name].columns:
            ids = frame[column.name]
            if column.references and (changes := _respellings(ids, tables[column.references].iloc[:, 0])):
                tables[name] = tables[name].assign(**{column.name: ids.map(changes).fillna(ids)})
                example = " to ".join(next(iter(changes.items())))
                notes.append(
                    f"{scenario.files[name]}: {column.name} is matched as a number, such as {example}."
                )
    return replace(scenario, tables=tables, notes=tuple(notes))


def _respellings(ids: pd.Series, known: pd.Series) -> dict[str, str]:
    unknown = ids[~ids.isin(known)].dropna().unique()
    if not len(unknown):
        return {}
    keys = known.drop_duplicates().map(number_key).drop_duplicates(keep=False)
    by_key = dict(zip(keys, known[keys.index], strict=True))
    return {id_: by_key[number_key(id_)] for id_ in unknown if number_key(id_) in by_key}
