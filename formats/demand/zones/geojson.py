"""The features of a GeoJSON file, as a table of their properties and centroids."""

import json
from typing import Any

import numpy as np
import pandas as pd

from transitplan.formats.tabular.grid import Grid, cells_of, tidy
from transitplan.schemas.errors import Fault, InputError

# Under headers that no property has.
CENTROID = {"lon": "longitude of the centroid", "lat": "latitude of the centroid"}
REMEDY = "Export the zones as GeoJSON points or polygons, in WGS 84 (EPSG:4326)."


def geojson_grid(text: str, file: str) -> Grid:
    """A row for each feature, numbered from 1, below a header in row 0."""
    try:
        content = json.loads(text)
        features = [content] if content["type"] == "Feature" else list(content["features"])
    except json.JSONDecodeError as error:
        raise InputError(Fault(f"this is not valid JSON ({error.msg})", REMEDY, file, error.lineno)) from None
    except (KeyError, TypeError, RecursionError):
        raise InputError(Fault("this is not a collection of GeoJSON features", REMEDY, file)) from None
    records = pd.DataFrame(
        [_record(feature, number, file) for number, feature in enumerate(features, start=1)]
    )
    cells = tidy(cells_of([list(records.columns), *records.to_numpy().tolist()], file))
    return Grid(cells, file, points_are_decimal=True).moved_down(-1)


def _record(feature: Any, number: int, file: str) -> dict[str, str]:
    try:
        lon, lat = _centroid(feature["geometry"])
        properties = {"id": feature.get("id")} | (feature.get("properties") or {})
    except (KeyError, TypeError, ValueError, IndexError, AttributeError):
        raise InputError(Fault(f"feature {number} is neither a point nor a polygon", REMEDY, file)) from None
    given = {name: str(value) for name, value in properties.items() if isinstance(value, str | int | float)}
    whole = {name: f"{value:.15g}" for name, value in properties.items() if isinstance(value, float)}
    return given | whole | {CENTROID["lon"]: f"{lon:.6f}", CENTROID["lat"]: f"{lat:.6f}"}


def _centroid(geometry: Any) -> np.ndarray:
    kind, coordinates = geometry["type"], geometry["coordinates"]
    if kind in ("Point", "MultiPoint"):
        return np.atleast_2d(np.array(coordinates, float))[:, :2].mean(axis=0)
    polygons = {"Polygon": [coordinates], "MultiPolygon": coordinates}[kind]
    rings = [
        (np.array(ring, float)[:, :2], place > 0) for each in polygons for place, ring in enumerate(each)
    ]
    centres, areas = zip(*(_of_ring(points, is_hole) for points, is_hole in rings), strict=True)
    return np.average(centres, axis=0, weights=areas) if sum(areas) > 0 else centres[0]


def _of_ring(points: np.ndarray, is_hole: bool) -> tuple[np.ndarray, float]:
    """Its centroid and its area, by the shoelace formula. Files wind their rings either way."""
    here = points - points[0]
    following = np.roll(here, -1, axis=0)
    cross = here[:, 0] * following[:, 1] - following[:, 0] * here[:, 1]
    if not cross.sum():
        return points.mean(axis=0), 0.0
    centre = points[0] + cross @ (here + following) / (3 * cross.sum())
    return centre, abs(cross.sum()) / (-2 if is_hole else 2)
