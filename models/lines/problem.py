"""The line planning problem."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.coverage import covering_stops
from transitplan.models.lines.limits import read_given_loads, trip_limits
from transitplan.models.lines.network import TOLERANCE, Flags, Ints, Network, read_network
from transitplan.models.lines.passengers.demand import Demand, folded, read_demand
from transitplan.models.lines.passengers.journeys import Rides, direct_rides
from transitplan.models.lines.passengers.paths import PathFinder, Paths
from transitplan.models.lines.passengers.walks import read_walks
from transitplan.models.lines.pool.candidates import candidate_lines
from transitplan.models.lines.pool.covers import Covers, covers_of
from transitplan.models.lines.pool.lines import Line, Pool
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.lines import LinesSettings

# Stands for "any number of transfers": no journey that is worth planning for has more.
MOST_RIDES = 30


@dataclass(frozen=True)
class Problem:
    finder: PathFinder
    pool: Pool
    kept: Flags
    todays_trips: Ints  # of each line, as far as the allowed frequencies come near them
    covers: Covers
    servable: Flags  # the links
    paths: Paths  # of `demand`, over those
    loads: Floats  # on each link, with everybody on those paths unless `as_today`
    demand: Demand  # folded on a corridor
    directed_demand: Demand
    on_corridor: bool
    min_trips: Ints  # on each link
    max_trips: Floats
    given_loads: Floats | None
    settings: Settings
    cost_weight: float = 1
    as_today: bool = False  # the loads are those of the given lines

    @property
    def network(self) -> Network:
        return self.finder.network

    @property
    def has_walks(self) -> bool:
        return self.finder.walks.possible

    @property
    def caps(self) -> tuple[float, float, float]:
        """The most vehicles, vehicle hours and cost."""
        settings = self.settings
        return settings.fleet_limit or np.inf, settings.fleet.hours or np.inf, self.rules.max_cost or np.inf

    def without_caps(self) -> "Problem":
        fleet = self.settings.fleet.model_copy(update={"vehicles": None, "hours": None})
        free = replace(self, settings=self.settings.model_copy(update={"fleet": fleet}))
        return free.with_rules(max_vehicles=None, max_cost=None)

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
        return allowed_frequencies(self.rules)

    @property
    def least_trips(self) -> Ints:
        """Of each line."""
        return self.kept * self.frequencies[0]

    @cached_property
    def limited_links(self) -> Ints:
        return np.flatnonzero((self.min_trips > 0) | np.isfinite(self.max_trips))

    @property
    def loads_to_cover(self) -> Floats:
        """The `cost` model covers given loads instead, which are expressed as `min_trips`."""
        return self.loads * (self.given_loads is None or self.rules.model != "cost")

    @cached_property
    def longest_minutes(self) -> Floats:
        """What each pair's journey may take."""
        least = self.paths.minutes
        if self.on_corridor:
            return least + TOLERANCE
        penalty = self.settings.route.transfer_penalty_minutes
        return np.maximum(least * self.rules.max_detour, least + penalty) + TOLERANCE

    @cached_property
    def rides(self) -> Rides:
        return direct_rides(self.pool.calls, self.demand, self.longest_minutes, self.network.node_count)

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


def read_problem(tables: Tables, settings: Settings, deadline: Deadline | None = None) -> Problem:
    network, rules = read_network(tables, settings), settings.lines
    finder = PathFinder(network, read_walks(tables, network, settings))
    directed, paths = read_demand(tables, finder, np.ones(len(network.km), bool), settings)
    min_trips, max_trips = trip_limits(tables, network, settings)
    paths = finder.diverted(paths, directed.origin, directed.destination, max_trips > 0)
    needed = np.maximum(directed.passengers @ paths.links / settings.vehicle.capacity, min_trips)
    lines, kept = candidate_lines(tables, network, directed, needed / rules.max_frequency, settings, deadline)
    pool = Pool(lines, network, settings)
    servable = (pool.passes.sum(axis=1) > 0) & (max_trips >= allowed_frequencies(rules)[0])
    corridor = None if finder.walks.possible or not _all_plain(pool) else network.corridor
    demand = directed if corridor is None else folded(directed, corridor)
    if corridor is not None:
        paths = finder.quickest(demand.origin, demand.destination, servable)
    paths = finder.diverted(paths, demand.origin, demand.destination, servable)
    given_loads = read_given_loads(tables, network, settings)
    return Problem(
        finder=finder,
        pool=pool,
        kept=kept,
        todays_trips=_todays_trips(lines, tables, settings),
        covers=covers_of(pool, network, covering_stops(tables, settings)),
        servable=servable,
        paths=paths,
        loads=demand.passengers @ paths.links,
        demand=demand,
        directed_demand=directed,
        on_corridor=corridor is not None,
        min_trips=min_trips,
        max_trips=max_trips,
        given_loads=None if given_loads is None else given_loads["passengers"].fillna(0).to_numpy(),
        settings=settings,
    )


def allowed_frequencies(rules: LinesSettings) -> Ints:
    every = np.arange(1, rules.max_frequency + 1)
    return np.intersect1d(every, rules.frequencies) if rules.frequencies else every


def _all_plain(pool: Pool) -> bool:
    """Every line runs both ways, without loops, and takes passengers between any two of its stops."""
    calls, leaves = pool.calls, pool.calls.link >= 0
    open_doors = calls.may_board[leaves].all() and calls.may_alight[np.roll(leaves, 1)].all()
    return bool(open_doors) and all(
        not line.one_way and len(set(line.stops)) == len(line.stops) for line in pool.lines
    )


def _todays_trips(lines: list[Line], tables: Tables, settings: Settings) -> Ints:
    """A round trip has those of its rarer direction, rounded up."""
    trips, choices = np.zeros(len(lines), np.int64), allowed_frequencies(settings.lines)
    if "lines" in tables:
        today = tables["lines"].set_index("line_id")["trips_per_hour"] * settings.period_minutes / 60
        for index, line in enumerate(lines):
            if line.is_given:
                rarer = min(today[part.line_id] for part in line.directions)
                trips[index] = choices[np.searchsorted(choices[:-1], rarer - TOLERANCE)]
    return trips
