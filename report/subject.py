"""One plan as the figures see it: each view of its tables is worked out once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from transitplan.report.diagrams.trips import Trip, trips_by_line
from transitplan.report.line_loads import Line, lines_of
from transitplan.report.maps.segments import Link, link_between
from transitplan.schemas.plan import Plan
from transitplan.schemas.tables.scenario import LINKS
from transitplan.schemas.views.network import directed_links, link_km

LONG_NAME = 22


@dataclass(frozen=True)
class Subject:
    plan: Plan

    @cached_property
    def stop_names(self) -> dict[str, str]:
        """A long name ends at its first comma, if that still tells it from the others."""
        stops = self.plan.scenario_tables["stops"]
        names = stops["name"].fillna(stops["stop_id"])
        heads = names.str.replace(", .*", "", regex=True)
        names = names.mask((names.str.len() > LONG_NAME) & ~heads.duplicated(keep=False), heads)
        return dict(zip(stops["stop_id"].tolist(), names.tolist(), strict=True))

    @cached_property
    def trips(self) -> dict[str, list[Trip]]:
        return trips_by_line(self.plan.tables)

    @cached_property
    def lines(self) -> list[Line]:
        return lines_of(self.plan, self.trips)

    @cached_property
    def links(self) -> pd.DataFrame:
        return self.plan.tables["links"] if "links" in self.plan.tables else LINKS.frame()

    @cached_property
    def served_links(self) -> set[Link]:
        return {link_between(*ends) for line in self.lines for ends in pairwise(line.stops)}

    @property
    def period(self) -> str:
        """To follow a count of passengers."""
        if "patterns" not in self.plan.tables:
            return "a period"
        minutes = self.plan.settings.period_minutes
        return "an hour" if minutes == 60 else f"in {minutes:g} minutes"

    def busiest_first(self, line_ids: Iterable[str]) -> list[str]:
        ranks = {line.line_id: rank for rank, line in enumerate(self.lines)}
        return sorted(line_ids, key=lambda line_id: ranks.get(line_id, len(ranks)))

    def distances(self, course: Sequence[str]) -> np.ndarray:
        """Km from the first stop. A segment of unknown length is as long as the mean of the others."""
        km = np.array([self._link_km.get(ends, 0) for ends in pairwise(course)], float)
        known = km > 0.01
        return np.cumsum([0, *np.where(known, km, km[known].mean() if known.any() else 1)])

    @cached_property
    def _link_km(self) -> dict[tuple[str, str], float]:
        links = directed_links(self.links, "transit")
        ends = zip(links["from_stop"].tolist(), links["to_stop"].tolist(), strict=True)
        return dict(zip(ends, link_km(links, self.plan.settings).tolist(), strict=True))
