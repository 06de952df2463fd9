"""A schedule as the kernels hold it.

A `Plan` lists each direction's services in order. What is too large to copy for each trial lies in a row of
the `Store`. Every service owns two rows, `row` and `row ^ 1`: a trial writes to the one that the accepted
plan does not use, so rejecting it costs nothing.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from transitplan.models.common.kernels import step
from transitplan.models.short_turn.problem import Problem, Schedule, Service
from transitplan.models.solver.program import Floats

# A record reaches a kernel as one pointer, which compiles faster than many arrays but fixes its size.
Packed: TypeAlias = Any
Plan: TypeAlias = Any
Entry: TypeAlias = Any
Records: TypeAlias = NDArray[Any]
MOST_STOPS = 128
MOST_SERVICES = 2048  # in each direction

SKIP = -1.0  # in place of a hold
FORBIDDEN = 1e4  # the violation of a rule that cannot be broken a little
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
        ("clutter", "f8"),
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
PLAN = np.dtype(
    [
        ("services", SERVICE, (2, MOST_SERVICES)),  # by direction; those past the count hold the free rows
        ("count", "i8", 2),
        ("stock", "i8", 2),  # trains that begin in the depot behind each direction's first stop
    ]
)
SCRATCH = np.dtype(
    [
        *((name, "f8", MOST_STOPS) for name in ("on_board", "waiting")),  # by destination
        *((name, "i8", MOST_STOPS) for name in ("ended", "started")),  # services so far, by stop
        ("arrivals", "i2", (MOST_STOPS, MOST_SERVICES)),  # places of the services that end at each stop
        *((name, "f8", 2 * MOST_SERVICES) for name in ("came", "went")),  # the trains that turn at one stop
    ]
)


class Store(NamedTuple):
    hold: Floats  # [row, stop]: dwell beyond the least, or SKIP
    platform: Records  # [row, stop]: the latest train there, once this service has run
    boarded: Floats  # [row, origin, destination]: by this service and all before it
    arrived: Floats
    onward: Floats
    scratch: Packed


def pack(problem: Problem) -> Packed:
    """The problem without its demand, as one record. It also holds the `dice` of the thread that uses it."""
    fields = {
        name: np.asarray(value) for name, value in problem._asdict().items() if name not in Store._fields
    }
    fields["can_turn"] = problem.can_turn.astype(np.uint8)  # numba cannot nest an array of flags
    layout = [(name, value.dtype, (2, MOST_STOPS) if value.ndim else ()) for name, value in fields.items()]
    packed = np.zeros(1, np.dtype([*layout, ("dice", "u8", (1,))], align=True))
    for name, value in fields.items():
        packed[name][..., : problem.stops] = value
    return packed[0]


def new_plan() -> Plan:
    plan = np.zeros(1, PLAN)[0]
    plan["services"]["row"] = 2 + 2 * np.arange(2 * MOST_SERVICES).reshape(2, -1)
    return plan


def new_store(problem: Problem) -> Store:
    """Rows that are never used take up no memory."""
    shape = 2 + 4 * MOST_SERVICES, problem.stops
    platform = np.zeros(shape, PLATFORM)
    platform[EMPTY_ROW] = (NEVER, NEVER, 0, False)
    boarded = np.zeros((*shape, problem.stops))
    return Store(np.zeros(shape), platform, boarded, problem.arrived, problem.onward, np.zeros(1, SCRATCH)[0])


def load(problem: Problem, plan: Plan, store: Store, schedule: Schedule) -> None:
    """Put the schedule, whose services are in order within each direction, into the plan."""
    plan["count"][:] = 0
    for service in schedule:
        direction, zone = service.direction, slice(service.first, service.last + 1)
        entry = plan["services"][direction, plan["count"][direction]]
        entry["first"], entry["last"], entry["start"] = service.first, service.last, service.start
        entry["edited"] = True
        hold = np.maximum(service.departure - service.arrival - problem.least_dwell[direction, zone], 0)
        store.hold[entry["row"]] = 0
        store.hold[entry["row"], zone] = np.where(service.skipped, SKIP, hold)
        plan["count"][direction] += 1


def unload(plan: Plan, platform: Records) -> Schedule:
    """The services of a simulated plan."""
    schedule = []
    for direction in (0, 1):
        for entry in plan["services"][direction, : plan["count"][direction]]:
            calls = platform[entry["row"], entry["first"] : entry["last"] + 1].copy()
            times = calls["arrival"], calls["departure"]
            schedule.append(Service(direction, int(entry["first"]), *times, calls["skipped"]))
    return schedule


@step
def copy_plan(source: Plan, target: Plan) -> None:
    for direction in range(2):
        for place in range(max(source.count[direction], target.count[direction]) + SPARE - 1):
            target.services[direction, place] = source.services[direction, place]
        target.count[direction] = source.count[direction]
        target.stock[direction] = source.stock[direction]


@step
def edit(holds: Floats, service: Entry) -> None:
    """Call before changing a service: it moves to its other row and will be simulated again."""
    if not service.edited:
        for stop in range(holds.shape[1]):
            holds[service.row ^ 1, stop] = holds[service.row, stop]
        service.row ^= 1
        service.edited = True


@step
def time_at(problem: Packed, direction: int, service: Entry, stop: int) -> float:
    """Roughly when it leaves the stop, or would if its zone reached there. Exact at its two ends."""
    done = min(max((stop - service.first) / (service.last - service.first), 0.0), 1.0)
    nominal = problem.nominal[direction, stop] - problem.nominal[direction, service.first]
    return service.start + nominal + done * service.delay


@step
def end_time(problem: Packed, direction: int, service: Entry) -> float:
    nominal = problem.nominal[direction, service.last] - problem.nominal[direction, service.first]
    return service.start + nominal + service.delay - problem.least_dwell[direction, service.last]
