"""The `blocks` stage."""

from itertools import islice

import pandas as pd

from transitplan.models.blocks.check import check_blocks, least_vehicles
from transitplan.models.blocks.count import COUNT_READS, COUNT_SECTIONS, Fleet
from transitplan.models.blocks.depot import uses_depot, with_depot
from transitplan.models.blocks.legs import block_figures, blocks_table
from transitplan.models.blocks.network import Runs
from transitplan.models.blocks.shifts import saving_shifts
from transitplan.models.blocks.spans import runs_of, trip_spans
from transitplan.models.blocks.succession import in_blocks
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.errors import CheckFailedError, InfeasibleError
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.blocks import TRIP_SHIFTS

READS = (*COUNT_READS, "trips", "trip_stops")
SECTIONS = (*COUNT_SECTIONS, "lines.max_vehicles", "timetable.model", "search.time_limit_seconds")

MOST_SHIFTS = 10


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    """The blocks are always exact. Only the search for shifts ends at the deadline."""
    if not len(tables.get("trips", ())):
        return Result(Status.SKIPPED, notes=("There are no trips to make blocks of.",))
    fleet = Fleet(with_depot(tables, settings), settings)
    spans = trip_spans(tables["trips"], tables["trip_stops"], tables)
    runs, run = runs_of(spans, fleet)
    spans = spans.assign(run=run, uses_depot=uses_depot(spans, settings))
    spans = in_blocks(spans, runs, fleet)
    blocks = blocks_table(spans, fleet)
    check_blocks(blocks, spans, fleet)
    vehicles, bound = (
        blocks["block_id"].nunique(),
        least_vehicles(spans, spans.index[spans["may_close"]], fleet),
    )
    if bound > vehicles:
        raise CheckFailedError(f"the blocks have {vehicles} vehicles, though at least {bound} are needed")
    deadline.report(vehicles, bound)
    shifts = _shifts(spans, runs, fleet, vehicles, deadline)
    _hold_to_limit(vehicles, shifts, settings)
    return Result(
        Status.OPTIMAL if bound == vehicles else Status.FEASIBLE,
        {"blocks": blocks, "trip_shifts": shifts},
        objective=vehicles,
        bound=bound,
        gap=1 - bound / vehicles,
        figures=block_figures(blocks),
        notes=(_shift_note(shifts, vehicles),) if len(shifts) else (),
    )


def check_inputs(tables: Tables, settings: Settings) -> None:
    """Refuses an unknown depot, before anything is planned."""
    with_depot(tables, settings)


def _shifts(spans: pd.DataFrame, runs: Runs, fleet: Fleet, vehicles: int, deadline: Deadline) -> pd.DataFrame:
    found = list(islice(saving_shifts(fleet, runs, deadline), MOST_SHIFTS))
    trips = spans.drop_duplicates("run").reset_index().iloc[[run for run, _ in found]].reset_index(drop=True)
    trips = trips.assign(shift_minutes=[minutes for _, minutes in found], vehicles=vehicles - 1 - trips.index)
    return TRIP_SHIFTS.frame(trips.rename(columns={"first": "from_stop", "start": "departure"}))


def _shift_note(shifts: pd.DataFrame, vehicles: int) -> str:
    trips = "one trip" if len(shifts) == 1 else f"{len(shifts)} trips"
    return (
        f"Shifting {trips} by at most {shifts['shift_minutes'].abs().max():g} min would bring the vehicles "
        f"from {vehicles} to {shifts['vehicles'].min()}; see the table trip_shifts."
    )


def _hold_to_limit(vehicles: int, shifts: pd.DataFrame, settings: Settings) -> None:
    """Today's own trips are what plans are compared with, so a limit on plans does not refuse them."""
    if (
        (limit := settings.fleet_limit) is not None
        and vehicles > limit
        and settings.timetable.model != "today"
    ):
        hint = f" {_shift_note(shifts, vehicles).partition(';')[0]}." if len(shifts) else ""
        raise InfeasibleError(
            f"These trips need {vehicles} vehicles, and fleet.vehicles allows {limit}. "
            f"Raise it to {vehicles}, shorten route.min_turnaround_minutes, or run fewer trips.{hint}"
        )
