"""Proofs by the exact programme, tried only where it is small."""

import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.solver import Termination
from transitplan.models.timetable.bounds.exact import Proof, TimetableProgram
from transitplan.models.timetable.bounds.flows import possible_flows
from transitplan.models.timetable.graph.limits import Rules
from transitplan.models.timetable.problem import Array, Demand, Problem
from transitplan.schemas.settings.general import SearchSettings

MOST_NODES = 120
MOST_PAIRS = 150
MOST_FLOWS = 4000
LEAST_SECONDS = 0.1
NO_PROOF = Proof(Termination.OUT_OF_TIME)


def prove(
    rules: Rules, start: Array, margin: float | None, search: SearchSettings, deadline: Deadline
) -> Proof:
    """Minimises the weighted slack or, given by how much the start exceeds the ideal, the travel time."""
    program, demand = _small_program(rules, deadline), rules.problem.demand
    if program is None:
        return NO_PROOF
    if margin is None or demand is None:
        program.minimise_weighted_slack()
    elif (flows := _few_flows(rules.problem, demand, margin, deadline)) is not None:
        program.minimise_travel_time(flows, demand)
    else:
        return NO_PROOF
    return program.solve(search, deadline, start)


def fleet_is_too_small(rules: Rules, search: SearchSettings, deadline: Deadline) -> bool:
    """False where that cannot be proven."""
    program = _small_program(rules, deadline)
    return program is not None and program.solve(search, deadline).termination == Termination.INFEASIBLE


def _small_program(rules: Rules, deadline: Deadline) -> TimetableProgram | None:
    if rules.nodes.count > MOST_NODES or deadline.remaining < LEAST_SECONDS:
        return None
    program = TimetableProgram(rules.problem, rules.fleet.limit if rules.fleet else None)
    return program if program.is_exact else None


def _few_flows(problem: Problem, demand: Demand, margin: float, deadline: Deadline) -> pd.DataFrame | None:
    if len(demand.origin) > MOST_PAIRS:
        return None
    flows = []
    for of_pair in possible_flows(problem, demand, margin):
        flows.append(of_pair)
        if deadline() or sum(map(len, flows)) > MOST_FLOWS:
            return None
    return pd.concat(flows, ignore_index=True)
