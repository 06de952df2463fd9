"""Where the demand comes from: an estimate beside its counts, and the zones that no stop is near."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from transitplan.report.estimate_figures import fit_figure, fit_map, zone_map
from transitplan.report.figure import Figure
from transitplan.report.wording import counted, percent
from transitplan.schemas.plan import Plan
from transitplan.schemas.tables.counts import ESTIMATE_FIT
from transitplan.schemas.tables.scenario import DEMAND, LINKS
from transitplan.schemas.views.demand import PAIR, period_demand
from transitplan.schemas.views.estimate import Agreement, agreement, at_stops, by_route
from transitplan.schemas.views.geometry import plane_km
from transitplan.schemas.views.walks import walks

LISTED = 10


@dataclass(frozen=True)
class DemandFacts:
    """The same for every plan of a scenario. The template `estimate.html` shows it as `demand`."""

    plan: Plan

    @cached_property
    def agreement(self) -> Agreement | None:
        return agreement(self._fit)

    @cached_property
    def busiest_stops(self) -> pd.DataFrame:
        return self._counted_stops.head(LISTED)

    @cached_property
    def busiest_routes(self) -> pd.DataFrame:
        routes = by_route(self._fit).head(LISTED)
        given = self.plan.scenario_tables.get("routes")
        names = {} if given is None else given.set_index("route_id")["short_name"]
        return routes.assign(name=routes["route_id"].map(names).astype("str").fillna(routes["route_id"]))

    @cached_property
    def zones(self) -> pd.DataFrame:
        """With `is_reached`, and the `passengers` who start or end there in the planning period."""
        tables, is_zone = self.plan.scenario_tables, self._stops["kind"] == "zone"
        zones = self._stops[is_zone]
        if zones.empty:
            return zones.assign(is_reached=True, passengers=0.0)
        links = tables.get("links", LINKS.frame())
        ends = ["from_stop", "to_stop"]
        ways = pd.concat([links[ends], walks({**tables, "links": links}, self.plan.settings)[ends]])
        joining = ways[ways["from_stop"].map(is_zone) != ways["to_stop"].map(is_zone)]
        passengers = self._pairs.melt("passengers", PAIR).groupby("value")["passengers"].sum()
        return zones.assign(
            is_reached=zones.index.isin(np.ravel(joining)),
            passengers=passengers.reindex(zones.index).fillna(0),
        )

    @cached_property
    def zones_beyond(self) -> pd.DataFrame:
        """Those out of reach, with most passengers first."""
        return self.zones[~self.zones["is_reached"]].sort_values("passengers", ascending=False, kind="stable")

    @property
    def reach(self) -> str:
        beyond, pairs = self.zones_beyond, self._pairs
        if beyond.empty:
            return f"Each of the {counted(len(self.zones), 'zone')} has a stop within a walk."
        lost = pairs.loc[pairs[PAIR].isin(list(beyond.index)).any(axis=1), "passengers"].sum()
        return (
            f"No stop is within a walk of {len(beyond):,} of the {counted(len(self.zones), 'zone')}. "
            f"No plan can carry the {counted(lost, 'passenger')} of the planning period who start or end "
            f"there ({percent(lost / (pairs['passengers'].sum() or 1))})."
        )

    def cautions(self) -> list[str]:
        """For the top of the page."""
        sentences = [self.reach] * (not self.zones_beyond.empty)
        if self.agreement:
            sentences.insert(
                0,
                f"The demand is an estimate from counts of {self.agreement.kind}. Nobody measured who "
                "travels where, so a small lead may not hold for the real passengers: see Demand.",
            )
        return sentences

    def figures(self) -> dict[str, Figure | None]:
        """Overviews, by their names in the template."""
        stops, is_zone = self._counted_stops, self._stops["kind"] == "zone"
        return {
            "estimate_fit": fit_figure(stops) if self.agreement else None,
            "estimate_map": fit_map(stops) if self.agreement else None,
            "zones": zone_map(self.zones, self._stops[~is_zone]) if len(self.zones_beyond) else None,
        }

    @cached_property
    def _fit(self) -> pd.DataFrame:
        return self.plan.scenario_tables.get("estimate_fit", ESTIMATE_FIT.frame())

    @cached_property
    def _stops(self) -> pd.DataFrame:
        """By id, with `name`, `kind`, `x` and `y`."""
        stops = self.plan.scenario_tables["stops"].set_index("stop_id")
        return plane_km(stops).assign(name=stops["name"].fillna(stops.index.to_series()), kind=stops["kind"])

    @cached_property
    def _counted_stops(self) -> pd.DataFrame:
        return at_stops(self._fit).join(self._stops[["name", "x", "y"]], on="stop_id")

    @cached_property
    def _pairs(self) -> pd.DataFrame:
        return period_demand(self.plan.scenario_tables.get("demand", DEMAND.frame()), self.plan.settings)
