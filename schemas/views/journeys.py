"""What the table `journeys` means for the mean passenger."""

import pandas as pd

from transitplan.schemas.score import TRAVEL_PARTS


def journey_figures(journeys: pd.DataFrame) -> dict[str, float]:
    """None if nobody travels. The `direct_share` is of those who have a journey within the cap."""
    if not journeys["passengers"].sum():
        return {}
    shares = journeys["passengers"] / journeys["passengers"].sum()
    parts = {f"mean_{part}": float(shares @ journeys[part]) for part in (*TRAVEL_PARTS, "walk_minutes")}
    arriving = shares * (1 - journeys["capped_share"])
    return {
        "travel_minutes": sum(parts[f"mean_{part}"] for part in TRAVEL_PARTS),
        **parts,
        "direct_share": float(arriving @ journeys["direct_share"] / (arriving.sum() or 1)),
        "capped_share": float(shares @ journeys["capped_share"]),
    }
