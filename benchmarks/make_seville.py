"""Writes the tables of the bundled example `seville`: python -m benchmarks.make_seville

Places and populations are those of `seville-28`. Everything else is synthetic.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from transitplan.models.design.inputs.geometry import positions, propose_links
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import STOPS

DATA = Path(__file__).parents[1] / "data"

CENTRE, AIRPORT = "19", "28"
TURNS = ["5", "6", "7", "12", "14", "15", "19", "25"]
STATION_COST, COST_PER_KM = 25, 60  # million euros
METRO_KMH, DWELL_MINUTES = 42, 0.5
SPACING_KM = (0.4, 2.9)

MORNING_TRIPS = 34_000
SHARES = {("07:00", "07:30"): 0.18, ("07:30", "08:30"): 0.62, ("08:30", "09:00"): 0.2}
WALKED_KM, DECAY_KM = 0.9, 3.5
AIRPORT_JOBS = 12_000
CAR_KMH, ROAD_DETOUR, PARKING_MINUTES = 20, 1.35, 7


def make_stops() -> pd.DataFrame:
    source = pd.read_csv(DATA / "seville-28" / "stops.csv", dtype={"stop_id": str})
    return source.assign(
        name=np.where(source["stop_id"] == AIRPORT, "Airport", "Station " + source["stop_id"]),
        kind=np.where(source["stop_id"].isin(TURNS), "turn", "stop"),
        build_cost=STATION_COST,
        dwell_minutes=DWELL_MINUTES,
    )[["stop_id", "name", "lat", "lon", "kind", "population", "build_cost", "dwell_minutes"]]


def make_links(stops: pd.DataFrame) -> pd.DataFrame:
    design = {"min_spacing_km": SPACING_KM[0], "max_spacing_km": SPACING_KM[1], "cost_per_km": COST_PER_KM}
    links = propose_links(STOPS.frame(stops), Settings(design=design, vehicle={"speed_kmh": METRO_KMH}))
    minutes = np.maximum(np.ceil(links["minutes"] * 2) / 2, 1)
    links = links.assign(minutes=minutes, max_minutes=minutes + 0.5, build_cost=links["build_cost"].round())
    return links[["from_stop", "to_stop", "minutes", "max_minutes", "km", "build_cost"]]


def make_demand(stops: pd.DataFrame) -> pd.DataFrame:
    """A gravity model: from where people live to where they work, which is mostly near the centre."""
    places, people = positions(STOPS.frame(stops)), stops["population"].to_numpy()
    jobs = 0.4 * people + 25_000 * np.exp(-np.abs(places - places[CENTRE]) / 1.5)
    jobs[AIRPORT] = AIRPORT_JOBS
    km = np.abs(np.subtract.outer(places.to_numpy(), places.to_numpy()))
    to_work = np.outer(people, jobs) * np.exp(-km / DECAY_KM) * (km > WALKED_KM)
    trips = to_work + 0.25 * to_work.T
    pairs = pd.MultiIndex.from_product([stops["stop_id"]] * 2, names=["origin", "destination"])
    by_car = (PARKING_MINUTES + km * ROAD_DETOUR * 60 / CAR_KMH).round(1).ravel()
    morning = (trips / trips.sum() * MORNING_TRIPS).ravel()
    spans = [
        pairs.to_frame().assign(passengers=np.rint(morning * share).astype(int), start=start, end=end)
        for (start, end), share in SHARES.items()
    ]
    return pd.concat(span.assign(other_mode_minutes=by_car) for span in spans).query("passengers > 0")


if __name__ == "__main__":
    stations = make_stops()
    for name, table in {
        "stops": stations,
        "links": make_links(stations),
        "demand": make_demand(stations),
    }.items():
        table.to_csv(DATA / "seville" / f"{name}.csv", index=False, lineterminator="\n")
