"""The cities of the pipeline's benchmarks, as scenarios."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.harness import measure_command
from transitplan.schemas.views.geometry import plane_km


class Feed(NamedTuple):
    path: str
    date: str
    arguments: str = ""  # paths in them are relative to the data
    judged: str | None = None  # the stops and demand for score-feed, if not the scenario's own
    window: tuple[str, str] = ("07:00", "09:00")


FOLDERS = {"Mandl": "tndp/mandl1", "Athens": "lintim/athens", "Rivera": "tndp/rivera1"}
FEEDS = {
    "BART": Feed(
        "gtfs/bart-2018.zip", "2018-06-06", "--demand judged/bart/demand.csv --peak-share 0.1", "judged/bart"
    ),
    "Bengaluru": Feed(
        "gtfs/bengaluru",
        "2024-08-07",
        "--demand demand/bengaluru-hourly.parquet --demand-date 2025-08-06 "
        "--codes demand/bengaluru-stop-names.csv",
        window=("09:00", "10:00"),
    ),
    "Madison": Feed(
        "gtfs/madison-2014.zip",
        "2014-10-08",
        "--demand judged/madison/demand.csv --peak-share 1",
        "judged/madison",
    ),
    "SamTrans": Feed("gtfs/samtrans-2017.zip", "2017-12-06"),
    "Porto-Alegre": Feed("gtfs/porto-alegre.zip", "2019-05-15", window=("13:00", "14:00")),
}
CITIES = ("Seville", *FOLDERS, *FEEDS)
# For the made-up demand of a feed that comes without any.
PASSENGERS_PER_TRIP, SHORTEST_KM, DECAY_KM = 25, 0.8, 4.0


def scenario_of(city: str, data: Path, scratch: Path) -> tuple[str | Path, float]:
    """The scenario, and the seconds that importing it took."""
    if city not in FEEDS:
        return (data / FOLDERS[city] if city in FOLDERS else city.lower()), 0
    feed, folder = FEEDS[city], scratch / f"{city}-scenario"
    if folder.exists():
        return folder, 0
    arguments = [data / word if "/" in word else word for word in (feed.path, *feed.arguments.split())]
    window = ("--date", feed.date, "--from", feed.window[0], "--to", feed.window[1])
    imported = measure_command("import", "gtfs", *arguments, *window, out=folder)
    assert imported.json
    if not feed.arguments:
        made_up_demand(folder).to_csv(folder / "demand.csv", index=False)
    return folder, imported.seconds


def made_up_demand(scenario: Path) -> pd.DataFrame:
    """Synthetic: a draw from a gravity model in which a stop attracts by the trips that call at it."""
    stops, lines, calls = (
        pd.read_csv(scenario / f"{name}.csv", dtype={"stop_id": str, "line_id": str})
        for name in ("stops", "lines", "line_stops")
    )
    trips = calls.merge(lines, on="line_id").groupby("stop_id")["trips_per_hour"].sum()
    stops = stops[stops["stop_id"].isin(trips.index)].assign(x=np.nan, y=np.nan)
    weight, places = stops["stop_id"].map(trips).to_numpy(), plane_km(stops).to_numpy()
    km = np.hypot(*(places[:, None] - places).T)
    odds = (np.outer(weight, weight) * np.exp(-km / DECAY_KM) * (km > SHORTEST_KM)).ravel()
    total = round(PASSENGERS_PER_TRIP * (lines["trips_per_hour"] * (2 - lines["one_way"])).sum())
    cells, passengers = np.unique(
        np.random.default_rng(0).choice(len(odds), total, p=odds / odds.sum()), return_counts=True
    )
    origin, destination = (stops["stop_id"].to_numpy()[end] for end in np.divmod(cells, len(stops)))
    return pd.DataFrame({"origin": origin, "destination": destination, "passengers": passengers})
