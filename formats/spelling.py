"""Ids that a spreadsheet has respelt: 007 as 7, or 1 as 1.0."""

import re

import pandas as pd


def number_key(id_: str) -> str:
    """The same for all spellings of one number; any other id as it is."""
    if not (match := re.fullmatch(r"0*(\d+)(?:[.,](\d*?)0*)?", id_)):
        return id_
    return f"{match[1]}.{match[2]}" if match[2] else match[1]


def respellings(ids: pd.Series, known: pd.Series) -> dict[str, str]:
    """For each unknown id, the known one that is the same number, where there is only one."""
    unknown = ids[~ids.isin(known)].dropna().unique()
    if not len(unknown):
        return {}
    keys = known.drop_duplicates().map(number_key).drop_duplicates(keep=False)
    by_key = dict(zip(keys, known[keys.index], strict=True))
    return {id_: by_key[number_key(id_)] for id_ in unknown if number_key(id_) in by_key}
