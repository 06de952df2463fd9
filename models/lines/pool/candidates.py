"""All the lines that a plan may choose from."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from transitplan.models.lines.demand import Demand
from transitplan.models.lines.network import Flags, Network, Path
from transitplan.models.lines.pool.catalogue import Catalogue
from transitplan.models.lines.pool.generate import Courses, Termini, generate_courses
from transitplan.models.lines.pool.lines import Line
from transitplan.models.solver.program import Floats
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import may_end_line


def candidate_lines(
    tables: Tables, network: Network, demand: Demand, lines_needed: Floats, settings: Settings
) -> tuple[list[Line], Flags]:
    """The lines that are not forbidden and do not repeat an earlier kind, and which of them must run."""
    catalogue, rules = Catalogue(tables, network, settings), settings.lines
    given = catalogue.given()
    existing, generated = given + catalogue.designed(), []
    if not catalogue.pool or (rules.extend_pool and rules.model != "cost"):
        termini = _termini(tables["stops"], existing)
        generated = _with_local_vehicles(_generated(catalogue, termini, demand, lines_needed), given, network)
    offered = _with_distinct_ids(existing + catalogue.pool + generated)
    kept, forbidden = _named(offered, "keep", rules.keep), _named(offered, "forbid", rules.forbid)
    lines, excluded = [], {line.course for line in forbidden}
    for first, end in pairwise((0, len(existing), len(existing) + len(catalogue.pool), len(offered))):
        group = offered[first:end]
        lines += [line for line in group if line in kept or line.course not in excluded]
        excluded |= {line.course for line in group}
    return lines, np.array([line in kept for line in lines], bool)


def _termini(stops: pd.DataFrame, existing: list[Line]) -> Termini:
    may_end = may_end_line(stops).to_numpy(copy=True)
    terminal = (stops["kind"] == "terminal").to_numpy(copy=True)
    if not terminal.any():
        terminal = may_end.copy()
    terminal[[line.stops[end] for line in existing for end in (0, -1)]] = True
    return Termini(terminal, may_end | terminal)


def _generated(catalogue: Catalogue, termini: Termini, demand: Demand, needed: Floats) -> list[Line]:
    """Trains stay on their designed line unless they may run through. Others may end where they meet it."""
    network, settings, designed = catalogue.network, catalogue.settings, catalogue.designed()
    free = np.ones(len(network.km), bool)
    if not settings.lines.through_running:
        free[[link for line in designed for run in line.runs for link in network.links_along(run)]] = False
    on_track = np.isin(np.arange(len(termini.may_end)), network.links.tail[~free])
    courses = Courses(network, free, termini._replace(may_end=termini.may_end | on_track), settings)
    lines = [
        replace(catalogue.line(f"{line.line_id}-short", stops), numbered=True)
        for line in designed
        for stops in filter(courses.acceptable, termini.stretches(line.stops))
    ]
    for stops in generate_courses(courses, demand, needed):
        line_id = _id_from_ends(stops, network) if courses.complete else "L"
        lines.append(replace(catalogue.line(line_id, stops), numbered=not courses.complete))
    return list({line.course: line for line in lines[::-1]}.values())[::-1]


def _id_from_ends(stops: Path, network: Network) -> str:
    name = f"{network.stop_ids[stops[0]]}-{network.stop_ids[stops[-1]]}"
    # A spreadsheet would read 3-12 as a date.
    return f"L{name}" if name[0].isdigit() else name


def _with_local_vehicles(lines: list[Line], given: list[Line], network: Network) -> list[Line]:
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
        equipped.append(replace(line, capacity=capacity, mode=mode))
    return equipped


def _with_distinct_ids(lines: list[Line]) -> list[Line]:
    """Of several lines with one id, the first has it."""
    first = {line.line_id: line for line in lines[::-1]}
    return [
        line
        if line.numbered or first[line.line_id] is line
        else replace(line, line_id=f"{line.line_id}_", numbered=True)
        for line in lines
    ]


def _named(lines: list[Line], key: str, line_ids: tuple[str, ...]) -> list[Line]:
    by_id = {line.line_id: line for line in lines if not line.numbered}
    remedy = "Name a line of the tables lines or pool, a designed line, or on a corridor its two ends."
    faults = [
        Fault(f"lines.{key} names the unknown line {line_id!r}", did_you_mean(line_id, by_id) + remedy)
        for line_id in line_ids
        if line_id not in by_id
    ]
    if faults:
        raise InputError(*faults)
    return [by_id[line_id] for line_id in line_ids]
