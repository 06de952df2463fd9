import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from transitplan.models import assign
from transitplan.models.common.deadline import Deadline
from transitplan.models.demand import estimate, estimate_demand
from transitplan.models.demand.sampling import thinned
from transitplan.schemas.errors import InputError
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables import TABLES
from transitplan.schemas.tables.counts import COUNTS
from transitplan.schemas.views.network import line_patterns

SETTINGS = Settings(assignment={"crowding": False}, search={"threads": 1})
# Two lines cross at X, and a third runs beside one of them.
COURSES = {"1": "ABXCD", "2": "EXF", "3": "BXC"}
PLACES = {"A": (-4, 0), "B": (-2, 0), "X": (0, 0), "C": (2, 0), "D": (4, 0), "E": (0, -2), "F": (0, 2)}
HOPS = ["AB", "BX", "XC", "CD", "EX", "XF"]
CONTENTS = {
    "stops": [{"stop_id": stop, "x": x, "y": y} for stop, (x, y) in PLACES.items()],
    "links": [{"from_stop": tail, "to_stop": head, "minutes": 4} for tail, head in HOPS],
    "lines": {"line_id": list(COURSES), "trips_per_hour": [6, 4, 3]},
    "line_stops": [
        {"line_id": line, "sequence": place, "stop_id": stop}
        for line, stops in COURSES.items()
        for place, stop in enumerate(stops)
    ],
}
CROSS = {name: TABLES[name].frame(content) for name, content in CONTENTS.items()}
TRUTH = TABLES["demand"].frame(
    [
        {"origin": origin, "destination": destination, "passengers": 5 + (3 * row + 5 * column) % 11}
        for row, origin in enumerate(PLACES)
        for column, destination in enumerate(PLACES)
        if origin != destination
    ]
)


def assigned(demand):
    """By the stage, with its own check."""
    tables = CROSS | line_patterns(CROSS, SETTINGS) | {"demand": demand}
    return assign.solve(tables, SETTINGS, Deadline()).tables["boardings"].set_index(["stop_id", "line_id"])


def counts_of(by_line, *kinds, by_route=False):
    rows = by_line.reset_index().melt(["stop_id", "line_id"], list(kinds), "kind", "passengers")
    return COUNTS.frame(rows.assign(route_id=rows["line_id"] if by_route else None))


@pytest.fixture(scope="module")
def true_counts():
    return assigned(TRUTH)


def test_the_assigned_estimate_gives_the_boardings_and_changes_are_no_journeys(true_counts):
    demand, fit, _ = estimate_demand(CROSS, counts_of(true_counts, "boardings"), SETTINGS)
    modelled, counted = (
        rows["boardings"].groupby("stop_id").sum() for rows in (assigned(demand), true_counts)
    )
    assert modelled.to_numpy() == pytest.approx(counted.to_numpy(), rel=0.03)
    assert fit.set_index("stop_id")["modelled"].to_dict() == pytest.approx(modelled.to_dict(), abs=0.01)
    assert demand["passengers"].sum() < counted.sum() - 20


def test_alightings_and_routes_are_met_too(true_counts):
    counts = counts_of(true_counts, "boardings", "alightings", by_route=True)
    modelled = assigned(estimate_demand(CROSS, counts, SETTINGS).demand)
    assert modelled.to_numpy() == pytest.approx(true_counts.to_numpy(), rel=0.1)


def test_counts_at_gates_are_the_matrix_s_row_and_column_totals():
    ends = {"entries": "origin", "exits": "destination"}
    counts = COUNTS.frame(
        pd.concat([TRUTH.assign(stop_id=TRUTH[end], kind=kind) for kind, end in ends.items()])
    )
    demand = estimate_demand(CROSS, counts, SETTINGS).demand
    for end in ends.values():
        found, true = (rows.groupby(end)["passengers"].sum().to_numpy() for rows in (demand, TRUTH))
        assert found == pytest.approx(true, rel=0.01)


def test_morning_journeys_end_where_the_evening_s_begin():
    rows = [("A", 420, 60), ("A", 435, 40), ("B", 420, 20), ("D", 1020, 120)]
    counts = pd.DataFrame(rows, columns=["stop_id", "start", "passengers"])
    counts = COUNTS.frame(counts.assign(kind="boardings", end=counts["start"] + 15))
    settings = SETTINGS.model_copy(update={"demand": Settings(demand={"start": "07:00"}).demand})
    demand, fit, _ = estimate_demand(CROSS, counts, settings)
    by_hour = demand.groupby(["start", "destination"])["passengers"].sum()
    assert by_hour[420].to_dict() == pytest.approx({"D": 120}, abs=0.1)
    assert by_hour[1020].sum() == pytest.approx(120, abs=0.1)
    assert fit["counted"].sum() == 120


def test_a_sampled_estimate_keeps_the_counts_and_the_mean_length(true_counts, monkeypatch):
    counts = counts_of(true_counts, "boardings")
    whole = estimate_demand(CROSS, counts, SETTINGS)
    monkeypatch.setattr(estimate, "PAIRS", 10)
    few = estimate_demand(CROSS, counts, SETTINGS)
    assert len(few.demand) < len(whole.demand)
    assert few.fit["modelled"].to_numpy() == pytest.approx(few.fit["counted"].to_numpy(), rel=0.1)
    assert few.mean_km == pytest.approx(whole.mean_km, rel=0.05)


@pytest.mark.parametrize("km", [2.8, 3.2])
def test_a_known_mean_length_is_kept(true_counts, km):
    found = estimate_demand(CROSS, counts_of(true_counts, "boardings"), SETTINGS, km)
    assert found.mean_km == pytest.approx(km, rel=0.05)
    assert found.fit["modelled"].to_numpy() == pytest.approx(found.fit["counted"].to_numpy(), rel=0.05)


def test_counts_at_one_stop_are_refused():
    counts = COUNTS.frame({"stop_id": ["A"], "kind": "boardings", "passengers": 5})
    with pytest.raises(InputError, match="two stops or more"):
        estimate_demand(CROSS, counts, SETTINGS)


@given(st.integers(0, 1000))
def test_thinning_keeps_every_origin_and_the_total(seed):
    origin, destination = np.divmod(np.arange(3600), 60)
    passengers = np.random.default_rng(seed).lognormal(0, 1.5, 3600)
    sample = thinned(passengers, origin, destination, 400, 4)
    assert np.count_nonzero(sample) < 500
    assert sample.sum() == pytest.approx(passengers.sum(), rel=0.03)
    assert np.bincount(origin, sample) == pytest.approx(np.bincount(origin, passengers), rel=0.26)
