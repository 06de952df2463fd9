import pytest

import transitplan
from tests.flows.records import edges

PERIODS = ["06:00-09:00", "09:00-16:00", "16:00-20:00"]


@pytest.fixture
def town(tmp_path):
    feed = transitplan.init(tmp_path / "feed", example="bus-town-feed")
    options = {"date": "2026-03-04", "start": "07:00", "end": "09:00", "demand": feed / "passengers.csv"}
    transitplan.import_gtfs(feed, tmp_path / "town", **options)
    return tmp_path / "town"


def test_a_day_forks_into_its_periods_and_is_joined_before_the_blocks(town, tmp_path, prefect_server):
    settings = {"day.periods": PERIODS, "search.time_limit_seconds": 0.5}
    strategies = ["existing", "integrated"]
    run = transitplan.compare(town, strategies=strategies, day=True, out=tmp_path / "out", settings=settings)
    for strategy in run.to_dict()["strategies"].values():
        assert list(strategy["stages"])[-2:] == ["day", "blocks"]
    periods = run.table("periods", "integrated")
    assert list(periods["period"]) == PERIODS
    assert set(run.table("blocks", "integrated")["trip_id"].dropna()) == set(
        run.table("trips", "integrated")["trip_id"]
    )
    assert "lineage hold" in transitplan.check(run)[-1]
    graph = edges(prefect_server, "day [integrated]")
    assert len(graph["day [integrated]"]) == len(PERIODS)
    assert graph["blocks [integrated]"] == {"day [integrated]"}


def test_overlapping_periods_are_refused_before_anything_is_planned(command):
    result = command("run", "metro-cross", "--day", "--set", "day.periods=[06:00-10:00, 09:00-16:00]")
    assert (result.exit_code, "overlap" in result.stderr) == (2, True)
