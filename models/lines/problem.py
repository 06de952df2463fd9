"""The line planning problem."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from transitplan.models.lines.demand import Demand, folded, read_demand
from transitplan.models.lines.journeys import Journeys, Rides, direct_rides
from transitplan.models.lines.network import TOLERANCE, Flags, Ints, Network, read_network
from transitplan.models.lines.pool.candidates import candidate_lines
from transitplan.models.lines.pool.lines import Pool
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.lines import LinesSettings
from transitplan.schemas.views.network import ENDS, directed_links

# Stands for "any number of transfers": no journey that is worth planning for has more.
MOST_RIDES = 30


@dataclass(frozen=True)
class Problem:
    network: Network
    pool: Pool
    kept: Flags
    demand: Demand  # folded on a corridor
    directed_demand: Demand
    on_corridor: bool
    min_trips: Ints  # on each link
    max_trips: Floats
    given_loads: Floats | None
    settings: Settings
    cost_weight: float = 1

    @property
    def rules(self) -> LinesSettings:
        return self.settings.lines

    def with_rules(self, **changes: object) -> "Problem":
        return replace(
            self, settings=self.settings.model_copy(update={"lines": self.rules.model_copy(update=changes)})
        )

    @cached_property
    def frequencies(self) -> Ints:
        """The numbers of trips that an open line may have, in rising order."""
        every = np.arange(1, self.rules.max_frequency + 1)
        return np.intersect1d(every, self.rules.frequencies) if self.rules.frequencies else every

    @property
    def least_trips(self) -> Ints:
        """Of each line."""
        return self.kept * self.frequencies[0]

    @cached_property
    def servable(self) -> Flags:
        return (self.pool.passes.sum(axis=1) > 0) & (self.max_trips >= self.frequencies[0])

    @cached_property
    def limited_links(self) -> Ints:
        return np.flatnonzero((self.min_trips > 0) | np.isfinite(self.max_trips))

    @cached_property
    def loads(self) -> Floats:
        """With everybody on a shortest path over the links that can be served."""
        return self.demand.loads(self.network, self.servable)

    @property
    def loads_to_cover(self) -> Floats:
        """The `cost` model covers given loads instead, which are expressed as `min_trips`."""
        return self.loads * (self.given_loads is None or self.rules.model != "cost")

    @cached_property
    def longest_minutes(self) -> Floats:
        """What each pair's journey may take."""
        least = self.demand.least_minutes(self.network, self.servable)
        if self.on_corridor:
            return least + TOLERANCE
        penalty = self.settings.route.transfer_penalty_minutes
        return np.maximum(least * self.rules.max_detour, least + penalty) + TOLERANCE

    @cached_property
    def rides(self) -> Rides:
        return direct_rides(self.pool.calls, self.demand, self.longest_minutes)

    @property
    def max_rides(self) -> int:
        if self.rules.model == "direct":
            return 1
        if self.rules.max_transfers is not None:
            return min(self.rules.max_transfers + 1, MOST_RIDES)
        return 2 if self.on_corridor else MOST_RIDES

    @cached_property
    def whole(self) -> bool:
        passengers = self.demand.passengers
        return self.rules.whole_passengers and bool(np.all(abs(passengers - passengers.round()) < 1e-9))

    def objective(self, trips: Ints, transferring: float) -> float:
        return self.cost_weight * self.pool.cost(trips) + (1 - self.cost_weight) * transferring

    def allowed_trips(self, needed: Floats) -> Ints:
        """The next allowed frequency; the highest where none is enough, and 0 where nothing is needed."""
        choices = np.append(0, self.frequencies)
        return choices[np.searchsorted(choices[:-1], needed - 1e-9)]


@dataclass(frozen=True)
class Plan:
    """The `cost` model has no journeys: it covers loads."""

    trips: Ints
    objective: float
    journeys: Journeys | None = None


def cheaper(one: Plan | None, other: Plan | None) -> Plan | None:
    return min(filter(None, (one, other)), key=lambda plan: plan.objective, default=None)


@dataclass(frozen=True)
class Outcome:
    """An infinite bound is a proof that no plan exists."""

    plan: Plan | None = None
    bound: float | None = None

    def joined(self, other: "Outcome") -> "Outcome":
        bounds = [bound for bound in (self.bound, other.bound) if bound is not None]
        return Outcome(cheaper(self.plan, other.plan), max(bounds, default=None))

    @property
    def settled(self) -> bool:
        if self.plan is None or self.bound is None:
            return self.bound == np.inf
        return self.plan.objective - self.bound <= TOLERANCE * max(self.plan.objective, 1)


def read_problem(tables: Tables, settings: Settings) -> Problem:
    network = read_network(tables, settings)
    demand = read_demand(tables, network, settings)
    given = read_given_loads(tables, network, settings)
    min_trips, max_trips = _trip_limits(network, given, settings)
    needed = np.maximum(demand.loads(network, max_trips > 0) / settings.vehicle.capacity, min_trips)
    lines, kept = candidate_lines(tables, network, demand, needed / settings.lines.max_frequency, settings)
    plain = all(not line.one_way and len(set(line.stops)) == len(line.stops) for line in lines)
    corridor = network.corridor if plain else None
    return Problem(
        network=network,
        pool=Pool(lines, network, settings),
        kept=kept,
        demand=demand if corridor is None else folded(demand, corridor),
        directed_demand=demand,
        on_corridor=corridor is not None,
        min_trips=min_trips,
        max_trips=max_trips,
        given_loads=None if given is None else given["passengers"].fillna(0).to_numpy(),
        settings=settings,
    )


def read_given_loads(tables: Tables, network: Network, settings: Settings) -> pd.DataFrame | None:
    """A row for each link. Loads that were worked out for the unscaled demand say nothing of another."""
    if "given_loads" not in tables or settings.demand.scale != 1:
        return None
    one_way = tables["links"].loc[tables["links"]["one_way"], [*ENDS, "one_way"]].drop_duplicates()
    rows = tables["given_loads"].merge(one_way, how="left")
    rows = directed_links(rows.assign(one_way=rows["one_way"].notna(), minutes=0, mode="transit"))
    return network.table[ENDS].merge(rows, how="left")


def _trip_limits(network: Network, given: pd.DataFrame | None, settings: Settings) -> tuple[Ints, Floats]:
    hours = settings.period_minutes / 60
    least = np.ceil(network.table["min_trips_per_hour"].fillna(0).to_numpy() * hours - TOLERANCE)
    most = np.floor(network.table["max_trips_per_hour"].fillna(np.inf).to_numpy() * hours + TOLERANCE)
    if given is not None:
        least, most = np.fmax(least, given["min_trips"]), np.fmin(most, given["max_trips"])
    return np.asarray(least, np.int64), np.asarray(most, float)
