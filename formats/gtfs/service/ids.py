"""Ids in a feed that a spreadsheet or a script has been over."""

import pandas as pd

from transitplan.formats.faults import refuse
from transitplan.formats.tabular.spelling import number_key
from transitplan.schemas.errors import Fault

NAMED = 10


def respelt(ids: pd.Series, known: pd.Index) -> pd.Series:
    """A column of numbers with blanks in it is often saved with 7.0 for 7."""
    unknown = ids[~ids.isin(known)].dropna().unique()
    if not len(unknown):
        return ids
    keys = known.to_series().map(number_key).drop_duplicates(keep=False)
    by_key = dict(zip(keys, keys.index, strict=True))
    return ids.map({id_: by_key.get(number_key(id_), id_) for id_ in unknown}).fillna(ids).astype("str")


def once_each(rows: pd.DataFrame, key: str, used: pd.Series, file: str) -> pd.DataFrame:
    """The rows by their `key`. Two different rows for one id are refused, if it is among those `used`."""
    rows = rows.drop_duplicates()
    first_row = rows.index.to_series().groupby(rows[key]).transform("first")
    again = rows.loc[(first_row != rows.index) & rows[key].isin(used), key]
    remedy = "Keep one of the two rows, or give one an id of its own."
    refuse(
        [
            Fault(f"{id_!r} is here and, differently, in row {first_row[row]}", remedy, file, int(row), key)
            for row, id_ in again.head(NAMED).items()
        ]
    )
    return rows.drop_duplicates(key).set_index(key)
