"""The rule that at a junction, trains take only the turns that one of today's lines takes.

Links say nothing of how tracks meet: two lines that share a station may only cross there.
"""

from collections import defaultdict
from itertools import pairwise, permutations

from transitplan.models.blocks.spans import ON_TRACKS
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings

Turn = tuple[str, str, str]
PLAIN_TRACK = 2  # neighbours of a stop that is no junction


def barred_turns(tables: Tables, settings: Settings) -> set[Turn]:
    """Three stops in a row. A turn that is taken is open both ways, and so is any onto a bus's street."""
    if settings.lines.through_running or settings.lines.model == "routes" or "line_stops" not in tables:
        return set()
    is_train = tables["lines"].set_index("line_id")["mode"].fillna(settings.default_mode).isin(ON_TRACKS)
    if not is_train.any():
        return set()
    tracks, streets, taken = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set), set[Turn]()
    for line_id, out in tables["line_stops"].sort_values("sequence").groupby("line_id")["stop_id"]:
        stops = [*out, *out.iloc[1:2]] if out.iloc[0] == out.iloc[-1] else [*out]
        for run in (stops, stops[::-1]):
            taken.update(zip(run, run[1:], run[2:], strict=False))
            for stop, onward in pairwise(run):
                (tracks if is_train[line_id] else streets)[stop].add(onward)
    junctions = {stop: near - streets[stop] for stop, near in tracks.items() if len(near) > PLAIN_TRACK}
    return {(a, stop, b) for stop, near in junctions.items() for a, b in permutations(near, 2)} - taken
