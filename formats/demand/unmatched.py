"""The places of a demand file that the scenario lacks."""

from collections.abc import Mapping

import pandas as pd

from transitplan.formats.demand.matching import Matcher
from transitplan.formats.faults import SHOWN
from transitplan.schemas.tables.declaration import Column, Table

UNMATCHED = Table(
    "unmatched",
    "The demand's stops that have no station in the scenario.",
    (
        Column("stop", "text", "As the demand writes it."),
        Column("passengers", "number", "Who start or end there."),
        Column("reason", "text", "Why it has no station."),
        Column("near_names", "text", "Stations with a similar name, if any."),
    ),
)
MOST_SUGGESTIONS = 200
CODES_REMEDY = "Give --codes a table with stop_id beside the demand's codes or names."


def unmatched_table(passengers: pd.Series, reasons: Mapping[str, str], matcher: Matcher) -> pd.DataFrame:
    """`passengers` are by label."""
    passengers = passengers[list(reasons)].sort_values(ascending=False, kind="stable")
    near = {label: matcher.near_names(label) for label in passengers.index[:MOST_SUGGESTIONS]}
    return UNMATCHED.frame(
        [
            {
                "stop": label,
                "passengers": round(count, 2),
                "reason": reasons[label],
                "near_names": near.get(label, ""),
            }
            for label, count in passengers.items()
        ]
    )


def describe(stop: str, passengers: float, reason: str, near_names: str) -> str:
    """A row of the unmatched stops."""
    return f"{stop!r} ({passengers:,.0f} passengers): {reason}" + (
        f"; near: {near_names}" if near_names else ""
    )


def first_of(unmatched: pd.DataFrame) -> str:
    return ", ".join(describe(**stop) for stop in unmatched.head(SHOWN).to_dict("records"))
