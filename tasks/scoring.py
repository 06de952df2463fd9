"""One score for every strategy, from its tables and never from its own objective."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from transitplan.schemas.result import Tables
from transitplan.schemas.score import TRAVEL_PARTS, Score
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.chain import Chain
from transitplan.schemas.store.manifest import Manifest
from transitplan.schemas.views.journeys import journey_figures
from transitplan.schemas.views.network import route_ids

# In order: a later one knows better. Their figures come from independent checks, never from a search.
SERVICE_STAGES = ("lines", "timetable", "short-turn", "day")
SUPPLY = ("cost", "vehicles", "vehicle_hours", "vehicle_km")
ASSIGNED_PARTS = ("wait_minutes", "ride_minutes", "walk_minutes")


def score(chain: Chain, settings: Settings | None = None) -> Score:
    """Given `settings`, trips that a later stage has changed are scored again."""
    manifests = chain.manifests()
    tables = chain.tables({"lines", "journeys", "expected_times", "segment_loads"})
    figures = {
        k: v for stage in SERVICE_STAGES if stage in manifests for k, v in manifests[stage].figures.items()
    }
    if settings and _last_to_write("trips", manifests) not in (None, _last_to_write("journeys", manifests)):
        from transitplan.models.score import score_service  # Loads numba, which most commands can spare.

        scored, again = score_service(chain.tables(), settings)
        tables, figures = tables | scored, figures | again
    routes = route_ids(tables["lines"]).nunique() if "lines" in manifests else None
    loads = tables.get("segment_loads")
    supply: dict[str, Any] = {name: figures.get(name) for name in SUPPLY}
    return Score(
        **supply,
        **_travel(tables, manifests),
        lines=int(figures["routes"]) if "routes" in figures else routes,
        day_vehicles=manifests["blocks"].figures.get("vehicles") if "blocks" in manifests else None,
        assigned_minutes=_mean(tables.get("expected_times"), *ASSIGNED_PARTS),
        peak_load_factor=None if loads is None or loads.empty else loads["load_factor"].max(),
        seconds=sum(manifest.seconds + manifest.start_seconds for manifest in manifests.values()),
    )


def _last_to_write(table: str, manifests: Mapping[str, Manifest]) -> str | None:
    return next((stage for stage in reversed(list(manifests)) if table in manifests[stage].tables), None)


def _travel(tables: Tables, manifests: Mapping[str, Manifest]) -> dict[str, Any]:
    if (journeys := tables.get("journeys")) is None:
        expected = tables.get("expected_times")
        return {
            "measure": "assigned",
            "travel_minutes": _mean(expected, *ASSIGNED_PARTS),
            "wait_minutes": _mean(expected, "wait_minutes"),
            "ride_minutes": _mean(expected, "ride_minutes", "walk_minutes"),
            "walk_minutes": _mean(expected, "walk_minutes"),
            "direct_share": manifests["assign"].figures.get("direct_share")
            if "assign" in manifests
            else None,
        }
    parts = {"travel_minutes": _mean(journeys, *TRAVEL_PARTS)} | {p: _mean(journeys, p) for p in TRAVEL_PARTS}
    if _last_to_write("trips", manifests) is None:
        direct = journeys.assign(direct=journeys["transfers"] == 0)
        return {"measure": "periodic", "direct_share": _mean(direct, "direct"), **parts}
    figures = journey_figures(journeys)
    shares = {name: figures.get(name) for name in ("direct_share", "capped_share")}
    return {"measure": "trips", "walk_minutes": figures.get("mean_walk_minutes"), **parts, **shares}


def _mean(pairs: pd.DataFrame | None, *columns: str) -> float | None:
    """The sum of the columns, for the mean passenger."""
    if pairs is None or not pairs["passengers"].sum():
        return None
    return float(pairs[list(columns)].sum(axis=1) @ pairs["passengers"] / pairs["passengers"].sum())
