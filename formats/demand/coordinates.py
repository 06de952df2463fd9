"""Places that a file gives by latitude and longitude, and the stops near them."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from transitplan.formats.demand import words
from transitplan.formats.demand.rows.headed import Headed
from transitplan.formats.demand.words import says, says_only
from transitplan.schemas.tables.scenario import STOPS
from transitplan.schemas.views.geometry import km_per_degree

LAT, LON = (column for column in STOPS.columns if column.name in ("lat", "lon"))
OF_A_COORDINATE = words.PLACE | frozenset(
    ["coord", "coordinate", "wgs", "84", "deg", "degrees", "gps", "center"]
)
OF_A_COORDINATE |= words.BOARDING | frozenset(["centre", "intpt"])
UNKNOWN = r"(?i)#?n/?a|nan|null|none|-"
PLANE = frozenset(["x", "y", "xcoord", "ycoord"])


def find_coordinates(table: Headed) -> None:
    """Takes the roles `lat` and `lon`. An x and a y serve if they are degrees."""
    for role, names in (("lat", words.LATITUDE), ("lon", words.LONGITUDE)):
        named = [
            name for name in table.unread if says(name, names) and says_only(name, names | OF_A_COORDINATE)
        ]
        in_degrees = [name for name in named if not says(name, PLANE) or table.share(name, _is_degrees) > 0.5]
        table.guess(role, sorted(in_degrees, key=lambda name: says(name, PLANE)))
    if not (table.has("lat") and table.has("lon")):
        table.columns |= {"lat": None, "lon": None}
    for role in filter(table.has, ("lat", "lon")):
        table.cells[table.columns[role]] = table[role].mask(table[role].str.fullmatch(UNKNOWN))


def stops_within(places: pd.DataFrame, stops: pd.DataFrame, km: float) -> pd.DataFrame:
    """`place`, a label of the index; `stop_id`; and the `km` between them. The nearest come first."""
    places, stops = (rows.dropna(subset=["lat", "lon"]) for rows in (places, stops))
    scale = km_per_degree(stops["lat"].mean() if len(stops) else 0)
    here, there = (KDTree(rows[["lon", "lat"]].to_numpy(float) * scale) for rows in (places, stops))
    near = np.sort(here.sparse_distance_matrix(there, km, output_type="ndarray"), order=["i", "v"])
    stop_ids = stops["stop_id"].to_numpy()[near["j"]]
    return pd.DataFrame({"place": places.index[near["i"]], "stop_id": stop_ids, "km": near["v"]})


def nearest_stops(places: pd.DataFrame, stops: pd.DataFrame, km: float) -> pd.Series:
    """Missing where there is none within `km`."""
    distinct = places[["lat", "lon"]].drop_duplicates()
    nearest = stops_within(distinct, stops, km).drop_duplicates("place").set_index("place")["stop_id"]
    found = places[["lat", "lon"]].merge(distinct.assign(stop_id=nearest), how="left")
    return found["stop_id"].astype("str").set_axis(places.index)


def km_apart(first: pd.DataFrame, second: pd.DataFrame) -> pd.Series:
    degrees = first[["lon", "lat"]] - second[["lon", "lat"]]
    return ((degrees * km_per_degree(second["lat"].mean())) ** 2).sum(axis=1, skipna=False) ** 0.5


def _is_degrees(value: str) -> bool:
    whole = value.lstrip("+-\u2212").replace(",", ".").partition(".")[0]
    return whole.isdecimal() and int(whole) <= 180
