"""The tables and notes that the stage hands on."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from transitplan.models.design.check import Alignments, Outcome
from transitplan.models.design.inputs.candidates import StudyArea, has_lines, needs_proposals
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.design import ALIGNMENTS, OTHER_MODE_DEMAND
from transitplan.schemas.tables.scenario import DEMAND, LINKS, STOPS
from transitplan.schemas.views.network import may_end_line


def result_tables(tables: Tables, area: StudyArea, alignments: Alignments, outcome: Outcome) -> Tables:
    stops = tables["stops"].assign(kind=_kinds(tables["stops"], area, alignments), build_cost=np.nan)
    calls = [
        {"line_id": line_id, "sequence": sequence, "stop_id": stop_id}
        for line_id, path in alignments.items()
        for sequence, stop_id in enumerate(path, 1)
    ]
    frames = {
        STOPS: stops[outcome.has_stop.to_numpy()],
        LINKS: area.links[outcome.has_link].assign(build_cost=np.nan),
        DEMAND: area.demand[outcome.captured],
        OTHER_MODE_DEMAND: area.demand[~outcome.captured],
        ALIGNMENTS: calls,
    }
    return {table.name: table.frame(rows).reset_index(drop=True) for table, rows in frames.items()}


def notes(tables: Tables, area: StudyArea, settings: Settings) -> Iterator[str]:
    if needs_proposals(tables):
        yield (
            f"{len(area.links) - len(tables['links']):,} candidate links were proposed from coordinates, at "
            f"{settings.design.cost_per_km:,g} a km (design.cost_per_km) and "
            f"{settings.vehicle.speed_kmh:g} km/h (vehicle.speed_kmh)."
        )
    if unusable := (area.links["build_cost"].notna() & ~area.links.index.isin(area.track["link"])).sum():
        yield (
            f"{unusable:,} candidate links were left out: they break the spacing limits, touch a zone or a "
            "forbidden stop, have no way back, or repeat another link."
        )
    if has_lines(tables):
        yield "The given lines do not run on the new links; planning lines (lines.replan) serves those."


def _kinds(stops: pd.DataFrame, area: StudyArea, alignments: Alignments) -> pd.Series:
    """The designed lines' ends become terminals, and lines can still end wherever they could before."""
    stop_ids, kinds = stops["stop_id"], stops["kind"]
    could_end = may_end_line(stops) & (
        stop_ids.isin(area.rides["from_stop"]) | stop_ids.isin(area.rides["to_stop"])
    )
    ends = [path[place] for path in alignments.values() for place in (0, -1)]
    return kinds.mask(stop_ids.isin(ends) | (could_end & (kinds != "turn")), "terminal").fillna("stop")
