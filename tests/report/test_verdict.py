import pytest

from tests.report.plans import journeys, manifest, plan
from transitplan.report.summary.cautions import cautions
from transitplan.report.summary.means import given
from transitplan.report.summary.prizes import prizes
from transitplan.report.summary.ranking import Ranking
from transitplan.report.summary.verdict import verdict

SEQUENTIAL = plan("sequential", travel_minutes=20, cost=1000, vehicles=10, direct_share=0.5, seconds=2)
INTEGRATED = plan("integrated", travel_minutes=18, cost=1100, vehicles=9, direct_share=0.75, seconds=8)


def test_the_verdict_names_the_winner_its_lead_and_its_price():
    headline, detail = verdict(Ranking((INTEGRATED, SEQUENTIAL)))
    assert headline.startswith("“integrated” gives the shortest journeys: 18.00 minutes")
    assert "2.00 minutes (10.0%) less than “sequential”" in headline
    assert detail == "It needs 9 vehicles (1 fewer) and costs 10.0% more."


def test_each_measure_has_its_own_winner():
    won = {prize.title: (prize.winners, prize.margin) for prize in prizes(Ranking((SEQUENTIAL, INTEGRATED)))}
    assert won["Lowest cost"] == ("sequential", "\N{MINUS SIGN}9.1% against integrated")
    assert won["Most direct journeys"] == ("integrated", "+25.0 points against sequential")


def test_a_difference_too_small_to_show_is_no_win():
    ranking = Ranking((SEQUENTIAL, plan("timepass", travel_minutes=19.999, cost=1000)))
    assert verdict(ranking).headline.startswith("No strategy is faster than another")
    assert ranking.fastest is SEQUENTIAL


def on_trips(name, minutes, vehicles=10, hours=8, **more):
    tables = journeys(("A", "B", 100, minutes)) | {"today_trips": []}
    return plan(
        name, tables, travel_minutes=minutes, vehicles=vehicles, vehicle_hours=hours, measure="trips", **more
    )


TODAY = on_trips("existing", 24, vehicle_km=200)


def test_the_verdict_holds_the_fastest_plan_against_todays_service():
    ranking = Ranking((on_trips("sequential", 20), on_trips("integrated", 18, 9, vehicle_km=210), TODAY))
    headline, detail = verdict(ranking)
    assert headline == (
        "“integrated” makes the mean journey 6.00 minutes (25.0%) shorter than today's service: "
        "18.00 minutes instead of 24.00."
    )
    assert "9 vehicles (1 fewer), 8.0 vehicle hours an hour (the same) and 210 km (5.0% more)" in detail
    assert "100.0% of passengers gain 6.0 minutes on average, and nobody loses" in detail
    assert prizes(ranking)[0].margin == "\N{MINUS SIGN}25.0%; today 24.00"


def test_a_lead_that_takes_more_means_says_so_and_names_the_best_that_does_not():
    headline, detail = verdict(Ranking((TODAY, on_trips("large", 18, 12, 9), on_trips("equal", 23))))
    assert headline.endswith("but with more vehicles and vehicle hours.")
    assert "With today's vehicles and hours, “equal” saves 1.00 minutes (4.2%)" in detail


def test_today_wins_where_no_plan_is_faster():
    ranking = Ranking((TODAY, on_trips("slow", 30), on_trips("near", 25, 7)))
    headline, detail = verdict(ranking)
    assert headline == "No plan is faster than today's service: 24.00 minutes a journey."
    assert detail.startswith(
        "The nearest, “near”, takes 1.00 minutes (4.2%) longer. It needs 7 vehicles (3 fewer)"
    )


def test_a_travel_time_on_another_measure_never_wins():
    ranking = Ranking((TODAY, on_trips("timed", 23), plan("untimed", travel_minutes=5, measure="assigned")))
    assert verdict(ranking).headline.startswith("“timed” makes")
    assert cautions(ranking)[0].startswith("untimed: There is no timetable")


def test_two_plans_on_different_measures_are_not_compared():
    ranking = Ranking((TODAY, plan("untimed", travel_minutes=5, measure="assigned")))
    assert verdict(ranking).headline == "Under “existing” a journey takes 24.00 minutes on average."
    assert prizes(ranking)[0].margin == ""


