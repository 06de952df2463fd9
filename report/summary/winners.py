"""Who gains and who loses between two plans."""

import pandas as pd

from transitplan.schemas.plan import Plan
from transitplan.schemas.views.demand import PAIR

NOTICED_MINUTES = 0.5
PARTS = {
    "journeys": ["wait_minutes", "ride_minutes", "transfer_minutes"],
    "expected_times": ["wait_minutes", "ride_minutes", "walk_minutes"],
}


def common_times(plan: Plan, other: Plan) -> str | None:
    """The table in which both have journey times that were measured alike."""
    names = list(PARTS) if plan.score.measure == other.score.measure else ["expected_times"]
    return next((name for name in names if all(len(p.tables.get(name, ())) for p in (plan, other))), None)


def minutes_saved(plan: Plan, other: Plan, table: str) -> pd.DataFrame:
    """The plan's pairs with `saved` against the other plan, blank where that does not serve them."""
    own, others = (each.tables[table].set_index(PAIR) for each in (plan, other))
    saved = others[PARTS[table]].sum(axis=1).reindex(own.index) - own[PARTS[table]].sum(axis=1)
    return own[["passengers"]].assign(saved=saved).reset_index()


def noticing(pairs: pd.DataFrame, sign: int) -> pd.DataFrame:
    """Those who gain (1) or lose (-1), with all their `minutes` together."""
    group = pairs[sign * pairs["saved"] >= NOTICED_MINUTES]
    return group.assign(minutes=group["saved"].abs() * group["passengers"])


def gains_and_losses(pairs: pd.DataFrame) -> str:
    """A clause. Empty if nobody notices a difference."""
    groups = {"gain": noticing(pairs, 1), "lose": noticing(pairs, -1)}
    if not any(map(len, groups.values())):
        return ""
    total = pairs.dropna()["passengers"].sum()
    return ", and ".join(_group(group, verb, total) for verb, group in groups.items())


def _group(group: pd.DataFrame, verb: str, total: float) -> str:
    if not (passengers := group["passengers"].sum()):
        return f"nobody {verb}s"
    mean = group["minutes"].sum() / passengers
    return f"{passengers / total:.1%} of passengers {verb} {mean:.1f} minutes on average"
