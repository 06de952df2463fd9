"""All the lines that a plan may choose from."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.network import Flags, Network, Path
from transitplan.models.lines.passengers.demand import Demand
from transitplan.models.lines.pool.catalogue import Catalogue
from transitplan.models.lines.pool.lines import Line
from transitplan.models.lines.pool.new_lines import new_lines
from transitplan.models.lines.pool.pairing import round_trips
from transitplan.models.solver.program import Floats
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings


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
        generated = new_lines(catalogue, given, demand, lines_needed, deadline or Deadline())
    offered = _with_distinct_ids(existing + catalogue.pool + generated)
    kept, forbidden = _named(offered, "keep", rules.keep), _named(offered, "forbid", rules.forbid)
    if both := [line for line in kept if line in forbidden]:
        problem = f"line {both[0].line_id!r} is both kept and forbidden, once by the id of its route"
        raise InputError(Fault(problem, "Name the route's lines one by one in lines.keep and lines.forbid."))
    lines = _without_repeats(offered, (len(existing), len(existing) + len(catalogue.pool)), kept, forbidden)
    todays, others = ([line for line in lines if line.is_given == wanted] for wanted in (True, False))
    lines = round_trips(todays, network) + others
    return lines, _must_run(lines, kept)


def _without_repeats(
    offered: list[Line], kind_ends: tuple[int, ...], kept: list[Line], forbidden: list[Line]
) -> list[Line]:
    """Nor does a forbidden course return under another name, or as one direction of a new route."""
    banned = {line.course for line in forbidden}
    lines, must_run = [], set(kept)
    earlier: set[frozenset[Path]] = set()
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


def _with_distinct_ids(lines: list[Line]) -> list[Line]:
    """Of several lines with one id, the first has it. The id of a given route is taken too."""
    first = {line.line_id: line for line in lines[::-1]}
    first = {line.route_id: line for line in lines if line.is_given and line.route_id} | first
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
