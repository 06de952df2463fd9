"""Distances between stops, on the globe because a feed may span a country."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from transitplan.schemas.views.geometry import KM_PER_DEGREE, km_per_degree

EARTH_RADIUS_KM = KM_PER_DEGREE * 180 / np.pi


def km_between(stops: pd.DataFrame, first: pd.Series, second: pd.Series) -> np.ndarray:
    """As the crow flies, for ids in the index of `stops`; NaN where a place is unknown."""
    points = np.vstack([_points(stops), np.full(3, np.nan)])
    chord = np.linalg.norm(
        points[stops.index.get_indexer(first)] - points[stops.index.get_indexer(second)], axis=1
    )
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / (2 * EARTH_RADIUS_KM), 1))


def neighbours(stops: pd.DataFrame, within_km: float, most: int) -> pd.DataFrame:
    """`from_stop`, `to_stop`: each stop with its nearest others, in both directions."""
    placed = stops.dropna(subset=["lat", "lon"])
    points = _points(placed)
    _, nearest = KDTree(points).query(points, k=most + 1, distance_upper_bound=within_km)
    own = np.arange(len(placed))[:, None]
    found = (nearest < len(placed)) & (nearest != own)
    first, second = placed.index[np.nonzero(found)[0]], placed.index[nearest[found]]
    return pd.DataFrame(
        {"from_stop": first.append(second), "to_stop": second.append(first)}
    ).drop_duplicates()


def pairs_within(stops: pd.DataFrame, km: float) -> pd.DataFrame:
    """`from_stop`, `to_stop`: all stops that lie so near each other, in both directions."""
    placed = stops.dropna(subset=["lat", "lon"])
    pairs = KDTree(_points(placed)).query_pairs(km, output_type="ndarray")
    first, second = np.unique(np.vstack([pairs, pairs[:, ::-1]]), axis=0).T
    return pd.DataFrame({"from_stop": placed.index[first], "to_stop": placed.index[second]})


def projections(places: np.ndarray, course: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each place and each stretch of a course: the km between them, and the share of it to that point.

    Both are rows of longitude and latitude, and lie in one region.
    """
    scale = km_per_degree(course[0, 1])
    stretches, offsets = np.diff(course, axis=0) * scale, (places[:, None] - course[:-1]) * scale
    squares = np.maximum((stretches**2).sum(axis=1), np.finfo(float).tiny)
    shares = np.clip((offsets * stretches).sum(axis=2) / squares, 0, 1)
    return np.linalg.norm(offsets - shares[..., None] * stretches, axis=2), shares


def _points(stops: pd.DataFrame) -> np.ndarray:
    lat, lon = np.radians(stops[["lat", "lon"]].to_numpy(float)).T
    return EARTH_RADIUS_KM * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )
