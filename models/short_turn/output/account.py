"""A checked schedule in the form that lines and networks share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.short_turn.breaches import Breach
from transitplan.models.short_turn.problem import TOLERANCE, Schedule
from transitplan.models.solver.program import Floats
from transitplan.schemas.errors import CheckFailedError
from transitplan.schemas.views.window import Window


class Figures(NamedTuple):
    """All but the worst stop's wait add up over tracks."""

    waiting_minutes: float
    in_vehicle_minutes: float
    change_minutes: float
    passengers: float
    left_behind_passengers: float
    unserved_passengers: float
    train_km: float
    trains: float
    services: float
    short_services: float
    skipped_stops: float
    worst_stop_wait_minutes: float

    def objective(self, counts_riding: bool, km_price: float) -> float:
        riding = self.in_vehicle_minutes + self.change_minutes
        return self.waiting_minutes + counts_riding * riding + km_price * self.train_km


@dataclass(frozen=True)
class Account:
    """`calls` has the columns of `services` and `service_stops`, and `km`, `capacity` and `is_full`."""

    line_ids: tuple[str, ...]
    figures: Figures
    calls: pd.DataFrame
    queues: pd.DataFrame


@dataclass(frozen=True)
class Scheduled:
    """One track's schedule, and what it is compared with."""

    account: Account
    baseline: Account | None
    rivals: Mapping[str, Figures] = field(default_factory=dict)
    bound: float | None = None
    step: float = 0.0  # of the schedules for which the bound holds
    takeover: Window | None = None  # the periodic trips that set out in it are replaced whole


def service_names(line_id: str, count: int) -> list[str]:
    return [f"{line_id}:service-{number + 1}" for number in range(count)]


def train_numbers(schedule: Schedule, fed_by: list[int | None]) -> list[int]:
    """From 1, in the order in which the trains enter service."""
    numbers, trains = [0] * len(schedule), 0
    for index in sorted(range(len(schedule)), key=lambda index: schedule[index].start):
        feeder = fed_by[index]
        trains += feeder is None
        numbers[index] = trains if feeder is None else numbers[feeder]
    return numbers


def worst_wait(waiting: Floats, passengers: Floats) -> float:
    """The highest mean wait at a stop."""
    used = passengers > TOLERANCE
    return float((waiting[used] / passengers[used]).max(initial=0))


def queue_minutes(window: float, last_boarding: float) -> Floats:
    return np.arange(np.ceil(max(window, last_boarding)) + 1)


def calls_frame(
    schedule: Schedule, opens: float, of_services: Mapping[str, object], of_calls: Mapping[str, list[Floats]]
) -> pd.DataFrame:
    """From columns with a value for each service, and columns with an array for each."""
    services = pd.DataFrame(of_services)
    calls = services.loc[services.index.repeat([len(each.arrival) for each in schedule])]
    timed = {name: [getattr(each, name) for each in schedule] for name in ("arrival", "departure", "skipped")}
    calls = calls.assign(**{name: np.concatenate(arrays) for name, arrays in {**timed, **of_calls}.items()})
    calls[["arrival", "departure"]] += opens
    return calls.assign(sequence=calls.groupby(level=0).cumcount() + 1).reset_index(drop=True)


def require_none(breaches: list[Breach]) -> None:
    """Of a schedule of our own, which must keep every rule."""
    if breaches:
        raise CheckFailedError(f"The schedule failed its check: {breaches[0].problem}.")
