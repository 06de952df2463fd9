"""An equilibrium as the tables that planners read."""

import pandas as pd

from transitplan.models.assign.equilibrium.iteration import Equilibrium
from transitplan.models.assign.flows import JOURNEY
from transitplan.models.assign.problem import Problem
from transitplan.schemas.tables import assign


def result_tables(problem: Problem, equilibrium: Equilibrium) -> dict[str, pd.DataFrame]:
    flows, reachable = equilibrium.best.flows, equilibrium.reachable
    calls = problem.calls.assign(
        from_stop=problem.calls["stop_id"],
        passengers=flows.riders,
        load_factor=flows.riders / problem.calls["capacity"],
        boardings=flows.boardings,
        alightings=flows.alightings,
        transfers=flows.transfers,
    )
    by_line = calls.groupby(["stop_id", "line_id"], as_index=False, sort=False)
    totals = by_line[["boardings", "alightings", "transfers"]].sum()
    pairs = problem.pairs.assign(
        **dict(zip(JOURNEY, flows.journeys.T, strict=True)), perceived_minutes=equilibrium.best.least_costs
    )
    history = pd.DataFrame(equilibrium.history, columns=["seconds", "relative_gap"])
    contents = (
        (assign.SEGMENT_LOADS, calls[calls["to_stop"].notna()]),
        (assign.EXPECTED_TIMES, pairs[reachable]),
        (assign.BOARDINGS, totals),
        (assign.TRANSFERS, totals.assign(passengers=totals["transfers"])[totals["transfers"] > 0]),
        (assign.WALK_LOADS, problem.walks.assign(passengers=flows.walkers)),
        (assign.UNREACHABLE_PAIRS, pairs[~reachable]),
        (assign.CONVERGENCE, history.assign(iteration=history.index + 1)),
    )
    return {table.name: table.frame(content.reset_index(drop=True)) for table, content in contents}
