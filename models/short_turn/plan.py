"""A schedule as the kernels hold it.

A `Plan` lists each direction's services in order. What is too large to copy for each trial lies in a row of
the `Store`. Every service owns two rows, `row` and `row ^ 1`: a trial writes to the one that the accepted
plan does not use, so rejecting it costs nothing.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable
from numpy.typing import NDArray

from transitplan.models.short_turn.problem import Problem, Schedule, Service
from transitplan.models.solver.program import Floats

# No kernel allocates. Without reference counting and Python wrappers they compile and run twice as fast.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
kernel = njit(cache=True, **_OPTIONS)
inner = register_jitable(**_OPTIONS)

SKIP = -1.0  # in place of a hold
NONE = -1
NEVER = -1e9
EMPTY_ROW = 0  # the line before the first train
SPARE = 4  # the most services that one trial adds, and one to swap through

SERVICE = np.dtype(
    [
        ("start", "f8"),
        ("delay", "f8"),  # at its last stop, against the nominal times
        ("saving", "f8"),  # waiting that it takes off `waiting_without_trains`
        ("violation", "f8"),
        ("row", "i8"),
        ("follows", "i8"),  # the pair of rows behind which it was simulated
        ("first", "i8"),
        ("last", "i8"),
        ("next", "i8"),  # its train's next service, as a place in the other direction
        ("previous", "i8"),
        ("edited", "?"),
    ],
    align=True,
)
PLATFORM = np.dtype([("arrival", "f8"), ("departure", "f8"), ("served", "f8"), ("skipped", "?")], align=True)


class Plan(NamedTuple):
    services: NDArray[Any]  # [direction, place]; those past the count hold the free rows
    count: NDArray[np.int64]  # [direction]
    stock: NDArray[np.int64]  # [direction]: trains that begin in the depot behind its first stop


class Store(NamedTuple):
    hold: Floats  # [row, stop]: dwell beyond the least, or SKIP
    platform: NDArray[Any]  # [row, stop]: the latest train there, once this service has run
    boarded: Floats  # [row, origin, destination]: by this service and all before it
    on_board: Floats  # scratch, [destination]
    waiting: Floats  # scratch, [destination]
    arrivals: NDArray[np.int64]  # scratch, [stop, rank]: places of the services that end there
    tally: NDArray[np.int64]  # scratch, [ended or started, stop]


def allocate(problem: Problem) -> tuple[Plan, Store]:
    """Room for as many services as the least headway allows in every section between turning points."""
    span = problem.deadline + problem.nominal.max()
    sections = min(problem.can_turn[0].sum() - 1, 3)
    places = min(int(sections * span / problem.least_headway) + 2 * SPARE, 5000)
    services = np.zeros((2, places), SERVICE)
    services["row"] = 2 + 2 * np.arange(2 * places).reshape(2, places)
    rows, stops = 2 + 4 * places, problem.stops
    store = Store(
        hold=np.zeros((rows, stops)),
        platform=np.zeros((rows, stops), PLATFORM),
        boarded=np.zeros((rows, stops, stops)),
        on_board=np.zeros(stops),
        waiting=np.zeros(stops),
        arrivals=np.zeros((stops, places), np.int64),
        tally=np.zeros((2, stops), np.int64),
    )
    store.platform[EMPTY_ROW] = (NEVER, NEVER, 0, False)
    return Plan(services, np.zeros(2, np.int64), np.zeros(2, np.int64)), store


def clone(plan: Plan) -> Plan:
    return Plan(plan.services.copy(), plan.count.copy(), plan.stock.copy())


def load(problem: Problem, plan: Plan, store: Store, schedule: Schedule) -> None:
    """Put the schedule, whose services are in order within each direction, into the plan."""
    plan.count[:] = 0
    for service in schedule:
        direction, zone = service.direction, slice(service.first, service.last + 1)
        entry = plan.services[direction, plan.count[direction]]
        entry["first"], entry["last"], entry["start"] = service.first, service.last, service.start
        entry["edited"] = True
        hold = np.maximum(service.departure - service.arrival - problem.least_dwell[direction, zone], 0)
        store.hold[entry["row"]] = 0
        store.hold[entry["row"], zone] = np.where(service.skipped, SKIP, hold)
        plan.count[direction] += 1


def unload(plan: Plan, store: Store) -> Schedule:
    """The services of a simulated plan."""
    schedule = []
    for direction in (0, 1):
        for entry in plan.services[direction, : plan.count[direction]]:
            calls = store.platform[entry["row"], entry["first"] : entry["last"] + 1].copy()
            times = calls["arrival"], calls["departure"]
            schedule.append(Service(direction, int(entry["first"]), *times, calls["skipped"]))
    return schedule


@inner
def copy_plan(source: Plan, target: Plan) -> None:
    for direction in range(2):
        for place in range(max(source.count[direction], target.count[direction]) + SPARE - 1):
            target.services[direction, place] = source.services[direction, place]
        target.count[direction] = source.count[direction]
        target.stock[direction] = source.stock[direction]


@inner
def edit(store: Store, service: Any) -> None:
    """Call before changing a service: it moves to its other row and will be simulated again."""
    if not service.edited:
        for stop in range(store.hold.shape[1]):
            store.hold[service.row ^ 1, stop] = store.hold[service.row, stop]
        service.row ^= 1
        service.edited = True


@inner
def time_at(problem: Problem, direction: int, service: Any, stop: int) -> float:
    """Roughly when it leaves the stop, or would if its zone reached there. Exact at its two ends."""
    done = min(max((stop - service.first) / (service.last - service.first), 0.0), 1.0)
    nominal = problem.nominal[direction, stop] - problem.nominal[direction, service.first]
    return service.start + nominal + done * service.delay


@inner
def end_time(problem: Problem, direction: int, service: Any) -> float:
    nominal = problem.nominal[direction, service.last] - problem.nominal[direction, service.first]
    return service.start + nominal + service.delay - problem.least_dwell[direction, service.last]
