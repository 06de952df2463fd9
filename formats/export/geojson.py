"""A plan's stops, links and lines as one GeoJSON file."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from transitplan.formats.export.contents import best_known_loads, line_summary, require_links
from transitplan.formats.export.positions import DEGREES, positions
from transitplan.schemas.plan import Plan
from transitplan.schemas.views.network import ENDS, directed_links, link_km


def write(plan: Plan, path: Path) -> tuple[str, ...]:
    """Each feature's property `feature` says whether it is a stop, a link or a line."""
    require_links(plan)
    places, notes = positions(plan)
    point = dict(zip(places.index, places[DEGREES].to_numpy().tolist(), strict=True))
    stops, links, lines = plan.tables["stops"], _loaded_links(plan), line_summary(plan)
    features = [
        *_features("link", links, "LineString", [[point[a], point[b]] for a, b in links[ENDS].to_numpy()]),
        *_features("line", lines, "LineString", [[point[at] for at in ids] for ids in lines["stop_ids"]]),
        *_features("stop", stops.drop(columns=DEGREES), "Point", [point[at] for at in stops["stop_id"]]),
    ]
    collection = {"type": "FeatureCollection", "features": features}
    path.write_text(json.dumps(collection, ensure_ascii=False), encoding="utf-8")
    return notes


def _loaded_links(plan: Plan) -> pd.DataFrame:
    """By direction, with the assigned loads or else the planned ones."""
    links = directed_links(plan.tables["links"])
    links = links.assign(km=link_km(links, plan.settings))[[*ENDS, "mode", "minutes", "km", "build_cost"]]
    loads = best_known_loads(plan)
    if loads is None:
        return links
    totals = loads.assign(mode="transit").groupby([*ENDS, "mode"])[["passengers", "capacity"]].sum()
    return links.join(totals, on=[*ENDS, "mode"])


def _features(kind: str, rows: pd.DataFrame, shape: str, coordinates: list[Any]) -> list[dict[str, Any]]:
    properties = json.loads(rows.dropna(axis=1, how="all").to_json(orient="records"))
    return [
        {
            "type": "Feature",
            "geometry": {"type": shape, "coordinates": at},
            "properties": {"feature": kind, **own},
        }
        for own, at in zip(properties, coordinates, strict=True)
    ]
