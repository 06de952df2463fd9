"""The lines that the scenario does not name: their ends, their ids and their vehicles."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.network import Flags, Network, Path
from transitplan.models.lines.passengers.demand import Demand
from transitplan.models.lines.pool.catalogue import Catalogue
from transitplan.models.lines.pool.generate import Courses, Termini, generate_courses
from transitplan.models.lines.pool.lines import Line
from transitplan.models.solver.program import Floats
from transitplan.schemas.views.network import may_end_line


def new_lines(
    catalogue: Catalogue, given: list[Line], demand: Demand, lines_needed: Floats, deadline: Deadline
) -> list[Line]:
    network, termini = catalogue.network, _termini(catalogue.tables["stops"], given + catalogue.designed())
    courses, served = (
        _courses(catalogue, termini),
        _served_links(given, network, catalogue.settings.lines.forbid),
    )
    drawn = generate_courses(courses, demand, lines_needed, served, deadline)
    return with_local_vehicles(_as_lines(catalogue, courses, termini, drawn), given, network)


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


def _as_lines(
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
