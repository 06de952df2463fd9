"""Holds a plan to the planner's rules from its tables alone, without any of the searches' code.

`scenario` has the tables that the stage was given, and `plan` its `lines` and `line_stops`.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from transitplan.models.lines.coverage import covering_stops, served_stops
from transitplan.models.lines.junctions import barred_turns
from transitplan.models.lines.limits import trip_limits
from transitplan.models.lines.measures import Measures
from transitplan.models.lines.network import read_network
from transitplan.schemas.errors import CheckFailedError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import ENDS, route_ids
from transitplan.schemas.views.paths import LinkGraph

SLACK = 1e-4
Course = frozenset[tuple[str, ...]]


class Named(NamedTuple):
    """A line, known by its own id and by its route's."""

    line_id: str
    route_id: str
    course: Course
    trips_per_hour: float | None

    def is_called(self, name: str) -> bool:
        return name in (self.line_id, self.route_id)

    @property
    def hops(self) -> set[tuple[str, str]]:
        return {hop for run in self.course for hop in pairwise(run)}


def check_rules(scenario: Tables, plan: Tables, settings: Settings, vehicles: float) -> None:
    require_sound(broken_rules(scenario, plan, settings, vehicles))


def broken_rules(scenario: Tables, plan: Tables, settings: Settings, vehicles: float) -> list[str]:
    measures = Measures({**scenario, **plan}, settings, read_network(scenario, settings))
    return rule_faults(scenario, measures, vehicles)


def require_sound(faults: list[str]) -> None:
    if faults:
        raise CheckFailedError(f"The line plan failed its check: {'; '.join(faults)}.")


def checked_bound(objective: float, bound: float | None) -> float | None:
    """No plan is better than a true bound, so a bound above the objective is a defect, not a proof."""
    if bound is not None and bound > objective + SLACK * max(abs(objective), 1):
        require_sound([f"its objective {objective:,.4f} is below the lower bound {bound:,.4f}"])
    return bound if bound is None else min(bound, objective)


def rule_faults(scenario: Tables, plan: Measures, vehicles: float) -> list[str]:
    planned, known = _named(plan.tables, "lines", "line_stops"), _known(scenario)
    old_runs = {run for line in known for run in line.course}
    new = [line for line in planned if not line.course <= old_runs]
    if off_road := list(_off_road(plan, new, known)):
        return off_road
    return [
        *_kept_and_forbidden(planned, known, plan.settings),
        *_turns(scenario, new, plan.settings),
        *_frequencies(planned, known, plan.settings),
        *_link_limits(scenario, plan),
        *_lengths(plan, [line.line_id for line in new]),
        *_means(plan, vehicles),
        *_coverage(scenario, plan),
    ]


def _known(scenario: Tables) -> list[Named]:
    sources = (("lines", "line_stops"), ("pool", "pool_stops"), ("alignments", "alignments"))
    return [line for names in sources for line in _named(scenario, *names)]


def _named(tables: Tables, lines: str, calls: str) -> list[Named]:
    if lines not in tables:
        return []
    stops = tables[calls].sort_values("sequence").groupby("line_id")["stop_id"].agg(tuple)
    rows = tables[lines].drop_duplicates("line_id")
    named = []
    for row, route_id in zip(rows.to_dict("records"), route_ids(rows), strict=True):
        out = stops[row["line_id"]]
        course = frozenset([out] if row.get("one_way") else [out, out[::-1]])
        named.append(Named(row["line_id"], route_id, course, row.get("trips_per_hour")))
    return named


def _kept_and_forbidden(planned: list[Named], known: list[Named], settings: Settings) -> Iterator[str]:
    """A line of a corridor is not among the known ones, and is held to its id alone."""
    keep, forbid = settings.lines.keep, settings.lines.forbid
    running = {line.line_id: line.course for line in planned}
    for name in keep:
        members = {line.line_id: line.course for line in reversed(known) if line.is_called(name)}
        intact = all(course & running.get(line_id, frozenset()) for line_id, course in members.items())
        if not (intact and (members or name in running)):
            yield f"line {name} must be kept but does not run"
    not_kept = [line for line in planned if not any(map(line.is_called, keep))]
    for name in forbid:
        courses = {line.course for line in known if line.is_called(name)}
        if any(line.course in courses or line.line_id == name for line in not_kept):
            yield f"line {name} is forbidden but runs"


