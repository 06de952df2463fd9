"""Which rows belong together. Adults and children add up; weekdays and Sundays do not."""

import re

import pandas as pd

from transitplan.formats.demand import words
from transitplan.formats.demand.day_types import are_day_types, fitting
from transitplan.formats.demand.rows.count_columns import is_numeric
from transitplan.formats.demand.rows.headed import Headed, listed
from transitplan.formats.demand.source import Reading
from transitplan.formats.demand.words import says, says_only
from transitplan.formats.tabular.grid import TOTAL
from transitplan.formats.tabular.spelling import number_key
from transitplan.schemas.errors import Fault, InputError

EVERY_VALUE = "all"
MOST_DAY_TYPES = 12
OCCASION = words.OCCASION | words.BAND | words.DATE | words.TIME
OF_OCCASION = OCCASION | words.IDENTITY | words.NAME
OF_OCCASION |= frozenset(
    ["of", "type", "kind", "category", "group", "is", "fiscal", "survey", "ending", "model", "tipo"]
)
DIFFERENT_PEOPLE = words.SEGMENT | words.ROUTE | words.CARD | words.ONE_JOURNEY | words.STOP | words.ZONE
DIFFERENT_PEOPLE |= words.EITHER_END | frozenset(["fare", "age"])


def keep_chosen(table: Headed, reading: Reading) -> list[str]:
    """Keeps the rows that `--where` asks for, and returns the headers that it settles."""
    settled = []
    for name, wanted in reading.source.where.items():
        settled.append(header := table.header(name, "--where"))
        text = table.cells[header]
        keys = {value: _key(value) for value in text.dropna().unique()}
        if missing := [value for value in wanted if _key(value) not in (*keys.values(), EVERY_VALUE)]:
            remedy = f"Correct --where. The column has: {listed(keys)}."
            raise InputError(Fault(f"no row has {missing[0]!r}", remedy, table.file, None, header))
        if (is_wanted := text.map(keys).isin(list(map(_key, wanted)))).any():
            table.cells = table.cells[is_wanted]
    return settled


def drop_totals(table: Headed, places: list[str], reading: Reading) -> None:
    """A pivot table has a total below each origin. But a station's code may be SUM or ALL."""
    labels = pd.DataFrame({role: table[role] for role in (*places, "time", "date") if table.has(role)})
    is_total = pd.Series(False, labels.index)
    for _, text in labels.items():
        totals = [word for word in text[text.str.fullmatch(TOTAL)].unique() if not reading.is_place(word)]
        is_total |= text.isin(totals)
    subtotals = labels.iloc[:, 0][labels.iloc[:, 0].str.endswith(" Total")]
    is_total |= labels.iloc[:, 0].isin([word for word in subtotals.unique() if not reading.is_place(word)])
    # The word may also stand in a column of its own.
    unplaced = table.cells[labels[places].isna().all(axis=1)]
    for _, text in unplaced.items():
        is_total[text.index[text.str.fullmatch(TOTAL)]] = True
    _drop(table, is_total, reading)


def keep_one_occasion(table: Headed, days: pd.Series, settled: list[str], reading: Reading) -> None:
    """Of several kinds of day, the one that fits the date. Other periods are the user's to choose among.

    The columns that this settles are added to `settled`.
    """
    free = [header for header in table.unread if header not in settled]
    by_day = [
        name
        for name in free
        if len(table.values(name)) <= MOST_DAY_TYPES and are_day_types(table.values(name))
    ]
    periods = [name for name in free if says(name, OCCASION) and says_only(name, OF_OCCASION)]
    for header in by_day + [name for name in periods if not _is_detail(table, name)]:
        text = table.cells[header]
        if text.groupby([days, *(table.cells[name] for name in settled)], dropna=False).nunique().max() < 2:
            continue
        values = list(text.dropna().unique())
        if header not in by_day or len(chosen := fitting(values, reading.day)) != 1:
            raise _undecided(table, header, "the rows are for different days or periods")
        table.cells = table.cells[text == chosen[0]]
        settled.append(header)
        reading.notes.append(
            f"{table.file}: of the rows for {listed(values)}, those for {chosen[0]} are read, as "
            f"{reading.day} is a {reading.day:%A}. Choose others with --where."
        )


def check_repeats(table: Headed, keys: pd.DataFrame, settled: list[str], reading: Reading) -> None:
    """Rows with the same `keys` are added up, unless one is the others' total or they may be alternatives."""
    group = keys.groupby(list(keys), dropna=False, sort=False).ngroup()
    if not group.duplicated().any():
        return
    for header in [*table.unread, *filter(None, [table.columns.get("route")])]:
        is_total = table.cells[header].str.fullmatch(TOTAL)
        _drop(table, is_total & ~is_total.groupby(group).transform("all"), reading)
    apart = [header for header in table.unread if header in settled or says(header, DIFFERENT_PEOPLE)]
    group = table.cells.groupby([group, *apart], dropna=False, sort=False).ngroup()
    unknown = [header for header in table.unread if header not in apart and not _is_attribute(table, header)]
    differing = [header for header in unknown if table.cells[header].groupby(group).nunique().max() > 1]
    if differing:
        header = min(differing, key=lambda header: table.cells[header].nunique())
        raise _undecided(table, header, "rows for the same place and time differ in this column")


def _is_attribute(table: Headed, header: str) -> bool:
    """It describes a row, and is not what tells it from the others."""
    is_row_id = says(header, words.IDENTITY) and table.cells[header].is_unique
    described = words.MEASURE | words.LATITUDE | words.LONGITUDE | words.COUNT | words.TOTAL | words.NAME
    is_measured = says(header, described - words.NAME) and is_numeric(table, header)
    return is_row_id or is_measured or _is_detail(table, header)


def _is_detail(table: Headed, header: str) -> bool:
    """A second time, or the name of a band, in rows that have their times."""
    return table.has("time") and says(header, words.BAND | words.TIME | words.DATE)


def _undecided(table: Headed, header: str, problem: str) -> InputError:
    values = list(table.cells[header].dropna().unique())
    one, every = (_quoted(f"{header}={value}") for value in (values[0], EVERY_VALUE))
    remedy = f"Take some with --where {one}, or add all up with --where {every}. It has: {listed(values)}."
    return InputError(Fault(problem, remedy, table.file, None, header))


def _drop(table: Headed, is_total: pd.Series, reading: Reading) -> None:
    if is_total.any():
        count, first = is_total.sum(), is_total.idxmax()
        reading.notes.append(f"{table.file}: {count:,} rows of totals are not read, from row {first}.")
        table.cells = table.cells[~is_total]


def _key(value: str) -> str:
    return number_key(value.strip()).casefold()


def _quoted(argument: str) -> str:
    return argument if re.fullmatch(r"[\w=.:-]+", argument) else f'"{argument}"'
