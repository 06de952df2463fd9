"""All that the search for routes and frequencies works with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.routes import Garage
from transitplan.models.common.periodic.travellers import Travellers, by_stop, read_travellers
from transitplan.models.lines.coverage import covering_stops
from transitplan.models.lines.limits import trip_limits
from transitplan.models.lines.network import Network, read_network
from transitplan.models.lines.travel_time.atlas import Atlas
from transitplan.models.lines.travel_time.crowding import needed_trips
from transitplan.models.lines.travel_time.given import Given, candidates, main_mode, read_given
from transitplan.models.lines.travel_time.itineraries import Itinerary, PlannedRoute, Stops, Vehicle
from transitplan.models.lines.travel_time.lineage import Lineage
from transitplan.models.lines.travel_time.openings import draft_size, open_links, other_ends
from transitplan.models.lines.travel_time.roads import Roads, build_roads
from transitplan.models.lines.travel_time.rules import Rules
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.cost import line_prices


@dataclass(frozen=True)
class Problem:
    settings: Settings
    network: Network
    travellers: Travellers
    garage: Garage
    roads: Roads
    atlas: Atlas
    rules: Rules
    start: tuple[PlannedRoute, ...]
    as_today: tuple[PlannedRoute, ...]  # those that the rules allow
    library: tuple[Itinerary, ...]  # what may run besides the search's own drafts
    forbidden: frozenset[frozenset[Stops]]
    frequencies: Array
    must_run: Mapping[Itinerary, tuple[int, int]]  # with their fewest and most trips
    vehicle: Vehicle  # of new routes
    prices: tuple[float, float]  # of new routes: fixed, and for a km driven
    needed_trips: Mapping[Itinerary, int]  # of the first plan's routes, for the loads assigned to them
    lead: float = np.inf  # the multiple of the first plan's travel time that a plan must stay below
    pulse: int = 1  # the free routes' trips in a period are a divisor or a multiple of this

    def frequencies_of(self, itinerary: Itinerary) -> Array:
        fewest, most = self.must_run.get(itinerary, (1, np.inf))
        allowed = self.frequencies[(self.frequencies >= fewest) & (self.frequencies <= most)]
        if self.pulse > 1 and itinerary not in self.must_run:
            in_pulse = allowed[(allowed % self.pulse == 0) | (self.pulse % allowed == 0)]
            allowed = in_pulse if len(in_pulse) else allowed
        return allowed if len(allowed) else self.frequencies[-1:]

    def at_nearest_frequency(self, route: PlannedRoute) -> PlannedRoute:
        allowed = self.frequencies_of(route.itinerary)
        starts = [_at_nearest(run.starts, allowed, self.garage) for run in route.runs]
        return PlannedRoute.of(route.itinerary, starts, self.garage)


def read_problem(tables: Tables, first: Tables, needed_places: pd.DataFrame, settings: Settings) -> Problem:
    """`first` is the plan to start from."""
    rules, network, garage = settings.lines, read_network(tables, settings), Garage(tables, settings)
    today, start = (read_given(lines, tables, settings, garage) for lines in (tables, first))
    others = read_given({} if rules.keep_routes else candidates(tables, settings), tables, settings, garage)
    events = sum(len(run.calls) * len(run.starts) for _, route in start.routes for run in route.runs)
    travellers, mode = (
        read_travellers(tables, settings, garage.ticks, events),
        main_mode(today.tables["patterns"], settings),
    )
    is_open = open_links(network, today, mode, settings)
    roads = build_roads(network, is_open, other_ends(network, today, start), tables["stops"], travellers)
    cover = _cover_walks(tables, settings)
    covers = by_stop(cover, travellers.ticks, len(travellers.stop_ids))
    atlas = Atlas(network, roads, is_open, covers, garage, draft_size(network, (today, start, others)))
    reference = atlas.routes_of(today, settings)
    offered = [route.itinerary for route in (*reference, *atlas.routes_of(others, settings))]
    library = [old for old in offered if atlas.remember(old) is old or old.is_named_in(rules.keep)]
    forbidden = frozenset(old.key for old in offered if old.is_named_in(rules.forbid))
    frequencies = _frequencies(settings)
    kept = [old for old in library if old.is_named_in(rules.keep)]
    known = _as_known(start, reference, atlas, settings)
    first_routes = [
        route
        for route in known
        if route.itinerary in library or not any(map(network.takes_barred_turn, route.itinerary.key))
    ]
    routes = _within_rules(first_routes, kept, forbidden, frequencies, garage)
    least, most = trip_limits(tables, network, settings)
    return Problem(
        settings=settings,
        network=network,
        travellers=travellers,
        garage=garage,
        roads=roads,
        atlas=atlas,
        rules=Rules(
            covers=covers,
            must_cover=np.isin(np.arange(len(travellers.stop_ids)), cover["head"]),
            least_trips=np.array(least, np.float64),
            most_trips=np.array(most, np.float64),
            needed_places=np.array(network.table.merge(needed_places, how="left")["places"].fillna(0)),
            lineage=Lineage(reference),
            most_changes=None if rules.keep_routes else rules.max_changes,
        ),
        start=routes,
        as_today=_within_rules(reference, (), forbidden, frequencies, garage),
        library=tuple(old for old in library if old.key not in forbidden),
        forbidden=forbidden,
        frequencies=frequencies,
        must_run=_must_run(routes, kept, () if rules.keep_routes else reference, mode, rules.max_frequency),
        vehicle=_usual_vehicle([route.itinerary.vehicle for route in routes], mode, settings),
        prices=_usual_prices(tables, settings),
        needed_trips=dict(
            zip((route.itinerary for route in known), needed_trips(start, tables), strict=False)
        ),
    )


def _cover_walks(tables: Tables, settings: Settings) -> pd.DataFrame:
    """From each stop to the stops that it keeps within a walk of a line."""
    ids, sets = pd.Index(tables["stops"]["stop_id"]), covering_stops(tables, settings)
    ends = pd.DataFrame([(near, stop) for stop in sets for near in sets[stop]], columns=["tail", "head"])
    return pd.DataFrame({end: ids.get_indexer(ends[end]) for end in ends}).assign(minutes=0.0)


def _frequencies(settings: Settings) -> Array:
    every = np.arange(1, settings.lines.max_frequency + 1)
    return np.intersect1d(every, settings.lines.frequencies) if settings.lines.frequencies else every


def _as_known(
    start: Given, today: Sequence[PlannedRoute], atlas: Atlas, settings: Settings
) -> list[PlannedRoute]:
    """A route that is one of today's gets that itinerary. Any other is named anew when the search ends."""
    named = {route.itinerary.name[:2]: route.itinerary for route in today if route.itinerary.name}
    routes = []
    for route in atlas.routes_of(start, settings):
        own = route.itinerary
        same = named.get(own.name[:2]) if own.name else None
        known = same if same and same.key == own.key else atlas.remember(replace(own, name=None))
        runs = route.runs if known.courses[0].stops == own.courses[0].stops else route.runs[::-1]
        routes.append(PlannedRoute.of(known, [run.starts for run in runs], atlas.garage))
    return routes


