"""Confirms and scores an assignment from its tables alone, sharing no code with the search."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from transitplan.models.assign.least_costs import LeastCosts, blocks
from transitplan.models.common.deadline import Deadline
from transitplan.models.common.ledger import reachable
from transitplan.models.common.threads import on_threads
from transitplan.schemas.errors import CheckFailedError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.assignment import AssignmentSettings
from transitplan.schemas.views.demand import PAIR, period_demand
from transitplan.schemas.views.network import ENDS, directed_links

TOLERANCE = 1e-7
# Of destinations, even when time is up.
BLOCKS_ALWAYS_CHECKED = 2


def check_assignment(
    tables: Tables, settings: Settings, objective: float, gap: float | None, deadline: Deadline | None = None
) -> None:
    """`tables` holds the stage's input and its result."""
    served = tables["expected_times"]
    calls = _loaded_calls(tables, settings.assignment)
    segments = calls[calls["to_stop"].notna()].assign(run_minutes=calls["run_minutes"].shift(-1))
    _check_demand(tables, settings)
    _check_conservation(tables, segments)
    _check_doors(calls)
    totals = served.drop(columns=PAIR).mul(served["passengers"], axis=0).sum()
    _check_journeys(tables, segments, totals, settings.assignment)
    _agree("the total cost", objective, _total_cost(segments, totals, settings.assignment))
    if gap is not None:
        _check_least_costs(tables, calls, settings, deadline or Deadline())
        _agree("the gap", objective * (1 - gap), totals["perceived_minutes"])


def _loaded_calls(tables: Tables, settings: AssignmentSettings) -> pd.DataFrame:
    """Each call with the segment that leaves it, and the minutes that its crowd adds."""
    calls = tables["pattern_stops"].merge(tables["segment_loads"], how="left", on=["pattern_id", "sequence"])
    calls = calls.sort_values(["pattern_id", "sequence"], ignore_index=True)
    calls = calls.fillna({"passengers": 0, "boardings": 0, "capacity": np.inf})
    riders, boarders, places = (calls[name] for name in ("passengers", "boardings", "capacity"))
    calls = calls.assign(arriving=riders.shift(fill_value=0), staying=riders - boarders)
    if not settings.crowding:
        return calls.assign(at_door=0.0, inside=0.0)
    shape = settings.crowding_costs
    at_door = ((1 - shape.boarding_share) * riders + shape.boarding_share * boarders) / places
    inside = (riders + (shape.boarder_factor - 1) * boarders).clip(lower=0) / places
    return calls.assign(
        at_door=shape.boarding_weight * at_door**shape.exponent,
        inside=shape.riding_weight * inside**shape.exponent,
    )


def _check_demand(tables: Tables, settings: Settings) -> None:
    accounted = pd.concat([tables["expected_times"], tables["unreachable_pairs"]])
    _balance("the demand", _by(period_demand(tables["demand"], settings), PAIR), _by(accounted, PAIR))
    left_out = tables["unreachable_pairs"]
    if len(left_out) and reachable(left_out, tables).any():
        raise CheckFailedError("The assignment left out passengers who can travel.")


def _check_conservation(tables: Tables, segments: pd.DataFrame) -> None:
    served, walks, at_stops = tables["expected_times"], tables["walk_loads"], tables["boardings"]
    come = _by(served, "origin"), _by(walks, "to_stop"), _by(at_stops, "stop_id", "alightings")
    go = _by(served, "destination"), _by(walks, "from_stop"), _by(at_stops, "stop_id", "boardings")
    _balance("the flow through stops", pd.concat(come), pd.concat(go))
    place = ["stop_id", "line_id"]
    come_on_board = _by(at_stops, place, "boardings"), _by(segments, ["to_stop", "line_id"])
    go_on_board = _by(at_stops, place, "alightings"), _by(segments, ["from_stop", "line_id"])
    _balance("the flow along lines", pd.concat(come_on_board), pd.concat(go_on_board))
    staying = segments["staying"]
    _agree("the flow along patterns", staying, staying.clip(0, segments["arriving"]))


def _check_doors(calls: pd.DataFrame) -> None:
    boardings, alightings = calls["boardings"], calls["arriving"] - calls["staying"]
    _agree("where passengers may board", boardings * calls["may_board"], boardings)
    _agree("where passengers may alight", alightings * calls["may_alight"], alightings)


def _check_least_costs(tables: Tables, calls: pd.DataFrame, settings: Settings, deadline: Deadline) -> None:
    """The gap rests on them, so they are found again, at the costs that the published loads cause."""
    least_costs = LeastCosts(tables, calls, settings.assignment)

    def check(number: int, pairs: pd.DataFrame) -> None:
        if number < BLOCKS_ALWAYS_CHECKED or not deadline():
            _agree("the least costs", least_costs.of(pairs), pairs["perceived_minutes"])

    numbered = enumerate(blocks(tables["expected_times"]))
    on_threads(lambda block: check(*block), numbered, settings.search.thread_count)


def _check_journeys(
    tables: Tables, segments: pd.DataFrame, totals: pd.Series, settings: AssignmentSettings
) -> None:
    """The pairs' journeys must add up to the loads."""
    boardings = segments["boardings"].sum()
    on_board = (
        segments["passengers"] * segments["run_minutes"] + segments["staying"] * segments["dwell_minutes"]
    )
    walks = tables["walk_loads"].merge(directed_links(tables["links"], "walk"), on=ENDS)
    _agree("boardings", totals["boardings"], boardings)
    _agree("riding time", totals["ride_minutes"], on_board.sum() + settings.alight_minutes * boardings)
    _agree("walking time", totals["walk_minutes"], (walks["passengers"] * walks["minutes"]).sum())


def _total_cost(segments: pd.DataFrame, totals: pd.Series, settings: AssignmentSettings) -> float:
    alighting = settings.alight_minutes * totals["boardings"]
    cost = (
        settings.wait_weight * totals["wait_minutes"]
        + settings.ride_weight * (totals["ride_minutes"] - alighting)
        + settings.walk_weight * totals["walk_minutes"]
        + settings.boarding_penalty_minutes * totals["boardings"]
        + alighting
    )
    crowding = segments["boardings"] * segments["at_door"] + segments["passengers"] * segments["inside"]
    return float(cost + crowding.sum())


def _by(table: pd.DataFrame, key: str | list[str], column: str = "passengers") -> pd.Series:
    return table.set_index(key)[column]


def _balance(what: str, left: pd.Series, right: pd.Series) -> None:
    sides = pd.concat([left.to_frame("left"), right.to_frame("right")])
    sums = sides.groupby(level=list(range(sides.index.nlevels)), sort=False).sum()
    _agree(what, sums["left"], sums["right"])


def _agree(what: str, claimed: ArrayLike, found: ArrayLike) -> None:
    scale = np.abs(np.asarray(found)).max(initial=1)
    if not np.allclose(claimed, found, rtol=0, atol=TOLERANCE * scale):
        raise CheckFailedError(f"The assignment failed its check on {what}.")
