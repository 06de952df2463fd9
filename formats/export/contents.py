"""What several exports take from a plan."""

import pandas as pd

from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.plan import Plan
from transitplan.schemas.tables.patterns import PATTERN_STOPS, PATTERNS
from transitplan.schemas.views.network import line_patterns


def require(plan: Plan, table: str, stage: str) -> None:
    """Refuses a plan without this table, which `stage` makes."""
    if table in plan.tables:
        return
    manifest = plan.manifests.get(stage)
    if manifest is None:
        remedy = f"Run `transitplan {stage}` on it, or `transitplan run`, and export that."
    else:
        remedy = " ".join([f"The stage {stage} made none.", *manifest.notes])
    raise InputError(Fault(f"this export needs the table {table}, which the plan does not have", remedy))


def require_links(plan: Plan) -> None:
    if "links" not in plan.tables:
        problem = "this plan is only an event-activity network, without links or lines"
        raise InputError(Fault(problem, "Its timetable is in the run's Timetable.csv."))


def line_calls(plan: Plan) -> pd.DataFrame:
    """`patterns` joined with `pattern_stops` for the lines as planned, before any short turns."""
    if "lines" not in plan.tables:
        return PATTERNS.frame().merge(PATTERN_STOPS.frame())
    tables = line_patterns(plan.tables, plan.settings)
    return tables["patterns"].merge(tables["pattern_stops"])


def line_summary(plan: Plan) -> pd.DataFrame:
    """A row for each line, measured in the order of its stops, with the list of its `stop_ids`."""
    calls = line_calls(plan).query("direction == 0")
    calls = calls.assign(minutes=calls["run_minutes"] + calls["dwell_minutes"])
    lines = calls.groupby("line_id", sort=False).agg(
        mode=("mode", "first"),
        trips_per_hour=("trips_per_hour", "first"),
        capacity=("capacity", "first"),
        km=("km", "sum"),
        minutes=("minutes", "sum"),
        stop_ids=("stop_id", list),
        route_id=("route_id", "first"),
    )
    both_ways = plan.tables["lines"].query("not one_way")["line_id"] if len(lines) else ()
    lines = lines.assign(one_way=~lines.index.isin(both_ways)).reset_index()
    return lines.drop(columns="route_id") if (lines["route_id"] == lines["line_id"]).all() else lines


def best_known_loads(plan: Plan) -> pd.DataFrame | None:
    """As assigned, or else as planned."""
    return plan.tables.get("segment_loads", plan.tables.get("planned_loads"))


def stop_names(plan: Plan) -> pd.Series:
    """By id, which stands in for a missing name."""
    stops = plan.tables["stops"]
    return stops["name"].fillna(stops["stop_id"]).set_axis(stops["stop_id"])


def one_line(texts: pd.Series) -> pd.Series:
    return texts.astype("str").str.replace(r"\s+", " ", regex=True).str.strip()


def numbering(ids: pd.Series) -> pd.Series:
    """A number for each distinct id: its own, if all are numbers."""
    distinct = ids.drop_duplicates()
    numbers = distinct if distinct.str.fullmatch("[1-9][0-9]{0,8}").all() else range(1, len(distinct) + 1)
    return pd.Series(list(numbers), index=list(distinct), dtype=object).astype("int64")