def test_a_planned_day_is_judged_by_the_days_means_and_against_today():
    today = {"today_travel_minutes": 24, "today_vehicles": 12, "today_day_hours": 150}
    day = on_trips(
        "day", 20, day_vehicles=11, manifests=[manifest("day", figures=today | {"day_hours": 140})]
    )
    detail = verdict(Ranking((day,))).detail
    assert "needs 11 vehicles and 140 vehicle hours in the day" in detail
    assert "Today a journey takes 24.00 minutes, with 12 vehicles and 150 vehicle hours" in detail


def test_a_plan_had_its_offer_or_else_the_users_limit_but_today_had_neither():
    settings = {"fleet.vehicles": 12, "fleet.offered_hours": 9.5}
    assert [given(plan(name, settings=settings)) for name in ("a", "existing")] == [(12, 9.5), (None, None)]


@pytest.mark.parametrize(("minutes", "is_doubted"), [(19.9, True), (18, False)])
def test_on_trips_a_timetables_bound_proves_nothing_and_only_a_small_lead_is_doubted(minutes, is_doubted):
    beaten = on_trips("sequential", 20, manifests=[manifest("timetable", "feasible", 2000, 1999)])
    said = cautions(Ranking((beaten, on_trips("integrated", minutes))))
    assert [caution.startswith("The lead is not proven") for caution in said] == [True] * is_doubted


def test_a_sweep_is_measured_against_its_cheapest_case():
    points = {"dear": (30, 10), "beaten": (25, 16), "cheap": (20, 15)}
    cases = [plan(name, varied={"key": name}, cost=c, travel_minutes=t) for name, (c, t) in points.items()]
    headline, detail = verdict(Ranking(tuple(cases)))
    assert "less than “cheap”" in headline
    assert "2 of 3 cases" in detail


def test_many_winners_are_counted_instead_of_named():
    cases = [plan(f"vehicle.capacity={100 + k}", cost=5 if k < 9 else 6) for k in range(10)]
    (prize,) = prizes(Ranking(tuple(cases)))
    assert prize.winners == "vehicle.capacity=100, vehicle.capacity=101 and 7 others"


@pytest.mark.parametrize(
    ("bound", "said"),
    [(1700, "may be noise"), (1950, "could save at most 0.50 minutes"), (None, "not proven")],
)
def test_a_lead_is_held_against_the_gap_and_limit_of_the_beaten_timetable(bound, said):
    search = manifest("timetable", "feasible", 2000, bound)
    beaten = plan("sequential", journeys(("A", "B", 100, 20)), [search], travel_minutes=20)
    _, caution = cautions(Ranking((beaten, INTEGRATED)))
    assert said in caution
    assert "limit 4 s" in caution
    assert verdict(Ranking((beaten, INTEGRATED))).headline.endswith("not proven.") == (bound != 1950)


def test_a_run_that_serves_nobody_says_so():
    empty = plan(manifests=[manifest("assign", objective=0, served=0)], cost=5)
    assert verdict(Ranking((empty,))).headline.startswith("No passenger is served")


def test_proven_results_need_no_caution():
    assert cautions(Ranking((TODAY, on_trips("integrated", 18)))) == []


def test_unproven_line_plans_that_differ_are_called_out():
    first, second = (
        plan(name, manifests=[manifest("lines", "feasible", 100, 90, id=name)], travel_minutes=minutes)
        for name, minutes in (("a", 10), ("b", 11))
    )
    assert "line plan is not proven optimal for “a” (gap 10.0%)" in cautions(Ranking((first, second)))[-1]


def test_a_win_by_serving_fewer_or_overloading_is_called_out():
    mean = plan("mean", manifests=[manifest("assign", served=60)], travel_minutes=5, peak_load_factor=1.3)
    said = " ".join(cautions(Ranking((SEQUENTIAL, mean))))
    assert "from 60 to 100 passengers" in said
    assert "overloaded under “mean”" in said
    assert "40 passengers cannot reach" in said


def test_what_is_not_known_of_the_rival_is_not_called_the_same():
    _, detail = verdict(Ranking((INTEGRATED, plan("existing", travel_minutes=24, seconds=1))))
    assert detail == "It needs 9 vehicles."
