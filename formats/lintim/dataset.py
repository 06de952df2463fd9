"""A LinTim dataset as a scenario, in minutes and km."""

from pathlib import Path
from typing import Any

import pandas as pd

from transitplan.formats.lintim import files as giv
from transitplan.formats.lintim.config import Config
from transitplan.formats.lintim.lines import line_concept, pool
from transitplan.formats.tabular.text_file import in_any_case
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables import TABLES
from transitplan.schemas.views.network import ENDS

SOURCES = {
    "stops": giv.STOP,
    "links": giv.EDGE,
    "demand": giv.OD,
    "given_loads": giv.LOAD,
    "pool": giv.POOL_COST,
    "pool_stops": giv.POOL,
    "lines": giv.LINE_CONCEPT,
    "line_stops": giv.LINE_CONCEPT,
}


def find_basis(folder: Path) -> Path | None:
    """The folder with the dataset's files, if this is a LinTim dataset."""
    candidates = (folder / "basis", folder)
    return next((at for at in candidates if any(at.glob("*.giv"))), None)


def read_lintim(basis: Path) -> Scenario:
    dataset = giv.Dataset(basis)
    if (config_path := in_any_case(basis / "Config.cnf")).is_file():
        dataset.config.read(config_path, dataset.notes)
    else:
        dataset.notes.append(f"{config_path} is missing: times are taken as minutes and lengths as km.")
    # A LinTim pool is made for the cost model, and may have no line that would save a transfer.
    given = _settings(dataset.config) | {"lines.extend_pool": dataset.has(giv.POOL)}
    edges = _edges(dataset)
    if "headway_minutes" in edges:
        given["route.relax_headways"] = "links"
    settings = override(Settings(), given, str(config_path))
    demand = dataset.read(giv.OD)
    tables = {"stops": _stops(dataset, edges), "links": edges, "demand": demand[demand["passengers"] != 0]}
    if dataset.has(giv.LOAD):
        tables["given_loads"] = _loads(dataset, edges)
    if dataset.has(giv.POOL):
        tables |= pool(dataset, edges)
    if dataset.has(giv.LINE_CONCEPT):
        tables |= line_concept(dataset, edges, settings.period_minutes)
    return Scenario(
        {name: TABLES[name].frame(content) for name, content in tables.items()},
        settings,
        {name: str(dataset.path(SOURCES[name])) for name in tables},
        tuple(dataset.notes),
    )


def _settings(config: Config) -> dict[str, Any]:
    durations = {
        "period_minutes": "period_length",
        "route.min_transfer_minutes": "ean_default_minimal_change_time",
        "route.transfer_penalty_minutes": "ean_change_penalty",
        "route.min_turnaround_minutes": "vs_turn_over_time",
    }
    numbers = {
        "vehicle.capacity": "gen_passengers_per_vehicle",
        "route.units_per_minute": "time_units_per_minute",
    }
    settings: dict[str, Any] = {
        ours: config.minutes(key) for ours, key in durations.items() if key in config.entries
    }
    settings |= {ours: config.factor(key) for ours, key in numbers.items() if key in config.entries}
    if "ean_default_maximal_waiting_time" in config.entries:
        bounds = [config.minutes(f"ean_default_{end}_waiting_time") for end in ("minimal", "maximal")]
        settings["route.dwell_minutes"] = bounds
    return settings


def _edges(dataset: giv.Dataset) -> pd.DataFrame:
    config, edges = dataset.config, dataset.read(giv.EDGE)
    giv.refuse_repeats(edges["edge_id"], dataset.path(giv.EDGE))
    units = config.factor("time_units_per_minute")
    edges = edges.assign(
        minutes=edges["lower_bound"] / units,
        max_minutes=edges["upper_bound"] / units,
        km=edges["length"] * config.factor("gen_conversion_length"),
        one_way=config.one_way,
    )
    wants_headways = (
        config.text("ean_construction_target_model_headway", "NO_HEADWAYS").upper() != "NO_HEADWAYS"
    )
    if wants_headways and dataset.has(giv.HEADWAY):
        headways = dataset.read(giv.HEADWAY)
        giv.refuse_unknown(headways["edge_id"], edges["edge_id"], dataset.path(giv.HEADWAY))
        edges["headway_minutes"] = edges["edge_id"].map(headways.groupby("edge_id")["headway"].max()) / units
    return _join_parallel(edges, dataset)


def _join_parallel(edges: pd.DataFrame, dataset: giv.Dataset) -> pd.DataFrame:
    """Links are known by their ends, so parallel edges get the same ends in the same order."""
    ends = [
        pair if dataset.config.one_way else frozenset(pair)
        for pair in zip(*map(edges.get, ENDS), strict=True)
    ]
    link = pd.Series(ends, index=edges.index, dtype=object).factorize()[0]
    if parallel := list(edges["edge_id"][pd.Index(link).duplicated(keep=False)]):
        dataset.notes.append(
            f"{dataset.path(giv.EDGE)}: edges {', '.join(parallel[:10])} run in parallel. "
            "Lines use the faster between two stops, and their loads are added."
        )
    return edges.assign(**edges.groupby(link)[ENDS].transform("first"))


def _stops(dataset: giv.Dataset, edges: pd.DataFrame) -> pd.DataFrame:
    if dataset.has(giv.STOP):
        stops = dataset.read(giv.STOP)
        stops[["x", "y"]] *= dataset.config.factor("gen_conversion_coordinates")
        stops["name"] = stops["name"].fillna(stops["short_name"])
    else:
        dataset.notes.append(f"{dataset.path(giv.STOP)} is missing: the stops are the ends of the edges.")
        stops = pd.DataFrame({"stop_id": pd.unique(edges[ENDS].to_numpy().ravel())}).rename(lambda at: at + 1)
    if dataset.has(giv.GEO):
        stops = stops.join(dataset.read(giv.GEO).groupby("stop_id").last(), on="stop_id")
    return stops


def _loads(dataset: giv.Dataset, edges: pd.DataFrame) -> pd.DataFrame:
    loads = dataset.read(giv.LOAD)
    giv.refuse_unknown(loads["edge_id"], edges["edge_id"], dataset.path(giv.LOAD))
    loads = loads.join(edges.set_index("edge_id")[ENDS], on="edge_id")
    totals = loads.groupby(ENDS)[["passengers", "min_trips", "max_trips"]].transform("sum")
    return loads.assign(**totals).drop_duplicates(ENDS)