def _within_rules(
    routes: Sequence[PlannedRoute],
    kept: Sequence[Itinerary],
    forbidden: frozenset[frozenset[Stops]],
    frequencies: Array,
    garage: Garage,
) -> tuple[PlannedRoute, ...]:
    """With the lines that must run, without those that must not, and at the nearest frequencies allowed."""
    timed = {route.itinerary: [run.starts for run in route.runs] for route in routes}
    timed = {old: [np.zeros(1, np.int32)] * len(old.courses) for old in kept} | timed
    return tuple(
        PlannedRoute.of(itinerary, [_at_nearest(own, frequencies, garage) for own in starts], garage)
        for itinerary, starts in timed.items()
        if itinerary in kept or itinerary.key not in forbidden
    )


def _at_nearest(starts: Array, frequencies: Array, garage: Garage) -> Array:
    return garage.ticks.evenly(starts[0], frequencies[np.argmin(abs(frequencies - len(starts)))])


def _must_run(
    routes: Sequence[PlannedRoute],
    kept: Sequence[Itinerary],
    today: Sequence[PlannedRoute],
    mode: str,
    most: int,
) -> dict[Itinerary, tuple[int, int]]:
    """Today's lines of another mode stay as they are, since their vehicles are of no use to the others."""
    other = {route.itinerary for route in today if route.itinerary.vehicle.mode != mode}
    as_today = {
        route.itinerary: (min(route.trips), max(route.trips)) for route in routes if route.itinerary in other
    }
    return dict.fromkeys(kept, (1, most)) | as_today


def _usual_vehicle(vehicles: Sequence[Vehicle], mode: str, settings: Settings) -> Vehicle:
    of_mode = [vehicle for vehicle in vehicles if vehicle.mode == mode]
    return max(of_mode, key=of_mode.count, default=Vehicle(settings.vehicle.capacity, mode, 0))


def _usual_prices(tables: Tables, settings: Settings) -> tuple[float, float]:
    without_lines = {name: table for name, table in tables.items() if name != "lines"}
    fixed, per_km = line_prices(pd.Series([""]), without_lines, settings).iloc[0]
    return float(fixed), float(per_km)
