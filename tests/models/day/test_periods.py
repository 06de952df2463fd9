import pytest

from tests.models.day.days import lines_of, timetabled, town, with_today
from transitplan.models import day
from transitplan.models.day.periods import Outline
from transitplan.schemas.errors import InfeasibleError, InputError
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override

PEAK, QUIET = {"red": 6, "blue": 4}, {"red": 2}
MORNING = {"day.plan": True, "score.start": "07:00", "score.end": "09:00"}


@pytest.fixture(scope="module")
def today():
    return with_today(town(), (6, 9, PEAK), (9, 16, QUIET), (16, 19, PEAK), (19, 23, QUIET))


def settings_with(changes):
    return override(Settings(), MORNING | changes, "test")


def names(tables, changes=()):
    return [period.name for period in Outline(tables, settings_with(dict(changes))).periods]


def timed(*bands):
    return [
        {
            "origin": "A",
            "destination": "C",
            "start": 60 * start,
            "end": 60 * end,
            "passengers": rate * (end - start),
        }
        for start, end, rate in bands
    ]


def test_periods_follow_todays_service_where_demand_has_no_times(today):
    assert names(today) == ["06:00-09:00", "09:00-16:00", "16:00-19:00", "19:00-23:00"]
    assert len(names(today, {"day.most_periods": 2})) == 2


def test_periods_follow_the_demand_where_it_has_times(today):
    tables = today | town(timed((6, 12, 100), (12, 14, 900), (14, 23, 100)))
    assert names(tables) == ["06:00-12:00", "12:00-14:00", "14:00-23:00"]
    assert day.busiest(tables, settings_with({}))[0] == "12:00-14:00"


def test_demand_of_the_peak_alone_is_spread_over_the_day(today):
    tables, settings = today | town(timed((7, 9, 100))), settings_with({})
    midday = day.others(tables, settings, timetabled(tables, lambda _: 0))["09:00-16:00"]
    assert (midday["score.start"], midday["demand.scale"]) == ("07:00", pytest.approx(0.2, abs=0.02))


def test_given_periods_may_be_written_as_text_and_in_any_order(today):
    periods = ["12:00-25:00", {"name": "early", "start": "5:30", "end": "12:00"}]
    assert names(today, {"day.periods": periods}) == ["early", "12:00-25:00"]


@pytest.mark.parametrize(
    ("periods", "words"),
    [
        (["06:00-10:00", "09:00-12:00"], "overlap; let the first end at 09:00"),
        (["22:00-01:00"], "write 25:00"),
        (["06:00-06:30"], "Lengthen it"),
        (["06:00"], "end lacks a value"),
    ],
)
def test_faulty_periods_are_refused_with_the_remedy(today, periods, words):
    with pytest.raises(InputError, match=words):
        day.check(today, settings_with({"day.periods": periods}))


def test_too_few_hours_for_the_day_are_refused_at_once(today):
    with pytest.raises(InfeasibleError, match="Raise it"):
        day.check(today, settings_with({"day.hours": 5, "day.periods": ["07:00-20:00"]}))


def test_the_periods_share_todays_hours_and_keep_the_lines_that_run_in_them_today(today):
    settings = settings_with({"search.time_limit_seconds": 100})
    name, peak = day.busiest(today, settings)
    others = day.others(today, settings, timetabled(today | lines_of({"red": 5, "blue": 4}), lambda _: 0))
    hours = [changes["fleet.offered_hours"] for changes in others.values()]
    assert name == "06:00-09:00"
    assert 0.95 * 54.67 < 3 * 6 + 7 * hours[0] + 3 * hours[1] + 4 * hours[2] < 54.67
    assert hours[0] < peak["fleet.offered_hours"] <= 20 / 3 + 0.01
    assert [changes["lines.keep"] for changes in others.values()] == [["red"], ["blue", "red"], ["red"]]
    assert override(settings, others["09:00-16:00"], "").search.time_limit_seconds == 50


def test_without_today_the_other_periods_follow_the_busiest_by_the_square_root_rule():
    tables, settings = town(timed((6, 9, 400), (9, 20, 100))), settings_with({})
    assert "fleet.offered_hours" not in day.busiest(tables, settings)[1]
    (quiet,) = day.others(tables, settings, timetabled(tables | lines_of({"red": 6}), lambda _: 0)).values()
    assert quiet["fleet.offered_hours"] == pytest.approx(2)
