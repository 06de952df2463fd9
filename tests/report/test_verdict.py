import pytest

from tests.report.plans import journeys, manifest, plan
from transitplan.report.summary.cautions import cautions
from transitplan.report.summary.ranking import Ranking
from transitplan.report.summary.verdict import prizes, verdict

SEQUENTIAL = plan("sequential", travel_minutes=20, cost=1000, vehicles=10, direct_share=0.5, seconds=2)
INTEGRATED = plan("integrated", travel_minutes=18, cost=1100, vehicles=9, direct_share=0.75, seconds=8)


def test_the_verdict_names_the_winner_its_lead_and_its_price():
    headline, detail = verdict(Ranking((INTEGRATED, SEQUENTIAL)))
    assert headline.startswith("“integrated” gives the shortest journeys: 18.00 minutes")
    assert "2.00 minutes (10.0%) less than “sequential”" in headline
    assert "costs 10.0% more, needs 1 vehicle fewer and took 8.0 s to plan instead of 2.0 s" in detail


def test_each_measure_has_its_own_winner():
    won = {prize.title: (prize.winners, prize.margin) for prize in prizes(Ranking((SEQUENTIAL, INTEGRATED)))}
    assert won["Lowest cost"] == ("sequential", "\N{MINUS SIGN}9.1% against integrated")
    assert won["Most direct journeys"] == ("integrated", "+25.0 points against sequential")


def test_a_difference_too_small_to_show_is_no_win():
    ranking = Ranking((SEQUENTIAL, plan("timepass", travel_minutes=19.999, cost=1000)))
    assert verdict(ranking).headline.startswith("No strategy is faster than another")
    assert ranking.fastest is SEQUENTIAL


def test_the_existing_service_is_the_reference_where_there_is_one():
    existing = plan("existing", travel_minutes=24)
    assert (
        "6.00 minutes (25.0%) less than “existing”"
        in verdict(Ranking((SEQUENTIAL, INTEGRATED, existing))).headline
    )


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
    (caution,) = cautions(Ranking((beaten, INTEGRATED)))
    assert said in caution
    assert "limit 4 s" in caution
    assert verdict(Ranking((beaten, INTEGRATED))).headline.endswith("not proven.") == (bound != 1950)


def test_a_run_that_serves_nobody_says_so():
    empty = plan(manifests=[manifest("assign", objective=0, served=0)], cost=5)
    assert verdict(Ranking((empty,))).headline.startswith("No passenger is served")


def test_proven_results_need_no_caution():
    assert cautions(Ranking((SEQUENTIAL, INTEGRATED))) == []


def test_unproven_line_plans_that_differ_are_called_out():
    first, second = (
        plan(name, manifests=[manifest("lines", "feasible", 100, 90, id=name)], travel_minutes=minutes)
        for name, minutes in (("a", 10), ("b", 11))
    )
    assert "line plan is not proven optimal for “a” (gap 10.0%)" in cautions(Ranking((first, second)))[0]


def test_a_win_by_serving_fewer_or_overloading_is_called_out():
    mean = plan("mean", manifests=[manifest("assign", served=60)], travel_minutes=5, peak_load_factor=1.3)
    said = " ".join(cautions(Ranking((SEQUENTIAL, mean))))
    assert "from 60 to 100 passengers" in said
    assert "overloaded under “mean”" in said
    assert "40 passengers cannot reach" in said


def test_what_is_not_known_of_the_rival_is_not_called_the_same():
    _, detail = verdict(Ranking((INTEGRATED, plan("existing", travel_minutes=24, seconds=1))))
    assert detail == "It took 8.0 s to plan instead of 1.0 s."
