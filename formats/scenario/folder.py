"""A scenario folder: a file for each table."""

from pathlib import Path

import pandas as pd

from transitplan.formats.faults import collecting, refuse
from transitplan.formats.tabular.grid_file import SUFFIXES
from transitplan.formats.tabular.table_file import read_table
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables import INPUTS
from transitplan.schemas.tables.blocks import RULE_TABLES
from transitplan.schemas.tables.scenario import LINKS
from transitplan.schemas.tables.trips import TRIP_STOPS, TRIPS

NEEDED = ("stops", "links", "demand")
PARTNERS = {"lines": "line_stops", "pool": "pool_stops", "today_trips": "today_trip_stops"}
PARTNERS |= {second: first for first, second in PARTNERS.items()}
TABLES = [table for group in INPUTS for table in group.TABLES if table not in (TRIPS, TRIP_STOPS)]
TABLES += RULE_TABLES


def read_folder(folder: Path) -> Scenario:
    faults: list[Fault] = []
    notes: list[str] = []
    paths = table_paths(folder, [table.name for table in TABLES], notes)
    tables = {}
    for table in (table for table in TABLES if table.name in paths):
        with collecting(faults):
            tables[table.name] = read_table(paths[table.name], table, notes=notes)
    if "stops" in tables:
        tables["stops"] = _with_kinds(tables["stops"])
        if "links" not in paths and _can_propose_links(tables["stops"]):
            tables["links"] = LINKS.frame()
    needed = [*NEEDED, *(PARTNERS[name] for name in paths if name in PARTNERS)]
    refuse([_missing(name, folder) for name in needed if name not in paths | tables] + faults)
    return Scenario(tables, Settings(), {name: str(path) for name, path in paths.items()}, tuple(notes))


def table_paths(folder: Path, names: list[str], notes: list[str]) -> dict[str, Path]:
    paths: dict[str, Path] = {}
    # Excel and macOS leave files that begin with ~ and a dot.
    for path in sorted(path for path in folder.glob("[!.~]*") if path.suffix.lower() in SUFFIXES):
        name = _table_name(path)
        if name in paths:
            problem = f"{paths[name].name} and {path.name} both give the table {name}"
            raise InputError(Fault(problem, "Keep one of them in the folder.", str(folder)))
        if name in names:
            paths[name] = path
        elif hint := did_you_mean(name, names):
            notes.append(f"{path} is not read, as no table has its name. {hint}".strip())
    return paths


def _table_name(path: Path) -> str:
    """Windows hides endings, so stops.csv.csv is common."""
    return (
        path.stem.lower()
        .removesuffix(".csv")
        .removesuffix(".xlsx")
        .strip()
        .replace(" ", "_")
        .replace("-", "_")
    )


def _missing(name: str, folder: Path) -> Fault:
    table = next(table for table in TABLES if table.name == name)
    columns = ", ".join(column.name for column in table.columns if column.required)
    remedy = f"Add {name}.csv (or .xlsx, .parquet) with the columns {columns}."
    return Fault(f"the table {name} is missing", remedy, str(folder / f"{name}.csv"))


def _with_kinds(stops: pd.DataFrame) -> pd.DataFrame:
    return stops.assign(kind=stops["kind"].fillna("stop")) if stops["kind"].notna().any() else stops


def _can_propose_links(stops: pd.DataFrame) -> bool:
    placed = any(stops[pair].notna().all(axis=None) for pair in (["lat", "lon"], ["x", "y"]))
    return placed and bool(stops["build_cost"].notna().any())
