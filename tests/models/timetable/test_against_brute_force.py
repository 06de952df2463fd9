import itertools
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.models.timetable.cases import Network, least_slack, least_travel_time, pesp, solve
from transitplan.models.common.deadline import Deadline
from transitplan.models.solver import Termination
from transitplan.models.timetable.bounds import exact, proof
from transitplan.models.timetable.bounds.cycles import slack_bound
from transitplan.models.timetable.bounds.flows import possible_flows
from transitplan.models.timetable.problem import read_problem
from transitplan.schemas.errors import InfeasibleError
from transitplan.schemas.result import Status
from transitplan.schemas.settings.general import SearchSettings


@st.composite
def weighted_networks(draw):
    """With loops, parallel activities and lower bounds beyond the period."""
    period, event = draw(st.integers(2, 7)), st.integers(1, 5)
    spans = st.sampled_from([0, 1, 2, period - 2, period - 1, period - 1, period + 3])
    rows = draw(
        st.lists(
            st.tuples(event, event, st.integers(0, 15), spans, st.integers(0, 9)), min_size=3, max_size=9
        )
    )
    return pesp(
        period, [(tail, head, lower, lower + span, weight) for tail, head, lower, span, weight in rows]
    )


@st.composite
def networks_with_demand(draw):
    """A ring of three one-stop lines, which a fourth may cut short."""
    network = Network(5, change_penalty=draw(st.integers(0, 2)))
    for line, stops in enumerate(["AB", "BC", "CA", draw(st.sampled_from(["AC", "BA", "AB"]))]):
        lower = draw(st.integers(1, 7))
        network.trip(str(line), stops, (lower, lower + draw(st.integers(0, 1))))
    network.add_changes()
    return network.tables({pair: draw(st.integers(1, 9)) for pair in itertools.permutations("ABC", 2)})


@settings(max_examples=40)
@given(weighted_networks())
def test_pesp_is_proven_optimal_or_names_a_conflict_without_a_spare_activity(tables):
    best = least_slack(tables)
    if best is not None:
        result = solve(tables, iterations=300)
        assert (result.status, result.objective, result.bound) == (Status.OPTIMAL, best, best)
        return
    with pytest.raises(InfeasibleError) as refusal:
        solve(tables)
    named = [int(number) for number in re.findall(r"activity (\d+):", str(refusal.value))]
    conflict = tables["activities"][tables["activities"]["activity_id"].isin(named)]
    assert least_slack({**tables, "activities": conflict}) is None
    for spared in conflict.index:
        assert least_slack({**tables, "activities": conflict.drop(spared)}) is not None


@given(weighted_networks())
def test_the_search_alone_finds_the_least_slack_and_the_cycle_bound_is_below_it(tables):
    if (best := least_slack(tables)) is not None:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(proof, "MOST_NODES", 0)
            assert solve(tables).objective == best
        assert slack_bound(read_problem(tables), Deadline()) <= best + 1e-6


def test_the_cycle_bound_is_exact_on_one_cycle():
    tables = pesp(10, [(1, 2, 2, 11, 5), (2, 3, 2, 11, 3), (3, 1, 2, 11, 4)])
    assert slack_bound(read_problem(tables), Deadline()) == pytest.approx(4 * 3)


@settings(max_examples=6)
@given(networks_with_demand())
def test_timepass_is_proven_optimal_and_its_search_alone_gets_there(tables):
    best, result = least_travel_time(tables), solve(tables, "timepass", iterations=1)
    assert (result.status, result.objective) == (Status.OPTIMAL, best)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proof, "MOST_NODES", 0)
        assert solve(tables, "timepass", iterations=10_000).objective == best


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@settings(max_examples=3)
@given(tables=networks_with_demand())
def test_both_programmes_reach_the_optimum_on_both_solvers(solver, tables):
    problem, search = read_problem(tables), SearchSettings(solver=solver, threads=1)
    fixed, free = exact.TimetableProgram(problem), exact.TimetableProgram(problem)
    fixed.minimise_weighted_slack()
    free.minimise_travel_time(pd.concat(possible_flows(problem, problem.demand, np.inf)), problem.demand)
    for program, best in ((fixed, least_slack(tables)), (free, least_travel_time(tables))):
        found = program.solve(search, Deadline())
        assert (found.termination, found.bound) == (Termination.OPTIMAL, pytest.approx(best, abs=1e-4))
