"""A city with ten times the lines and stops, and the same zones and demand."""

import shutil
from pathlib import Path

import pandas as pd

ROWS, COLUMNS = 2, 5
COPIES = ROWS * COLUMNS
BORDER_KM = 1
BORDER_MINUTES = 3


def write_tenfold(source: Path, target: Path) -> Path:
    """Copies lie side by side as mirror images, joined by walks, and the zones are dealt out among them."""
    shutil.copytree(source, target, copy_function=shutil.copyfile)
    tables = {name: pd.read_csv(source / f"{name}.csv") for name in ("stops", "links", "lines", "line_stops")}
    stops, links = tables["stops"], tables["links"]
    zones = stops[stops["kind"] == "zone"].reset_index(drop=True)
    connectors = links[links["from_stop"].isin(zones["stop_id"])]
    home = connectors["from_stop"].map(dict(zip(zones["stop_id"], zones.index % COPIES, strict=True)))
    tables |= {"stops": stops[stops["kind"] != "zone"], "links": links.drop(connectors.index)}
    once = {
        "stops": [zones],
        "links": [
            connectors.assign(to_stop=connectors["to_stop"] + "-" + home.astype(str)),
            *_joins(tables["stops"]),
        ],
    }
    for name, table in tables.items():
        ids = table.filter(["stop_id", "line_id", "from_stop", "to_stop"])
        copies = [table.assign(**(ids + f"-{copy}")) for copy in range(COPIES)]
        pd.concat(copies + once.get(name, [])).to_csv(target / f"{name}.csv", index=False)
    return target


def _joins(stops: pd.DataFrame) -> list[pd.DataFrame]:
    joins = []
    for copy in range(COPIES):
        row, column = divmod(copy, COLUMNS)
        for axis, place, places, step in (("x", column, COLUMNS, 1), ("y", row, ROWS, COLUMNS)):
            if place + 1 < places:
                outward = stops[axis] * (-1) ** place
                border = stops.loc[outward >= outward.max() - BORDER_KM, "stop_id"]
                ends = {"from_stop": border + f"-{copy}", "to_stop": border + f"-{copy + step}"}
                joins.append(pd.DataFrame(ends).assign(minutes=BORDER_MINUTES, mode="walk"))
    return joins
