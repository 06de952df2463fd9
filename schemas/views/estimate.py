"""How well an estimated demand fits its counts, as the import and the report both state it."""

from typing import NamedTuple

import pandas as pd

from transitplan.schemas.tables.counts import GETTING_ON

BUSIEST_STOPS = 100


class Agreement(NamedTuple):
    kind: str
    counted: float
    modelled: float
    busiest_stops: int
    median_error: float
    """At the busiest stops, as a share of their counts."""
    misplaced_share: float
    """Of all who get on: those by whom stops exceed their counts."""

    def __str__(self) -> str:
        difference = round(self.modelled / self.counted - 1, 3) or 0
        return (
            f"Assigned to today's service, it gives {self.modelled:,.0f} {self.kind} in the planned hour "
            f"against {self.counted:,.0f} counted ({difference:+.1%}). The median error at the "
            f"{self.busiest_stops} busiest stops is {self.median_error:.1%}, and {self.misplaced_share:.1%} "
            f"of all {self.kind} are modelled at another stop than they were counted at."
        )


def at_stops(fit: pd.DataFrame) -> pd.DataFrame:
    """The rows of those who get on, all routes together, busiest first."""
    rows = fit[fit["kind"].isin(GETTING_ON) & fit["route_id"].isna()]
    return rows.sort_values("counted", ascending=False, kind="stable")


def by_route(fit: pd.DataFrame) -> pd.DataFrame:
    """Those who get on each route that was counted, busiest first."""
    routes = fit[fit["kind"].isin(GETTING_ON)].groupby("route_id", as_index=False)
    return routes[["counted", "modelled"]].sum().sort_values("counted", ascending=False, kind="stable")


def agreement(fit: pd.DataFrame) -> Agreement | None:
    rows = at_stops(fit)
    if (busiest := rows[rows["counted"] > 0].head(BUSIEST_STOPS)).empty:
        return None
    errors = (busiest["modelled"] / busiest["counted"] - 1).abs()
    counted, modelled = (float(rows[column].sum()) for column in ("counted", "modelled"))
    misplaced = float((rows["modelled"] - rows["counted"]).clip(lower=0).sum()) / (modelled or 1)
    return Agreement(rows["kind"].iloc[0], counted, modelled, len(busiest), float(errors.median()), misplaced)
