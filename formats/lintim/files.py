"""The files of a LinTim dataset: rows of values between semicolons, known by their position."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.lintim.config import Config
from transitplan.formats.tabular.semicolon_file import read_rows
from transitplan.formats.tabular.text_file import in_any_case
from transitplan.schemas.tables.declaration import Column, ColumnType, Table


@dataclass(frozen=True)
class LintimFile:
    config_key: str
    usual_path: str
    columns: dict[str, ColumnType]

    @property
    def table(self) -> Table:
        columns = (
            Column(name, kind, "", optional=name.endswith("name")) for name, kind in self.columns.items()
        )
        return Table(Path(self.usual_path).name, "", tuple(columns))


ON_LINE: dict[str, ColumnType] = {"line_id": "text", "edge_order": "integer", "edge_id": "text"}
STOP = LintimFile(
    "default_stops_file",
    "basis/Stop.giv",
    {"stop_id": "text", "short_name": "text", "name": "text", "x": "number", "y": "number"},
)
GEO = LintimFile(
    "default_stops_coordinates_file",
    "basis/Stop.giv.geo",
    {"stop_id": "text", "lat": "number", "lon": "number"},
)
EDGE = LintimFile(
    "default_edges_file",
    "basis/Edge.giv",
    {
        "edge_id": "text",
        "from_stop": "text",
        "to_stop": "text",
        "length": "number",
        "lower_bound": "number",
        "upper_bound": "number",
    },
)
OD = LintimFile(
    "default_od_file", "basis/OD.giv", {"origin": "text", "destination": "text", "passengers": "number"}
)
HEADWAY = LintimFile("default_headways_file", "basis/Headway.giv", {"edge_id": "text", "headway": "number"})
LOAD = LintimFile(
    "default_loads_file",
    "basis/Load.giv",
    {"edge_id": "text", "passengers": "number", "min_trips": "integer", "max_trips": "integer"},
)
POOL = LintimFile("default_pool_file", "basis/Pool.giv", ON_LINE)
POOL_COST = LintimFile(
    "default_pool_cost_file",
    "basis/Pool-Cost.giv",
    {"line_id": "text", "length": "number", "trip_cost": "number"},
)
LINE_CONCEPT = LintimFile(
    "default_lines_file", "line-planning/Line-Concept.lin", ON_LINE | {"frequency": "number"}
)


@dataclass
class Dataset:
    basis: Path
    config: Config = field(default_factory=Config)
    notes: list[str] = field(default_factory=list)

    def path(self, file: LintimFile) -> Path:
        """Where the config puts the file. The folder that LinTim calls basis may have any name here."""
        given = Path(self.config.text(file.config_key, file.usual_path))
        if given.parts[:1] == ("basis",):
            return in_any_case(self.basis.joinpath(*given.parts[1:]))
        return in_any_case(
            (self.basis.resolve() if self.basis.name in ("", "..") else self.basis).parent / given
        )

    def has(self, file: LintimFile) -> bool:
        return self.path(file).is_file()

    def read(self, file: LintimFile) -> pd.DataFrame:
        return read_rows(self.path(file), file.table, self.notes)


def refuse_unknown(ids: pd.Series, known: pd.Series, path: Path) -> None:
    remedy = "Correct the id, or add it to the file that lists these."
    refuse(faults_at(ids[~ids.isin(known)], "{!r} is unknown", remedy, str(path)))


def refuse_repeats(ids: pd.Series, path: Path) -> None:
    refuse(faults_at(ids[ids.duplicated()], "{!r} is given twice", "Keep one of the rows.", str(path)))
