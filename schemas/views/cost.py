"""The one cost of a service: a fixed cost for each route, and a price for each km that its vehicles run."""

import pandas as pd

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import LINES
from transitplan.schemas.views.network import line_patterns, route_ids

PRICES = ["fixed_cost", "per_km"]
# `lines.cost_per_km` pays for a km there and back.
DIRECTIONS = 2
# So that a pool line without length keeps its price.
LEAST_KM = 1e-9


def service_cost(running: pd.DataFrame, tables: Tables, settings: Settings) -> float:
    """`running` has `line_id`, `route_id`, and the `trips` and `km` run in one planning period.

    A trip is one way. A line may have several rows.
    """
    prices = line_prices(running["line_id"], tables, settings)
    km = running["km"].clip(lower=LEAST_KM * running["trips"])
    return float(prices["fixed_cost"].groupby(route_ids(running)).max().sum() + prices["per_km"] @ km)


def pattern_cost(tables: Tables, settings: Settings) -> float:
    """Of `patterns` that run exactly at their frequencies."""
    patterns = tables["patterns"]
    trips = patterns["trips_per_hour"] * settings.period_minutes / 60
    km = patterns["pattern_id"].map(tables["pattern_stops"].groupby("pattern_id")["km"].sum()).astype(float)
    return service_cost(patterns.assign(trips=trips, km=trips * km), tables, settings)


def line_prices(line_ids: pd.Series, tables: Tables, settings: Settings) -> pd.DataFrame:
    """Beside a pool, a line costs what the pool line on its course does, or else the pool's average."""
    usual = {"fixed_cost": settings.lines.fixed_cost, "per_km": settings.lines.cost_per_km / DIRECTIONS}
    if not len(tables.get("pool", ())):
        return pd.DataFrame(usual, index=line_ids.index)
    offered = {
        "lines": LINES.frame(tables["pool"].assign(trips_per_hour=1)),
        "line_stops": tables["pool_stops"],
    }
    pool = tables["pool"].join(_courses({**tables, **offered}, settings), on="line_id")
    pool = pool.fillna({"fixed_cost": usual["fixed_cost"], "trip_cost": usual["per_km"] * pool["km"]})
    average = {"fixed_cost": pool["fixed_cost"].mean(), "per_km": pool["trip_cost"].sum() / pool["km"].sum()}
    if "lines" not in tables:
        return pd.DataFrame(average, index=line_ids.index)
    alike = _courses(tables, settings)["course"].rename_axis("own_id").reset_index().merge(pool)
    alike = alike.assign(other=alike["own_id"] != alike["line_id"], per_km=alike["trip_cost"] / alike["km"])
    matches = alike.sort_values(["other", "trip_cost"]).drop_duplicates("own_id").set_index("own_id")
    return matches[PRICES].reindex(line_ids).set_axis(line_ids.index).fillna(average)


def _courses(tables: Tables, settings: Settings) -> pd.DataFrame:
    """By line: the set of its directions' stops, and the `km` of one trip in each."""
    made = line_patterns(tables, settings)
    runs = made["pattern_stops"].groupby("pattern_id").agg(stops=("stop_id", tuple), km=("km", "sum"))
    runs = made["patterns"].join(runs.assign(km=runs["km"].clip(lower=LEAST_KM)), on="pattern_id")
    return runs.groupby("line_id").agg(course=("stops", frozenset), km=("km", "sum"))
