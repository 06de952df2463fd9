"""All the lines that a plan may choose from."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from transitplan.models.lines.demand import Demand
from transitplan.models.lines.generate import Courses, generate_courses
from transitplan.models.lines.named import designed_lines, given_lines, plain_line, pool_lines
from transitplan.models.lines.network import Flags, Network, Path
from transitplan.models.lines.pool import Line
from transitplan.models.solver.program import Floats
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.network import may_end_line
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings


def candidate_lines(
    tables: Tables, network: Network, demand: Demand, lines_needed: Floats, settings: Settings
) -> tuple[list[Line], Flags]:
    """The lines that are not forbidden, and which of them must run."""
    given = given_lines(tables, network, settings)
    existing = given + designed_lines(tables, network, settings)
    new = pool_lines(tables, network, settings)
    if not new:
        courses = Courses(network, *_ends(tables["stops"], existing), settings)
        cells = (demand.passengers, (demand.origin, demand.destination))
        matrix = sparse.csr_array(cells, shape=(network.node_count, network.node_count))
        paths = generate_courses(courses, matrix[courses.ends][:, courses.ends].toarray(), lines_needed)
        new = _with_local_vehicles([_new_line(stops, network, settings) for stops in paths], given, network)
    offered = _with_distinct_ids(existing + new)
    kept, forbidden = (_named(offered, key, getattr(settings.lines, key)) for key in ("keep", "forbid"))
    banned, taken = {line.course for line in forbidden}, {line.course for line in existing}
    repeats = {line.line_id for line in offered[len(existing) :] if line.course in taken}
    wanted = {line.line_id for line in kept}
    lines = [
        line
        for line in offered
        if line.line_id in wanted or not (line.course in banned or line.line_id in repeats)
    ]
    return lines, np.array([line.line_id in wanted for line in lines], bool)


def _ends(stops: pd.DataFrame, existing: list[Line]) -> tuple[Flags, Flags]:
    """The terminals, and all stops where a line may end."""
    may_end = may_end_line(stops).to_numpy(copy=True)
    terminal = (stops["kind"] == "terminal").to_numpy(copy=True)
    if not terminal.any():
        terminal = may_end.copy()
    terminal[[line.stops[end] for line in existing for end in (0, -1)]] = True
    return terminal, may_end | terminal


def _new_line(stops: Path, network: Network, settings: Settings) -> Line:
    name = f"{network.stop_ids[stops[0]]}-{network.stop_ids[stops[-1]]}"
    # A spreadsheet would read 3-12 as a date.
    line_id = f"L{name}" if name[0].isdigit() else name
    return plain_line(line_id, stops, not network.runs_both_ways(stops), network, settings)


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
    distinct: dict[str, Line] = {}
    for line in lines:
        line_id, variant = line.line_id, 1
        while line_id in distinct:
            variant += 1
            line_id = f"{line.line_id}_{variant}"
        distinct[line_id] = line if variant == 1 else replace(line, line_id=line_id)
    return list(distinct.values())


def _named(lines: list[Line], key: str, line_ids: tuple[str, ...]) -> list[Line]:
    by_id = {line.line_id: line for line in lines}
    remedy = "Use the id of a given, designed, pool or generated line."
    faults = [
        Fault(f"lines.{key} names the unknown line {line_id!r}", did_you_mean(line_id, by_id) + remedy)
        for line_id in line_ids
        if line_id not in by_id
    ]
    if faults:
        raise InputError(*faults)
    return [by_id[line_id] for line_id in line_ids]
