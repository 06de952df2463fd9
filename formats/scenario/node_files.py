"""The route design literature's instances: *_nodes.txt, *_links.txt and *_demand.txt."""

from pathlib import Path

import numpy as np
import pandas as pd

from transitplan.formats.faults import collecting, refuse
from transitplan.formats.tabular.table_file import read_table
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.route import RouteSettings
from transitplan.schemas.tables.declaration import Column, Table
from transitplan.schemas.tables.scenario import DEMAND, LINKS, STOPS

PAIR = (Column("from", "text", ""), Column("to", "text", ""))
PLACE = tuple(Column(name, "number", "", optional=True, maximum=180) for name in ("lat", "lon"))
FILES = {
    "stops": Table(
        "nodes", "", (Column("id", "text", ""), *PLACE, Column("terminal", "flag", "", default=True))
    ),
    "links": Table("links", "", (*PAIR, Column("travel_time", "number", ""))),
    "demand": Table("demand", "", (*PAIR, Column("demand", "number", ""))),
}
CONVENTION = RouteSettings(dwell_minutes=(0, 0), min_transfer_minutes=0, transfer_penalty_minutes=5)


def has_node_files(folder: Path) -> bool:
    """Two of the three will do, so that the third is reported as missing."""
    return sum(bool(_candidates(folder, table)) for table in FILES.values()) > 1


def read_node_files(folder: Path) -> Scenario:
    given, files = {}, {}
    faults: list[Fault] = []
    notes: list[str] = []
    for name, table in FILES.items():
        with collecting(faults):
            files[name] = str(path := _path(folder, table))
            given[name] = read_table(path, table, notes=notes)
    refuse(faults)
    demand = given["demand"].set_axis(["origin", "destination", "passengers"], axis=1)
    tables = {
        "stops": _stops(given["stops"], notes),
        "links": _links(given["links"]),
        "demand": DEMAND.frame(demand),
    }
    return Scenario(tables, Settings(route=CONVENTION), files, tuple(notes))


def _candidates(folder: Path, table: Table) -> list[Path]:
    ending = f"_{table.name}.txt"
    return sorted(path for path in folder.glob("[!.]*") if path.name.lower().endswith(ending))


def _path(folder: Path, table: Table) -> Path:
    found = _candidates(folder, table)
    if len(found) != 1:
        problem = f"there are {len(found) or 'no'} files named *_{table.name}.txt"
        raise InputError(Fault(problem, "Keep the three files of one instance in the folder.", str(folder)))
    return found[0]


def _stops(nodes: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    stops = nodes.rename(columns={"id": "stop_id"})
    if not nodes["terminal"].all():
        stops["kind"] = nodes["terminal"].map({True: "terminal", False: "stop"})
    if len(nodes) and (nodes[["lat", "lon"]] % 1 == 0).all(axis=None):
        notes.append("The nodes' lat and lon are whole numbers, so they are drawn as a grid, not as degrees.")
        stops = stops.rename(columns={"lat": "y", "lon": "x"})
    return STOPS.frame(stops)


def _links(given: pd.DataFrame) -> pd.DataFrame:
    """Two opposite rows with one time are one link. Where no row has an opposite, all run both ways."""
    links = given.set_axis(["from_stop", "to_stop", "minutes"], axis=1).drop_duplicates()
    rows = list(links.itertuples(index=False, name=None))
    place = {row: at for at, row in enumerate(rows)}
    opposite = pd.Series([place.get((end, start, minutes), -1) for start, end, minutes in rows], links.index)
    pairs = {row[:2] for row in rows}
    lists_directions = any((end, start) in pairs for start, end in pairs)
    links["one_way"] = (opposite < 0) & lists_directions
    return LINKS.frame(links[(opposite < 0) | (opposite >= np.arange(len(rows)))])
