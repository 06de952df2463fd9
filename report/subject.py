"""One plan as the figures see it: each view of its tables is worked out once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from transitplan.report.maps.segments import Link, links_of
from transitplan.report.route_loads import Route, routes_of
from transitplan.report.route_names import RouteNames, route_names
from transitplan.report.wording import per_period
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
    def names(self) -> RouteNames:
        return route_names(self.plan.tables)

    @cached_property
    def routes(self) -> list[Route]:
        return routes_of(self.plan, self.names)

    @cached_property
    def links(self) -> pd.DataFrame:
        return self.plan.tables["links"] if "links" in self.plan.tables else LINKS.frame()

    @cached_property
    def served_links(self) -> set[Link]:
        return set().union(*map(links_of, self.routes))

    @property
    def period(self) -> str:
        """To follow a count of passengers."""
        return per_period(self.plan) if "patterns" in self.plan.tables else "a period"

    def rank(self, route_id: str) -> int:
        """0 for the busiest."""
        return self._ranks.get(route_id, len(self._ranks))

    def distances(self, course: Sequence[str]) -> np.ndarray:
        """Km from the first stop. A segment of unknown length is as long as the mean of the others."""
        km = np.array([self._hop_km.get(ends, 0) for ends in pairwise(course)], float)
        known = km > 0.01
        return np.cumsum([0, *np.where(known, km, km[known].mean() if known.any() else 1)])

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {route.route_id: rank for rank, route in enumerate(self.routes)}

    @cached_property
    def _hop_km(self) -> dict[tuple[str, str], float]:
        """Patterns know the hops that skip stops."""
        links = directed_links(self.links, "transit")
        hops = [links.assign(km=link_km(links, self.plan.settings))]
        if (calls := self.plan.tables.get("pattern_stops")) is not None:
            calls = calls.sort_values("sequence").rename(columns={"stop_id": "to_stop"})
            hops.insert(0, calls.assign(from_stop=calls.groupby("pattern_id")["to_stop"].shift()))
        rows = pd.concat(each[["from_stop", "to_stop", "km"]] for each in hops).to_numpy(object).tolist()
        return {(start, end): km for start, end, km in rows}
