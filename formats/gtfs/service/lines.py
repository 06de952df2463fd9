"""Today's service in the window as a periodic plan."""

from collections.abc import Iterator, Mapping
from itertools import chain, count

import numpy as np
import pandas as pd

from transitplan.formats.gtfs.service.folding import is_variant
from transitplan.formats.gtfs.service.patterns import Pattern
from transitplan.schemas.tables.scenario import LINE_STOPS, LINES

# A line that is never further than this from the links' times keeps them, and so follows edits to links.csv.
SAME_TIME_MINUTES = 0.25


def read_lines(
    patterns: list[Pattern], hourly: Mapping[Pattern, float], routes: pd.DataFrame
) -> tuple[dict[str, pd.DataFrame], pd.DataFrame]:
    """`lines` and `line_stops`; and by trip of the feed, the `line_id` and `direction` most like it."""
    by_route: dict[str, list[Pattern]] = {}
    for pattern in sorted(patterns, key=lambda pattern: -hourly.get(pattern, 0)):
        by_route.setdefault(pattern.route_id, []).append(pattern)
    labels = _labels(routes)
    taken, lines, calls = set(labels), [], []
    line_of: dict[str, tuple[str, int]] = {}
    for route, label in labels.items():
        names, placed = _names(label, taken), dict[Pattern, tuple[str, int]]()
        for out, back in _paired([pattern for pattern in by_route[route] if pattern in hourly], hourly):
            line_id = next(names)
            placed |= {out: (line_id, 0)} | ({back: (line_id, 1)} if back else {})
            lines.append((line_id, round(hourly[out], 4), back is None, out.mode, route))
            calls.append(_calls(out, back).assign(line_id=line_id))
        for pattern in by_route[route]:
            place = placed.get(pattern) or _most_like(pattern, placed)
            line_of |= dict.fromkeys(pattern.sources, place or placed.setdefault(pattern, (next(names), 0)))
    rows = pd.DataFrame(lines, columns=["line_id", "trips_per_hour", "one_way", "mode", "route_id"])
    tables = {"lines": LINES.frame(rows), "line_stops": LINE_STOPS.frame(pd.concat(calls, ignore_index=True))}
    return tables, pd.DataFrame.from_dict(line_of, orient="index", columns=["line_id", "direction"])


def _labels(routes: pd.DataFrame) -> pd.Series:
    """The names that passengers know, where they tell the routes apart; else the routes' ids."""
    ids, names = routes.index.to_series(), routes["route_short_name"]
    return names.mask(names.duplicated(keep=False) | names.isin(ids)).fillna(ids)


def _names(label: str, taken: set[str]) -> Iterator[str]:
    further = (f"{label}-{number}" for number in count(2))
    for name in chain([label], (name for name in further if name not in taken)):
        taken.add(name)
        yield name


def _most_like(pattern: Pattern, placed: Mapping[Pattern, tuple[str, int]]) -> tuple[str, int] | None:
    similar = [other for other in placed if is_variant(pattern, other)]
    return placed[max(similar, key=pattern.shared_stops)] if similar else None


def _paired(
    patterns: list[Pattern], hourly: Mapping[Pattern, float]
) -> Iterator[tuple[Pattern, Pattern | None]]:
    """Two directions are one two-way line only where that loses nothing of either."""
    waiting = {pattern.stops: pattern for pattern in patterns}
    while waiting:
        out = waiting.pop(next(iter(waiting)))
        back = waiting.get(out.stops[::-1])
        if back and np.isclose(hourly[out], hourly[back]) and _mirrors(out, back):
            yield out, waiting.pop(back.stops)
        else:
            yield out, None


def _mirrors(out: Pattern, back: Pattern) -> bool:
    same_times = _same(out.minutes, back.minutes[::-1]) or (_keeps_to_links(out) and _keeps_to_links(back))
    same_rules = all(
        np.array_equal(one, other[::-1]) for one, other in zip(_rules(out), _rules(back), strict=True)
    )
    return same_times and same_rules


def _same(minutes: np.ndarray, others: np.ndarray) -> bool:
    return bool((np.abs(np.cumsum(minutes - others)) <= SAME_TIME_MINUTES).all())


def _keeps_to_links(pattern: Pattern) -> bool:
    return _same(pattern.minutes, pattern.link_minutes)


def _rules(pattern: Pattern) -> tuple[np.ndarray, np.ndarray]:
    """Who may board and alight at each stop. Nobody alights at the first or boards at the last anyway."""
    return np.r_[pattern.may_board, True], np.r_[True, pattern.may_alight]


def _calls(out: Pattern, back: Pattern | None) -> pd.DataFrame:
    ways = [out, back] if back else [out]
    skips = np.isnan(out.link_minutes) | (np.isnan(back.link_minutes[::-1]) if back else False)
    may_board, may_alight = _rules(out)
    return pd.DataFrame(
        {
            "sequence": np.arange(len(out.stops)) + 1,
            "stop_id": out.stops,
            "minutes": np.nan if all(map(_keeps_to_links, ways)) else np.r_[np.nan, out.minutes],
            "km": np.r_[np.nan, np.where(skips, out.km, np.nan)],
            "may_board": may_board,
            "may_alight": may_alight,
        }
    )
