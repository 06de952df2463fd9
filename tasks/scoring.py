"""One score for every strategy, from its tables and never from its own objective."""

import pandas as pd

from transitplan.schemas.score import Score
from transitplan.schemas.store.chain import Chain


def score(chain: Chain) -> Score:
    manifests = chain.manifests()
    tables = chain.tables({"lines", "journeys", "expected_times", "segment_loads"})
    # These figures come from each stage's independent check. A later stage knows better.
    figures = {name: value for manifest in manifests.values() for name, value in manifest.figures.items()}
    journeys, expected = tables.get("journeys"), tables.get("expected_times")
    if journeys is not None:
        wait, ride, transfer = (_mean(journeys, f"{part}_minutes") for part in ("wait", "ride", "transfer"))
        travel = _mean(journeys, "wait_minutes", "ride_minutes", "transfer_minutes")
        direct_share = _mean(journeys.assign(direct=journeys["transfers"] == 0), "direct")
    else:
        wait, ride, transfer = (
            _mean(expected, "wait_minutes"),
            _mean(expected, "ride_minutes", "walk_minutes"),
            None,
        )
        travel = _mean(expected, "wait_minutes", "ride_minutes", "walk_minutes")
        direct_share = manifests["assign"].figures.get("direct_share") if "assign" in manifests else None
    loads = tables.get("segment_loads")
    return Score(
        cost=manifests["lines"].figures.get("cost") if "lines" in manifests else None,
        lines=len(tables["lines"]) if "lines" in manifests else None,
        vehicles=figures.get("vehicles"),
        travel_minutes=travel,
        wait_minutes=wait,
        ride_minutes=ride,
        transfer_minutes=transfer,
        assigned_minutes=_mean(expected, "wait_minutes", "ride_minutes", "walk_minutes"),
        direct_share=direct_share,
        peak_load_factor=None if loads is None or loads.empty else loads["load_factor"].max(),
        seconds=sum(manifest.seconds + manifest.start_seconds for manifest in manifests.values()),
    )


def _mean(pairs: pd.DataFrame | None, *columns: str) -> float | None:
    """The sum of the columns, for the mean passenger."""
    if pairs is None or not pairs["passengers"].sum():
        return None
    return float(pairs[list(columns)].sum(axis=1) @ pairs["passengers"] / pairs["passengers"].sum())