def _frequencies(planned: list[Named], known: list[Named], settings: Settings) -> Iterator[str]:
    """A line that stays just as it is today need not make whole trips."""
    rules = settings.lines
    for line in planned:
        trips = (line.trips_per_hour or 0) * settings.period_minutes / 60
        whole = abs(trips - round(trips)) <= SLACK
        allowed = (
            (whole and round(trips) in rules.frequencies) if rules.frequencies else (whole or line in known)
        )
        if not allowed or trips > rules.max_frequency + SLACK:
            yield f"line {line.line_id} has a frequency that is not allowed"


def _link_limits(scenario: Tables, plan: Measures) -> Iterator[str]:
    (least, most), trips = trip_limits(scenario, plan.network, plan.settings), plan.on_links("trips")
    for link in np.flatnonzero((trips < least - SLACK) | (trips > most + SLACK))[:1]:
        yield "the trips from {} to {} are out of bounds".format(*plan.network.table.loc[link, ENDS])


def _off_road(plan: Measures, new: list[Named], known: list[Named]) -> Iterator[str]:
    """A hop that skips stops is open only to the route that makes it today."""
    roads = set(map(tuple, plan.network.table.loc[plan.network.road, ENDS].to_numpy()))
    for line in new:
        own = {hop for old in known if old.route_id == line.route_id for hop in old.hops}
        if line.hops - roads - own:
            yield f"line {line.line_id} leaves the roads"


def _turns(scenario: Tables, new: list[Named], settings: Settings) -> Iterator[str]:
    barred = barred_turns(scenario, settings)
    for line in new:
        turns = {turn for run in line.course for turn in zip(run, run[1:], run[2:], strict=False)}
        for _, stop, _ in sorted(turns & barred)[:1]:
            yield f"line {line.line_id} changes track at {stop}, where none of today's lines does"


def _lengths(plan: Measures, new: list[str]) -> Iterator[str]:
    """Of new lines, in their better direction. Trains keep to their designed track, however it winds."""
    rules = plan.settings.lines
    detour = None if "alignments" in plan.tables else rules.max_line_detour
    if not (rules.min_line_km or rules.max_line_km or detour):
        return
    hops = plan.hops[plan.hops["line_id"].isin(new)].merge(plan.network.table[[*ENDS, "minutes"]])
    totals = {"from_stop": "first", "to_stop": "last", "km": "sum", "minutes": "sum"}
    runs = hops.groupby(["line_id", "direction"]).agg(totals)
    fits = runs["km"].between(rules.min_line_km - SLACK, (rules.max_line_km or np.inf) + SLACK)
    if detour:
        roads = LinkGraph(plan.tables["stops"], plan.network.table[plan.network.road])
        fits &= runs["minutes"] <= detour * roads.minutes(runs["from_stop"], runs["to_stop"]) + SLACK
    fits = fits.groupby("line_id").any()
    yield from (f"line {line_id} is too short, too long or too winding" for line_id in fits.index[~fits])


def _means(plan: Measures, vehicles: float) -> Iterator[str]:
    settings = plan.settings
    if settings.fleet_limit and vehicles > settings.fleet_limit:
        yield "the fleet is too small"
    if settings.fleet.hours and plan.hours > settings.fleet.hours + SLACK:
        yield "it runs too many hours"
    if settings.lines.max_cost and plan.cost > settings.lines.max_cost + SLACK:
        yield "it costs too much"


def _coverage(scenario: Tables, plan: Measures) -> Iterator[str]:
    served, needs = set(served_stops(plan.tables["line_stops"])), covering_stops(scenario, plan.settings)
    for stop in [stop for stop, near in needs.items() if near.isdisjoint(served)][:1]:
        yield f"stop {stop} is left without a line within lines.cover_km"
