"""The rules that a line's checker and a network's have in common, in a planner's words."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from transitplan.models.short_turn.problem import Flags, Schedule, Service
from transitplan.models.solver.program import Floats
from transitplan.schemas.settings.section import format_clock
from transitplan.schemas.views.window import Window


class Breach(NamedTuple):
    problem: str
    remedy: str
    service: int | None = None
    stop: int = 0


class Flaw(NamedTuple):
    """Of a service at a stop, in words that follow its name."""

    service: int
    stop: int
    what: str
    remedy: str

    def at(self, stop_id: str, names: list[str]) -> Breach:
        problem = f"at stop {stop_id}, service {names[self.service]} {self.what}"
        return Breach(problem, self.remedy, self.service, self.stop)


class Call(NamedTuple):
    """A service at a stop of its zone."""

    departure: float
    arrival: float
    service: int
    stop: int
    skipped: bool


class Allowed(NamedTuple):
    """What a service may do, by stop of its zone."""

    may_end: Flags
    may_skip: Flags
    run: Floats
    least_dwell: Floats  # with the time that its passengers take
    longest_dwell: Floats


def call_of(schedule: Schedule, index: int, stop: int) -> Call:
    service = schedule[index]
    at = stop - service.first
    return Call(service.departure[at], service.arrival[at], index, stop, service.skipped[at])


def own_flaws(index: int, service: Service, allowed: Allowed, tolerance: float) -> Iterator[Flaw]:
    last = len(service.arrival) - 1

    def flaw(at: int, what: str, remedy: str) -> Flaw:
        return Flaw(index, service.first + at, what, remedy)

    for at in (at for at in (0, last) if not allowed.may_end[at]):
        remedy = "End it at a terminal or, with short_turn.short_turning, at a stop of kind turn."
        yield flaw(at, "starts or ends where it may not turn", remedy)
    for at in np.flatnonzero(service.skipped).tolist():
        if at in (0, last):
            yield flaw(at, "skips an end of its zone", "Stop there.")
        elif not allowed.may_skip[at]:
            yield flaw(at, "does not stop", "Stop, or set short_turn.stop_skipping.")
    runs = service.arrival[1:] - service.departure[:-1]
    for at in np.flatnonzero(abs(runs - allowed.run[1:]) > tolerance).tolist():
        what = f"arrives {runs[at]:.2f} minutes after leaving the previous stop"
        yield flaw(at + 1, what, f"The running time is {allowed.run[at + 1]:g}.")
    least, longest = allowed.least_dwell * ~service.skipped, allowed.longest_dwell * ~service.skipped
    dwells = service.departure - service.arrival
    for at in (1 + np.flatnonzero(np.maximum(least - dwells, dwells - longest)[1:-1] > tolerance)).tolist():
        remedy = f"With its passengers it needs {least[at]:.2f} and may take {longest[at]:g}."
        what = f"stands for {dwells[at]:.2f} minutes"
        yield flaw(at, what, "A skipped stop has no dwell." if service.skipped[at] else remedy)


def following_flaws(ahead: Call, behind: Call, name: str, least: float, tolerance: float) -> Iterator[Flaw]:
    """Of two successive trains at one platform; `name` is that of the one ahead."""
    headway, where = min(behind.arrival - ahead.arrival, behind.departure - ahead.departure), behind[2:4]
    if headway < least - tolerance:
        yield Flaw(
            *where, f"is only {headway:.2f} minutes behind service {name}", f"The least headway is {least:g}."
        )
    elif behind.arrival < ahead.departure - tolerance:
        yield Flaw(*where, f"arrives before service {name} has left", "Run it later.")
    if ahead.skipped and behind.skipped:
        yield Flaw(*where, f"does not stop, nor does service {name}", "Stop one of the two.")


def long_gaps(
    served: Sequence[float], stop_id: str, towards: str, window: Window, longest: float, tolerance: float
) -> Iterator[Breach]:
    for earlier, later in pairwise(np.clip([0, *served, window.minutes], 0, window.minutes)):
        if later - earlier > longest + tolerance:
            since, until = (format_clock(window.start + time) for time in (earlier, later))
            yield Breach(
                f"stop {stop_id} has no service towards {towards} from {since} to {until}",
                f"Serve it at least every {longest:g} minutes.",
            )


def turning_flaws(
    schedule: Schedule, fed_by: list[int | None], midway: list[tuple[bool, bool]], turn: tuple[float, float]
) -> Iterator[Flaw]:
    """`midway` says whether each service starts, and whether it ends, where there is no depot."""
    bounds, fed = f"{turn[0]:g} to {turn[1]:g} minutes", set(fed_by)
    for index, (service, (starts, ends)) in enumerate(zip(schedule, midway, strict=True)):
        if starts and fed_by[index] is None:
            yield Flaw(
                index,
                service.first,
                "starts without a train",
                f"End an opposite service there {bounds} earlier.",
            )
        if ends and index not in fed:
            yield Flaw(
                index,
                service.last,
                "leaves its train standing",
                f"Start an opposite service there {bounds} later.",
            )


def standing_flaws(
    schedule: Schedule, turns: list[tuple[int, int]], most: int, tolerance: float
) -> Iterator[Flaw]:
    """`turns` are those at one turning point: the service that ends, and the one that takes its train."""
    came, went = (
        np.array([(schedule[ended].end, schedule[then].start) for ended, then in turns]).reshape(-1, 2).T
    )
    for (ended, _), time in zip(turns, came, strict=True):
        if (standing := np.count_nonzero((came <= time) & (time + tolerance < went))) > most:
            remedy = "Turn the others sooner, or raise short_turn.max_standing_trains."
            yield Flaw(ended, schedule[ended].last, f"makes {standing} trains that stand at once", remedy)


def beyond_means(
    schedule: Schedule, trains: int, fleet: int, window: float, most_minutes: float
) -> Iterator[Breach]:
    if trains > fleet:
        remedy = "Run fewer services or raise short_turn.fleet."
        yield Breach(f"the schedule needs {trains} trains, and the fleet is {fleet}", remedy)
    minutes = np.diff(np.clip([(each.start, each.end) for each in schedule], 0, window)).sum()
    if minutes > most_minutes + 1e-3:
        problem = (
            f"trains run for {minutes / 60:.1f} hours in the window, and {most_minutes / 60:.1f} are allowed"
        )
        yield Breach(problem, "Run fewer services or raise fleet.hours.")
