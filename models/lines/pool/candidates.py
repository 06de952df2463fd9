"""All the lines that a plan may choose from."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.network import Flags, Network, Path
from transitplan.models.lines.passengers.demand import Demand
from transitplan.models.lines.pool.catalogue import Catalogue
from transitplan.models.lines.pool.generate import Courses, Termini, generate_courses
from transitplan.models.lines.pool.lines import Line
from transitplan.models.lines.pool.pairing import round_trips
from transitplan.models.solver.program import Floats
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import may_end_line


def candidate_lines(
    tables: Tables,
    network: Network,
    demand: Demand,
    lines_needed: Floats,
    settings: Settings,
    deadline: Deadline | None = None,
) -> tuple[list[Line], Flags]:
    """The lines that are not forbidden and do not repeat an earlier kind, and which of them must run.

    Fewer are generated where the deadline comes first.
    """
    catalogue, rules = Catalogue(tables, network, settings), settings.lines
    given = catalogue.given()
    existing, generated = given + catalogue.designed(), []
    if not catalogue.pool or (rules.extend_pool and rules.model != "cost"):
        termini, served = _termini(tables["stops"], existing), _served_links(given, network, rules.forbid)
        courses = _courses(catalogue, termini)
        drawn = generate_courses(courses, demand, lines_needed, served, deadline or Deadline())
        new = _new_lines(catalogue, courses, termini, drawn)
        generated = with_local_vehicles(new, given, network)
    offered = _with_distinct_ids(existing + catalogue.pool + generated)
    kept, forbidden = _named(offered, "keep", rules.keep), _named(offered, "forbid", rules.forbid)
    if both := [line for line in kept if line in forbidden]:
        problem = f"line {both[0].line_id!r} is both kept and forbidden, once by the id of its route"
        raise InputError(Fault(problem, "Name the route's lines one by one in lines.keep and lines.forbid."))
    lines = _without_repeats(offered, (len(existing), len(existing) + len(catalogue.pool)), kept, forbidden)
    lines = round_trips([line for line in lines if line.own_minutes], network) + [
        line for line in lines if not line.own_minutes
    ]
    return lines, _must_run(lines, kept)


def _without_repeats(
    offered: list[Line], kind_ends: tuple[int, ...], kept: list[Line], forbidden: list[Line]
) -> list[Line]:
    """Nor does a forbidden course return under another name, or as one direction of a new route."""
    banned = {line.course for line in forbidden}
    lines, earlier, must_run = [], set(), set(kept)
    for first, end in pairwise((0, *kind_ends, len(offered))):
        kind = offered[first:end]
        for line in kind:
            parts = {frozenset([run]) for run in line.runs} if line.back else {line.course}
            if line in must_run or not (parts & banned or parts <= earlier):
                lines.append(line)
        earlier |= {line.course for line in kind}
    return lines


def _must_run(lines: list[Line], kept: list[Line]) -> Flags:
    """A direction that is part of several round trips is kept by the first."""
    first_with = {
        part.line_id: index
        for index, line in reversed(list(enumerate(lines)))
        for part in line.directions
        if not line.numbered
    }
    return np.isin(np.arange(len(lines)), [first_with[line.line_id] for line in kept])


def _termini(stops: pd.DataFrame, existing: list[Line]) -> Termini:
    may_end = may_end_line(stops).to_numpy(copy=True)
    terminal = (stops["kind"] == "terminal").to_numpy(copy=True)
    if not terminal.any():
        terminal = may_end.copy()
    terminal[[line.stops[end] for line in existing for end in (0, -1)]] = True
    return Termini(terminal, may_end | terminal)


def _courses(catalogue: Catalogue, termini: Termini) -> Courses:
    """Trains stay on their designed line unless they may run through. Others may end where they meet it."""
    network, settings, designed = catalogue.network, catalogue.settings, catalogue.designed()
    free = network.road.copy()
    if not settings.lines.through_running:
        free[[link for line in designed for run in line.runs for link in network.links_along(run)]] = False
    on_track = np.isin(np.arange(len(termini.may_end)), network.links.tail[network.road & ~free])
    return Courses(network, free, termini._replace(may_end=termini.may_end | on_track), settings)


def _new_lines(
    catalogue: Catalogue, courses: Courses, termini: Termini, drawn: list[tuple[Path, ...]]
) -> list[Line]:
    """The stretches of the designed lines, and a line on each drawn course."""
    network, designed = catalogue.network, catalogue.designed()
    lines = [
        replace(catalogue.line(f"{line.line_id}-short", stops), numbered=True)
        for line in designed
        for stops in filter(courses.acceptable, termini.stretches(line.stops))
    ]
    for out, *back in drawn:
        line_id = _id_from_ends(out, network) if courses.complete else "L"
        line = catalogue.round_trip(line_id, out, back[0]) if back else catalogue.line(line_id, out)
        lines.append(replace(line, numbered=not courses.complete))
    return list({line.course: line for line in lines[::-1]}.values())[::-1]


def _served_links(given: list[Line], network: Network, forbid: tuple[str, ...]) -> Flags:
    """By the given lines that may go on running."""
    lines = [line for line in given if {line.line_id, line.route_id}.isdisjoint(forbid)]
    links = [link for line in lines for run in line.runs for link in network.links_along(run)]
    return np.isin(np.arange(len(network.km)), links)


def _id_from_ends(stops: Path, network: Network) -> str:
    name = f"{network.stop_ids[stops[0]]}-{network.stop_ids[stops[-1]]}"
    # A spreadsheet would read 3-12 as a date.
    return f"L{name}" if name[0].isdigit() else name


def with_local_vehicles(lines: list[Line], given: list[Line], network: Network) -> list[Line]:
    """A new line gets the kind of vehicle that serves most of its links today."""
    today = {
        link: (line.capacity, line.mode)
        for line in sorted(given, key=lambda line: line.capacity)
        for run in line.runs
        for link in network.links_along(run)
    }
    equipped = []
    for line in lines:
        usual = Counter(today[link] for link in network.links_along(line.stops) if link in today)
        capacity, mode = usual.most_common(1)[0][0] if usual else (line.capacity, line.mode)
        back = line.back and replace(line.back, capacity=capacity, mode=mode)
        equipped.append(replace(line, capacity=capacity, mode=mode, back=back))
    return equipped


def _with_distinct_ids(lines: list[Line]) -> list[Line]:
    """Of several lines with one id, the first has it. The id of a given route is taken too."""
    first = {line.line_id: line for line in lines[::-1]}
    first |= {
        line.route_id: line
        for line in lines
        if line.own_minutes and line.route_id and line.route_id not in first
    }
    return [
        line
        if line.numbered or first[line.line_id] is line
        else replace(line, line_id=f"{line.line_id}_", numbered=True)
        for line in lines
    ]


def _named(lines: list[Line], key: str, names: tuple[str, ...]) -> list[Line]:
    """A route's id stands for all its lines."""
    by_name: dict[str, list[Line]] = {}
    for line in lines:
        for name in () if line.numbered else {line.line_id, line.route_id or line.line_id}:
            by_name.setdefault(name, []).append(line)
    remedy = (
        "Name a line or route of the tables lines or pool, a designed line, or on a corridor its two ends."
    )
    faults = [
        Fault(f"lines.{key} names the unknown line {name!r}", did_you_mean(name, by_name) + remedy)
        for name in names
        if name not in by_name
    ]
    if faults:
        raise InputError(*faults)
    return [line for name in names for line in by_name[name]]
