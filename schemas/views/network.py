"""Views of the stops, links and lines that every stage needs."""

import numpy as np
import pandas as pd

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.patterns import PATTERN_STOPS, PATTERNS

ENDS = ["from_stop", "to_stop"]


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


def line_patterns(tables: Tables, settings: Settings) -> dict[str, pd.DataFrame]:
    """`patterns` and `pattern_stops` for the `lines`, at their least running and dwell times."""
    lines = tables["lines"]
    patterns = pd.concat([lines.assign(direction=0), lines[~lines["one_way"]].assign(direction=1)])
    patterns = patterns.sort_index(kind="stable").reset_index(drop=True)
    patterns = patterns.assign(
        pattern_id=list(map(pattern_id, patterns["line_id"], patterns["direction"])),
        capacity=patterns["capacity"].fillna(settings.vehicle.capacity),
        mode=patterns["mode"].fillna(settings.default_mode),
    )
    calls = _calls(patterns, tables["line_stops"])
    links = directed_links(tables["links"], "transit")
    links = links.assign(km=link_km(links, settings)).rename(columns={"minutes": "link_minutes"})
    calls = calls.merge(links[[*ENDS, "link_minutes", "km"]], how="left", on=ENDS)
    dwell = calls["stop_id"].map(tables["stops"].set_index("stop_id")["dwell_minutes"])
    at_an_end = calls["from_stop"].isna() | ~calls["pattern_id"].duplicated(keep="last")
    calls = calls.assign(
        run_minutes=calls["minutes"].fillna(calls["link_minutes"]).where(calls["from_stop"].notna(), 0),
        dwell_minutes=dwell.fillna(settings.route.dwell_minutes[0]).mask(at_an_end, 0),
        km=calls["km"].fillna(0),
    )
    return {"patterns": PATTERNS.frame(patterns), "pattern_stops": PATTERN_STOPS.frame(calls)}


def _calls(patterns: pd.DataFrame, line_stops: pd.DataFrame) -> pd.DataFrame:
    ordered = line_stops.sort_values(["line_id", "sequence"])
    ordered = ordered.assign(minutes_back=ordered.groupby("line_id")["minutes"].shift(-1))
    calls = patterns[["pattern_id", "line_id", "direction"]].reset_index(names="place").merge(ordered)
    backwards = calls["direction"] == 1
    calls = calls.assign(
        minutes=calls["minutes"].mask(backwards, calls["minutes_back"]),
        sequence=np.where(backwards, -calls["sequence"], calls["sequence"]),
    ).sort_values(["place", "sequence"], ignore_index=True)
    by_pattern = calls.groupby("pattern_id")
    return calls.assign(
        sequence=by_pattern.cumcount() + 1, from_stop=by_pattern["stop_id"].shift(), to_stop=calls["stop_id"]
    )
