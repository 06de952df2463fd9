"""Writes the tables of the bundled example `seville`: python -m benchmarks.make_seville

Places and populations are those of `seville-28`. Everything else is synthetic, the buses too: each place
has a bus stop, where its journeys begin and end, and a candidate station beside it.
"""

from itertools import combinations, pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from transitplan.models.design.inputs.geometry import positions, propose_links
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import STOPS
from transitplan.schemas.views.network import ENDS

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

BUS_KMH, BUS_PLACES, BUS_TRIPS_PER_HOUR = 20, 100, 6
STATION_WALK_MINUTES = 1.5
BUS_STOP_NORTH = 0.001  # degrees from its station, so that maps show both


def make_stations() -> pd.DataFrame:
    source = pd.read_csv(DATA / "seville-28" / "stops.csv", dtype={"stop_id": str})
    return source.assign(
        name=np.where(source["stop_id"] == AIRPORT, "Airport", "Station " + source["stop_id"]),
        kind=np.where(source["stop_id"].isin(TURNS), "turn", "stop"),
        build_cost=STATION_COST,
        dwell_minutes=DWELL_MINUTES,
    )[["stop_id", "name", "lat", "lon", "kind", "population", "build_cost", "dwell_minutes"]]


def make_tunnels(stops: pd.DataFrame) -> pd.DataFrame:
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
    pairs = pd.MultiIndex.from_product(["B" + stops["stop_id"]] * 2, names=["origin", "destination"])
    by_car = (PARKING_MINUTES + km * ROAD_DETOUR * 60 / CAR_KMH).round(1).ravel()
    morning = (trips / trips.sum() * MORNING_TRIPS).ravel()
    spans = [
        pairs.to_frame().assign(passengers=np.rint(morning * share).astype(int), start=start, end=end)
        for (start, end), share in SHARES.items()
    ]
    return pd.concat(span.assign(other_mode_minutes=by_car) for span in spans).query("passengers > 0")


def make_streets(stations: pd.DataFrame) -> nx.Graph:
    """A street joins two places when no third lies in the circle between them (the Gabriel graph)."""
    places, streets = positions(STOPS.frame(stations)), nx.Graph()
    for a, b in combinations(places.index, 2):
        km = abs(places[a] - places[b])
        if np.all(np.abs(places.drop([a, b]) - (places[a] + places[b]) / 2) > km / 2):
            streets.add_edge(a, b, km=round(km * ROAD_DETOUR, 2))
    return streets


def make_bus_routes(streets: nx.Graph) -> list[list[str]]:
    """Today's routes: again and again, the shortest path with the most streets that have no bus yet."""
    paths = [path for _, ways in nx.all_pairs_dijkstra_path(streets, weight="km") for path in ways.values()]
    routes, served = [], nx.Graph()
    while len(served) < len(streets) or not nx.is_connected(served):
        routes.append(max(paths, key=lambda path: sum(not served.has_edge(*hop) for hop in pairwise(path))))
        nx.add_path(served, routes[-1])
    return routes


def make_buses(stations: pd.DataFrame) -> dict[str, pd.DataFrame]:
    streets = make_streets(stations)
    routes = {f"Bus{number}": path for number, path in enumerate(make_bus_routes(streets), 1)}
    ends = {path[end] for path in routes.values() for end in (0, -1)}
    stops = stations.assign(
        stop_id="B" + stations["stop_id"],
        name=stations["name"].str.replace("Station", "District").replace("Airport", "Airport bus stop"),
        lat=(stations["lat"] + BUS_STOP_NORTH).round(6),
        kind=stations["kind"].mask(stations["stop_id"].isin(ends), "terminal"),
    ).drop(columns=["population", "build_cost"])
    hops = sorted({tuple(sorted(hop, key=int)) for path in routes.values() for hop in pairwise(path)})
    roads = pd.DataFrame([(f"B{a}", f"B{b}", streets[a][b]["km"]) for a, b in hops], columns=[*ENDS, "km"])
    roads = roads.assign(minutes=np.ceil(roads["km"] * 120 / BUS_KMH) / 2, mode="transit")
    walks = {"from_stop": stops["stop_id"], "to_stop": stations["stop_id"], "minutes": STATION_WALK_MINUTES}
    service = {"trips_per_hour": BUS_TRIPS_PER_HOUR, "capacity": BUS_PLACES, "mode": "bus"}
    calls = [(line, place, f"B{stop}") for line, path in routes.items() for place, stop in enumerate(path, 1)]
    return {
        "stops": stops,
        "links": pd.concat([roads, pd.DataFrame(walks).assign(mode="walk")]),
        "lines": pd.DataFrame({"line_id": list(routes)} | service),
        "line_stops": pd.DataFrame(calls, columns=["line_id", "sequence", "stop_id"]),
    }


if __name__ == "__main__":
    stations = make_stations()
    tables = make_buses(stations) | {"demand": make_demand(stations)}
    tables["stops"] = pd.concat([stations, tables["stops"]]).astype(
        {"population": "Int64", "build_cost": "Int64"}
    )
    tables["links"] = pd.concat([make_tunnels(stations).assign(mode="transit"), tables["links"]])
    for name, table in tables.items():
        table.to_csv(DATA / "seville" / f"{name}.csv", index=False, lineterminator="\n")
