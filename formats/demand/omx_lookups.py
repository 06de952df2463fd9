"""Which of an OMX file's lookups name the rows and the columns."""

from typing import NamedTuple

from transitplan.formats.demand import words
from transitplan.formats.demand.matching import Matcher
from transitplan.formats.demand.orientation import AXES, COLUMNS, ROWS, Clue
from transitplan.formats.demand.source import Reading
from transitplan.formats.demand.words import ends_named, says, words_of
from transitplan.formats.tabular.grid import header_key
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.views.demand import PAIR

CHOOSE = "Name the lookups with --columns origin=NAME,destination=NAME"


class Lookup(NamedTuple):
    name: str
    labels: list[str]
    dimension: int | None
    """0 for the rows and 1 for the columns, where the file says so."""

    @property
    def end(self) -> str | None:
        return ends[0] if len(ends := ends_named(self.name)) == 1 else None


def label_axes(
    lookups: list[Lookup], shape: tuple[int, int], matcher: Matcher, reading: Reading
) -> tuple[list[str], list[str], list[Clue]]:
    """The labels of the rows and of the columns, and what the lookups' names say that the rows are."""
    file = str(reading.source.path)
    tied = [lookup._replace(dimension=_dimension(lookup, shape)) for lookup in lookups]
    given = {end: _named(tied, name, file) for end, name in reading.source.columns.items() if end in PAIR}
    ends = list(given.items()) or [(lookup.end, lookup) for lookup in tied if lookup.end]
    clues = [
        Clue(lookup.name, (end == "destination") == (lookup.dimension == 0))
        for end, lookup in ends
        if lookup.dimension is not None
    ]
    asked = reading.source.rows_are_destinations
    is_turned = any(clue.rows_are_destinations for clue in clues) if asked is None else asked
    chosen = []
    for axis, end in enumerate(PAIR[::-1] if is_turned else PAIR):
        fitting = [
            each for each in tied if len(each.labels) == shape[axis] and each.dimension in (None, axis)
        ]
        if end in given and len(given[end].labels) == shape[axis]:
            fitting = [given[end]]
        elif len({lookup.end for lookup in tied} - {None}) > 1:
            fitting = [lookup for lookup in fitting if lookup.dimension == axis or lookup.end in (None, end)]
        chosen.append(_best(fitting, axis, tied, matcher, reading))
    reading.notes.append(
        f"{file}: the rows are named by {chosen[0].name!r}, the columns by {chosen[1].name!r}."
    )
    return chosen[0].labels, chosen[1].labels, clues


def _dimension(lookup: Lookup, shape: tuple[int, int]) -> int | None:
    """By its attribute DIM, by its length, or by a name such as `rows`."""
    if lookup.dimension is not None:
        return lookup.dimension
    if shape[0] != shape[1]:
        return shape.index(len(lookup.labels))
    named = (AXES.get(word.removesuffix("names").removesuffix("id")) for word in words_of(lookup.name))
    return next(([ROWS, COLUMNS].index(axis) for axis in named if axis), None)


def _named(lookups: list[Lookup], name: str, file: str) -> Lookup:
    for lookup in lookups:
        if header_key(lookup.name) == header_key(name):
            return lookup
    raise InputError(Fault(f"no lookup {name!r} fits the matrix", f"{CHOOSE}: {_names(lookups)}.", file))


def _best(
    fitting: list[Lookup], axis: int, every: list[Lookup], matcher: Matcher, reading: Reading
) -> Lookup:
    """The one that knows most of our places. Two that both know them, but differently, are a guess."""
    file, what = str(reading.source.path), (ROWS, COLUMNS)[axis]
    if not fitting:
        remedy = f"{CHOOSE}: {_names(every)}." if every else "Add one with the stops' ids."
        problem = f"the matrix has no lookup for its {what}, and stops are never matched by position"
        raise InputError(Fault(problem, remedy, file))
    places = {each.name: list(map(matcher.match(each.labels)[0].get, each.labels)) for each in fitting}
    known = {name: len(set(found) - {None}) for name, found in places.items()}
    rivals = [lookup for lookup in fitting if 2 * known[lookup.name] > max(known.values())] or fitting
    rivals = [lookup for lookup in rivals if lookup.dimension == axis] or rivals
    kind = words.ZONE if reading.source.zones else words.STOP | {"gtfs"}
    rivals = [lookup for lookup in rivals if says(lookup.name, kind)] or rivals
    best = max(rivals, key=lambda lookup: (known[lookup.name], len(set(lookup.labels))))
    for rival in rivals:
        if any(a and b and a != b for a, b in zip(places[best.name], places[rival.name], strict=True)):
            problem = f"both {best.name!r} and {rival.name!r} could name the {what}, and they differ"
            raise InputError(Fault(problem, f"{CHOOSE}.", file))
    return best


def _names(lookups: list[Lookup]) -> str:
    return ", ".join(lookup.name for lookup in lookups) or "it has none"
