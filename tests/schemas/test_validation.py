from concurrent.futures import ThreadPoolExecutor

import pytest

from transitplan import InputError
from transitplan.schemas.tables import TABLES
from transitplan.schemas.validation.validate import validate

STOPS = {"stops": TABLES["stops"].frame({"stop_id": ["A", "B", "C"]})}


def links(minutes):
    return {
        "links": TABLES["links"].frame({"from_stop": ["A", "B"], "to_stop": ["B", "C"], "minutes": minutes})
    }


def places(tables, context):
    try:
        validate(tables, context, {})
    except InputError as error:
        return [(fault.row, fault.column) for fault in error.faults]
    return []


@pytest.mark.parametrize("value", [-1, float("inf"), float("nan")])
def test_a_number_that_is_negative_or_not_finite_is_found(value):
    assert places(links([1, value]), STOPS) == [(2, "minutes")]


def test_threads_do_not_get_each_others_verdicts():
    with ThreadPoolExecutor(4) as threads:
        verdicts = list(threads.map(lambda value: places(links([1, value]), STOPS), [1, -1] * 6))
    assert verdicts == [[], [(2, "minutes")]] * 6


def test_lines_must_follow_links_and_keep_their_sequence_unique():
    calls = {"line_id": "1", "sequence": [1, 2, 2], "stop_id": ["A", "C", "B"]}
    tables = {
        "lines": TABLES["lines"].frame({"line_id": ["1"], "trips_per_hour": 4}),
        "line_stops": TABLES["line_stops"].frame(calls),
    }
    assert places(tables, STOPS | links([1, 1])) == [(2, "sequence"), (2, "stop_id"), (3, "sequence")]


def test_every_reference_names_a_table_with_one_key():
    targets = {column.references for table in TABLES.values() for column in table.columns} - {None}
    assert all(len(TABLES[target].key) == 1 for target in targets)
