import os

import numpy as np
import pytest

from transitplan.schemas.errors import InputError
from transitplan.schemas.tables import TABLES
from transitplan.schemas.validation import helper, pooling
from transitplan.schemas.validation.suite import declared_rules
from transitplan.schemas.validation.validate import validate

GOOD = {
    "stops": {"stop_id": ["A", "B", "C"], "kind": ["stop", "zone", "turn"], "lat": [1, None, 3.0]},
    "links": {"from_stop": ["A", "B"], "to_stop": ["B", "C"], "minutes": [1.0, 2.0]},
    "demand": {"origin": ["A"], "destination": ["B"], "passengers": [5.0]},
    "line_stops": {"line_id": ["1", "1", "2"], "sequence": [1, 2, 1], "stop_id": ["A", "B", "A"]},
}
SPOILED = [
    ("stops", "stop_id", "A"),
    ("stops", "kind", "depot"),
    ("stops", "lat", 91.0),
    ("links", "to_stop", None),
    ("links", "minutes", np.inf),
    ("links", "minutes", np.nan),
    ("demand", "passengers", -1.0),
    ("line_stops", "line_id", "1"),
    ("line_stops", "sequence", -1),
]


def tables_with(name=None, column=None, value=None):
    contents = {table: dict(content) for table, content in GOOD.items()}
    if name:
        contents[name][column] = [*GOOD[name][column][:-1], value]
    return {table: TABLES[table].frame(content) for table, content in contents.items()}


@pytest.mark.parametrize("spoiled", [(), *SPOILED])
def test_tables_pass_together_only_if_no_cell_is_wrong(spoiled):
    tables = [(frame, declared_rules(TABLES[name], frame)) for name, frame in tables_with(*spoiled).items()]
    assert pooling.all_keep_their_rules(tables) == (not spoiled)


def test_a_table_too_large_to_pool_is_validated_by_itself(monkeypatch):
    monkeypatch.setattr(pooling, "MOST_ROWS", 2)
    with pytest.raises(InputError, match="table stops, row 3, column lat"):
        validate(tables_with("stops", "lat", 91.0), None, {})


def test_the_helper_process_finds_a_fault_and_is_not_missed_if_it_dies():
    spoiled = {"links": tables_with("links", "minutes", -1.0)["links"]}
    helper.start()
    try:
        with pytest.raises(InputError, match="row 2, column minutes"):
            validate(spoiled, None, {})
        assert helper.call(os.getpid) != os.getpid()
        helper._running[0].kill()
        with pytest.raises(InputError, match="row 2, column minutes"):
            validate(spoiled, None, {})
        assert helper.call(os.getpid) == os.getpid()
    finally:
        helper.end()
