"""A synthetic city of candidate stations, without links."""

from pathlib import Path

import numpy as np
import pandas as pd
import yaml

RADIUS_KM, DISTRICTS = 11, 8


def write_city(folder: Path, stations: int, lines: int, seed: int = 0) -> Path:
    """People cluster in districts, trips follow gravity, and the budget buys about 18 km for each line."""
    random = np.random.default_rng(seed)
    places, districts = (_scatter(count, random) for count in (stations, DISTRICTS))
    density = np.exp(-np.abs(places) / 5) + 0.6 * np.exp(-np.abs(places[:, None] - districts) / 1.5).sum(
        axis=1
    )
    people = np.rint(20_000 * density * random.lognormal(0, 0.4, stations))
    stops = {"stop_id": range(stations), "x": places.real, "y": places.imag, "population": people}
    km = np.abs(places[:, None] - places)
    trips = np.outer(people, people) * np.exp(-km / 8)
    origins, destinations = np.nonzero(km > 0)
    demand = {
        "origin": origins,
        "destination": destinations,
        "passengers": (trips * 0.1 * people.sum() / trips.sum())[km > 0],
        "other_mode_minutes": (6 + km * 3.2)[km > 0],
    }
    design = {
        "budget": 1500 * lines,
        "cost_per_km": 60,
        "wait_minutes": 4,
        "min_spacing_km": 0.6,
        "max_spacing_km": 3,
        "lines": [{} for _ in range(lines)],
    }
    folder.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(stops).assign(build_cost=25, dwell_minutes=0.5).round(3).to_csv(
        folder / "stops.csv", index=False
    )
    pd.DataFrame(demand).round(3).to_csv(folder / "demand.csv", index=False)
    (folder / "scenario.yaml").write_text(yaml.safe_dump({"vehicle": {"speed_kmh": 42}, "design": design}))
    return folder


def _scatter(count: int, random: np.random.Generator) -> np.ndarray:
    """Points of the complex plane, denser towards the centre."""
    return RADIUS_KM * random.random(count) ** 0.65 * np.exp(2j * np.pi * random.random(count))
