"""Views of the stops, links and lines that every stage needs."""

import numpy as np
import pandas as pd

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.patterns import PATTERN_STOPS, PATTERNS
from transitplan.schemas.tables.scenario import LINE_STOPS
from transitplan.schemas.views.geometry import plane_km
from transitplan.schemas.views.paths import LinkGraph

ENDS = ["from_stop", "to_stop"]
ROAD_PER_STRAIGHT_KM = 1.3
FAR_AROUND = 2  # times the straight line


def directed_links(links: pd.DataFrame, mode: str | None = None) -> pd.DataFrame:
    """A row for each direction and mode. One written for the direction wins, then the faster."""
    chosen = links if mode is None else links[links["mode"] == mode]
    reversed_rows = chosen[~chosen["one_way"]].rename(
        columns={"from_stop": "to_stop", "to_stop": "from_stop"}
    )
    both = pd.concat([part.sort_values("minutes", kind="stable") for part in (chosen, reversed_rows)])
    return both.drop_duplicates([*ENDS, "mode"]).reset_index(drop=True)


def link_km(links: pd.DataFrame, settings: Settings) -> pd.Series:
    return links["km"].fillna(links["minutes"] * settings.vehicle.speed_kmh / 60)


def may_end_line(stops: pd.DataFrame) -> pd.Series:
    """Where no stop is marked as a terminal or turn, a line may end at any but a zone."""
    marked = stops["kind"].isin(["terminal", "turn"])
    return marked if marked.any() else stops["kind"] != "zone"


def pattern_id(line_id: str, direction: int) -> str:
    """The id of a line's all-stop, full-length pattern."""
    return f"{line_id}:{direction}"


def route_ids(rows: pd.DataFrame) -> pd.Series:
    """Of lines, patterns or trips: a line without a route is a route of its own."""
    return rows["route_id"].fillna(rows["line_id"]) if "route_id" in rows else rows["line_id"]


def line_patterns(tables: Tables, settings: Settings) -> dict[str, pd.DataFrame]:
    """`patterns` and `pattern_stops` for the `lines`, at their least running and dwell times."""
    lines = tables["lines"]
    patterns = pd.concat([lines.assign(direction=0), lines[~lines["one_way"]].assign(direction=1)])
    patterns = patterns.sort_index(kind="stable").reset_index(drop=True)
    patterns = patterns.assign(
        pattern_id=list(map(pattern_id, patterns["line_id"], patterns["direction"])),
        capacity=patterns["capacity"].fillna(settings.vehicle.capacity),
        mode=patterns["mode"].fillna(settings.default_mode),
        route_id=route_ids(patterns),
    )
    calls = _calls(patterns, LINE_STOPS.frame(tables["line_stops"]).reset_index(drop=True))
    first = calls["from_stop"].isna()
    hops = hop_lengths(calls[~first], tables, settings).reindex(calls.index, fill_value=0)
    factors = calls["line_id"].map(dict(settings.lines.running_time_factors)).astype(float).fillna(1)
    dwell = calls["stop_id"].map(tables["stops"].set_index("stop_id")["dwell_minutes"])
    at_an_end = first | ~calls["pattern_id"].duplicated(keep="last")
    # Where a line only sets down at the end of its way out, it picks up on its way back.
    turned = at_an_end & (calls["direction"] == 1)
    calls = calls.assign(
        run_minutes=hops["minutes"] * factors,
        dwell_minutes=dwell.fillna(settings.route.dwell_minutes[0]).mask(at_an_end, 0),
        km=hops["km"],
        may_board=calls["may_board"].mask(turned, calls["may_alight"]),
        may_alight=calls["may_alight"].mask(turned, calls["may_board"]),
    )
    return {"patterns": PATTERNS.frame(patterns), "pattern_stops": PATTERN_STOPS.frame(calls)}


def hop_lengths(hops: pd.DataFrame, tables: Tables, settings: Settings) -> pd.DataFrame:
    """`minutes` and `km` from each `from_stop` to its `to_stop`. A hop's own values come first.

    A hop that is no link passes stops on the quickest way over the links, without standing at them.
    """
    links = directed_links(tables["links"], "transit")
    lengths = links.assign(km=link_km(links, settings)).set_index(ENDS)[["minutes", "km"]]
    unlinked = hops.loc[~pd.MultiIndex.from_frame(hops[ENDS]).isin(lengths.index), ENDS].drop_duplicates()
    if len(unlinked):
        lengths = pd.concat([lengths, _past_stops(unlinked, lengths, tables["stops"])])
    found = hops[ENDS].join(lengths, on=ENDS)
    known = hops.reindex(columns=["minutes", "km"]).fillna(found[["minutes", "km"]])
    return known.assign(km=link_km(known, settings).fillna(0))


def _past_stops(hops: pd.DataFrame, lengths: pd.DataFrame, stops: pd.DataFrame) -> pd.DataFrame:
    """Where the links lead far around, or nowhere, the hop has a road of its own."""
    paths = LinkGraph(stops, lengths.reset_index()).paths(hops["from_stop"], hops["to_stop"])
    of_link = dict(zip(lengths.index, lengths.to_numpy(), strict=True))
    minutes, km = np.array([sum(map(of_link.__getitem__, path), np.zeros(2)) for path in paths]).T
    places = plane_km(stops).set_axis(stops["stop_id"])
    starts, ends = (places.reindex(hops[end]).to_numpy(float) for end in ENDS)
    straight = np.linalg.norm(starts - ends, axis=1)
    no_way = np.array([not path for path in paths])
    km = np.where(no_way | (km > FAR_AROUND * straight), ROAD_PER_STRAIGHT_KM * straight, km)
    found = {"minutes": np.where(no_way, np.nan, minutes), "km": km}
    return pd.DataFrame(found, index=pd.MultiIndex.from_frame(hops))


def _calls(patterns: pd.DataFrame, line_stops: pd.DataFrame) -> pd.DataFrame:
    ordered = line_stops.sort_values(["line_id", "sequence"])
    own = ordered.columns.intersection(["minutes", "km"])
    ordered = ordered.join(ordered.groupby("line_id")[own].shift(-1).add_suffix("_back"))
    calls = patterns[["pattern_id", "line_id", "direction"]].reset_index(names="place").merge(ordered)
    backwards = calls["direction"] == 1
    calls = calls.assign(
        **{name: calls[name].mask(backwards, calls[f"{name}_back"]) for name in own},
        sequence=np.where(backwards, -calls["sequence"], calls["sequence"]),
    ).sort_values(["place", "sequence"], ignore_index=True)
    by_pattern = calls.groupby("pattern_id")
    return calls.assign(
        sequence=by_pattern.cumcount() + 1, from_stop=by_pattern["stop_id"].shift(), to_stop=calls["stop_id"]
    )
