"""LinTim's pool and line concept, which list a line's edges where we list its stops."""

import pandas as pd

from transitplan.formats.lintim import files as giv
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.views.network import ENDS


def pool(dataset: giv.Dataset, edges: pd.DataFrame) -> dict[str, pd.DataFrame]:
    steps = dataset.read(giv.POOL)
    if steps.empty:
        return {}
    if dataset.has(giv.POOL_COST):
        lines = dataset.read(giv.POOL_COST)
        giv.refuse_unknown(lines["line_id"], steps["line_id"], dataset.path(giv.POOL_COST))
    else:
        dataset.notes.append(f"{dataset.path(giv.POOL_COST)} is missing: a trip costs lines.cost_per_km.")
        lines = steps.drop_duplicates("line_id")
    return {
        "pool": lines.assign(fixed_cost=0, one_way=dataset.config.one_way),
        "pool_stops": _line_stops(steps, edges, dataset, giv.POOL),
    }


def line_concept(dataset: giv.Dataset, edges: pd.DataFrame, period_minutes: float) -> dict[str, pd.DataFrame]:
    steps = dataset.read(giv.LINE_CONCEPT).query("frequency != 0")
    if steps.empty:
        return {}
    dataset.notes.append(
        f"{dataset.path(giv.LINE_CONCEPT)} gives the lines. Set lines.replan to true to plan others."
    )
    lines = steps.drop_duplicates("line_id")
    return {
        "lines": lines.assign(
            trips_per_hour=lines["frequency"] * 60 / period_minutes, one_way=dataset.config.one_way
        ),
        "line_stops": _line_stops(steps, edges, dataset, giv.LINE_CONCEPT),
    }


def _line_stops(
    steps: pd.DataFrame, edges: pd.DataFrame, dataset: giv.Dataset, file: giv.LintimFile
) -> pd.DataFrame:
    """Each stop has the row number of the edge that leads to it; the first, that of the first edge."""
    path, one_way = dataset.path(file), dataset.config.one_way
    giv.refuse_unknown(steps["edge_id"], edges["edge_id"], path)
    steps = steps.join(edges.set_index("edge_id")[ENDS], on="edge_id")
    calls = []
    for line_id, line in steps.groupby("line_id", sort=False):
        line = line.sort_values("edge_order", kind="stable")
        ends = line[ENDS].to_numpy().tolist()
        stops = max((_walk(start, ends, one_way) for start in ends[0][: 1 if one_way else 2]), key=len)
        if len(stops) <= len(ends):
            problem = f"this edge of line {line_id} does not continue from stop {stops[-1]}"
            row = int(line.index[len(stops) - 1])
            raise InputError(Fault(problem, "List a line's edges in order.", str(path), row, "edge_id"))
        rows = [line.index[0], *line.index]
        calls += [(rows[at], line_id, at + 1, stop) for at, stop in enumerate(stops)]
    return (
        pd.DataFrame(calls, columns=["row", "line_id", "sequence", "stop_id"])
        .set_index("row")
        .rename_axis(None)
    )


def _walk(start: str, ends: list[list[str]], one_way: bool) -> list[str]:
    """The stops from `start`, as far as the edges join up."""
    stops = [start]
    for left, right in ends:
        if stops[-1] == left:
            stops.append(right)
        elif stops[-1] == right and not one_way:
            stops.append(left)
        else:
            break
    return stops
