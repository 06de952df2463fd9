"""Where the stops lie, for formats that need it whether or not the scenario says."""

import networkx as nx
import numpy as np
import pandas as pd

from transitplan.schemas.plan import Plan
from transitplan.schemas.views.geometry import km_per_degree
from transitplan.schemas.views.layout import computed_layout, filled_in
from transitplan.schemas.views.network import ENDS, link_km

# Open sea, so that nobody takes an assumed place for real; GTFS refuses points near 0, 0.
ASSUMED_CENTRE = np.array([-30.0, 30.0])
DEGREES, KM = ["lon", "lat"], ["x", "y"]


def positions(plan: Plan, *, in_km: bool = False) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """`lon`, `lat`, `x` and `y` by stop id, and notes on what was assumed for degrees or `in_km`."""
    stops = plan.tables["stops"].set_index("stop_id")
    graph = nx.Graph(plan.tables["links"][ENDS].to_numpy().tolist())
    graph.add_nodes_from(stops.index)
    degrees, km = stops[DEGREES].dropna(), stops[KM].dropna()
    if len(degrees) and _could_be_on_earth(degrees):
        filled, notes = _fill_in(degrees, graph)
        return _both(filled.loc[stops.index], filled.mean().to_numpy()), notes

    if len(km):
        assumed = "The stops have x and y only"
    elif len(degrees):
        km, assumed = (
            degrees.set_axis(KM, axis=1),
            "Some stops lie at 0, 0 or a pole, so lat and lon count as km",
        )
    else:
        km, assumed = _layout(graph, plan), "The stops have no coordinates, so they are drawn from the links"
    filled, notes = _fill_in(km, graph)
    filled = filled.loc[stops.index]
    scale = np.maximum(km_per_degree(ASSUMED_CENTRE[1]), np.ptp(filled.to_numpy(), axis=0) / 50)
    placed = ((filled - filled.mean()) / scale + ASSUMED_CENTRE).set_axis(DEGREES, axis=1)
    if not in_km:
        notes = (
            f"{assumed}. They are put in the Atlantic at 30 N, 30 W; give lat and lon to move them.",
            *notes,
        )
    elif stops[KM].dropna().empty:
        notes = (f"{assumed}.", *notes)
    return placed.round(6).join(filled), notes


def _could_be_on_earth(degrees: pd.DataFrame) -> bool:
    return not ((degrees.abs() <= 1).all(axis=1) | (degrees["lat"].abs() >= 89)).any()


def _both(degrees: pd.DataFrame, centre: np.ndarray) -> pd.DataFrame:
    return degrees.join(((degrees - centre) * km_per_degree(centre[1])).set_axis(KM, axis=1))


def _layout(graph: nx.Graph, plan: Plan) -> pd.DataFrame:
    """Scaled so that the links have their true total length."""
    points = computed_layout(graph)
    links = plan.tables["links"]
    starts, ends = (points.loc[links[end]].to_numpy() for end in ENDS)
    drawn = np.linalg.norm(ends - starts, axis=1).sum()
    return points * link_km(links, plan.settings).sum() / drawn if drawn else points


def _fill_in(known: pd.DataFrame, graph: nx.Graph) -> tuple[pd.DataFrame, tuple[str, ...]]:
    missing = len(graph) - len(known)
    note = f"{missing:,} stop(s) have no coordinates and are placed amid their neighbours."
    return filled_in(known.reindex(list(graph)), graph), (note,) if missing else ()
