"""Compilation before the clock starts."""

import numpy as np

from transitplan.models import score
from transitplan.models.common.deadline import Deadline
from transitplan.models.common.periodic.warm_up import warm_up as warm_up_appraiser
from transitplan.models.timetable.forest.search import ForestSearch
from transitplan.models.timetable.graph.limits import Rules
from transitplan.models.timetable.graph.nodes import tie_fixed, tie_repetitions
from transitplan.models.timetable.limits import Limits
from transitplan.models.timetable.moves.runs import mend, run_moves
from transitplan.models.timetable.moves.state import make_state
from transitplan.models.timetable.problem import read_problem
from transitplan.models.timetable.search.effort import Effort
from transitplan.models.timetable.search.goal import choose_goal
from transitplan.models.timetable.search.population import STYLES
from transitplan.models.timetable.stage import has_lines, model_for
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.route import ACTIVITIES, CLOCK, EVENTS, ROUTED_DEMAND
from transitplan.schemas.views.trips import runs_as_today


def warm_up_for(tables: Tables, settings: Settings) -> None:
    """Only the kernels that these settings need."""
    if has_lines(tables) or runs_as_today(tables, settings):
        score.warm_up()
    if has_lines(tables):
        warm_up_appraiser()
    if "events" in tables and (model_for(tables, settings) != "score" or "headway_times" in tables):
        warm_up()
        if _needs_forest(tables, settings):
            warm_up_forest()


def _needs_forest(tables: Tables, settings: Settings) -> bool:
    has_fixed_weights = model_for(tables, settings) == "pesp" or "routed_demand" not in tables
    if not (has_fixed_weights and len(tables["events"])):
        return False
    problem = read_problem(tables)
    is_limited = np.isfinite(Limits(problem, settings).vehicles)
    return not is_limited and ForestSearch.suits(Rules(problem, tie_repetitions(problem)))


def warm_up_forest() -> None:
    problem = read_problem(_one_trip())
    effort = Effort(Settings.model_validate({"timetable": {"iterations": 100}}), Deadline())
    ForestSearch(Rules(problem, tie_fixed(problem)), np.zeros(1, np.int64), effort).run(lambda _: False)


def warm_up() -> None:
    """Compiles or loads the kernels by timing one trip."""
    problem, times, random = read_problem(_one_trip()), np.zeros(1, np.int64), np.random.default_rng(0)
    priced = (
        choose_goal(Rules(problem, tie_fixed(problem)), "timepass", Deadline())
        .make_objective()
        .priced_graph(times)
    )
    state = make_state(priced.graph, times, random)
    mend(priced.graph, state, 1)
    run_moves(priced.graph, priced.choices, state, np.arange(1), 1, 0.0, STYLES[0])


def _one_trip() -> Tables:
    events = {"event_id": [1, 2], "type": ["departure", "arrival"], "stop_id": ["A", "B"], "line_id": "1"}
    drive = {"activity_id": 1, "type": "drive", "from_event": 1, "to_event": 2, "lower": 1, "upper": 1}
    return {
        "clock": CLOCK.frame([{"period": 10, "units_per_minute": 1, "change_penalty": 0}]),
        "events": EVENTS.frame(events | {"direction": 0, "repetition": 1}),
        "activities": ACTIVITIES.frame([drive | {"passengers": 1}]),
        "routed_demand": ROUTED_DEMAND.frame([{"origin": "A", "destination": "B", "passengers": 1}]),
    }
