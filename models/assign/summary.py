"""The figures and notes of an assignment."""

import math

import pandas as pd

from transitplan.models.assign.equilibrium.iteration import Equilibrium
from transitplan.schemas.result import Tables

FULL = 1 + 1e-6
LISTED = 5


def figures(tables: Tables, equilibrium: Equilibrium) -> dict[str, float]:
    served, load_factors = tables["expected_times"], tables["segment_loads"]["load_factor"]
    assigned = served["passengers"].sum()

    def per_passenger(total: float) -> float:
        return total / assigned if assigned else 0.0

    def mean(column: str) -> float:
        return per_passenger((served[column] * served["passengers"]).sum())

    parts = {f"mean_{name}": mean(name) for name in ("wait_minutes", "ride_minutes", "walk_minutes")}
    named = {
        "assigned_passengers": assigned,
        "unreachable_passengers": tables["unreachable_pairs"]["passengers"].sum(),
        "mean_travel_minutes": sum(parts.values()),
        **parts,
        "boardings_per_passenger": mean("boardings"),
        "transfers": tables["transfers"]["passengers"].sum(),
        "direct_share": min(1, per_passenger(equilibrium.best.flows.direct[0])),
        "peak_load_factor": load_factors.to_numpy().max(initial=0),
        "overloaded_segments": (load_factors > FULL).sum(),
        "iterations": len(equilibrium.history),
    }
    return {name: float(value) for name, value in named.items()}


def shortfall_note(equilibrium: Equilibrium, target: float, max_iterations: int | None) -> str:
    gap, iterations = equilibrium.best.gap, len(equilibrium.history)
    limit = "assignment.max_iterations" if iterations == max_iterations else "--time-limit"
    state = (
        f"the relative gap is {gap:.1e} at iteration {iterations:,}, short of the target {target:g}"
        if math.isfinite(gap)
        else "these loads ignore crowding, and there was no time to measure the gap"
    )
    return f"The assignment stopped before equilibrium: {state}. Raise {limit}."


def unreachable_notes(pairs: pd.DataFrame) -> list[str]:
    if pairs.empty:
        return []
    largest = pairs.loc[pairs["passengers"].idxmax()]
    total = round(pairs["passengers"].sum(), 2)
    return [
        f"{total:,.12g} passengers cannot reach their destination, most of all from "
        f"{largest['origin']} to {largest['destination']}. The table unreachable_pairs lists them."
    ]


def overload_notes(segments: pd.DataFrame) -> list[str]:
    overloaded = segments[segments["load_factor"] > FULL]
    if overloaded.empty:
        return []
    worst = "; ".join(
        f"line {row.line_id} from {row.from_stop} to {row.to_stop} ({row.load_factor:.2f})"
        for row in overloaded.nlargest(LISTED, "load_factor").itertuples()
    )
    return [
        f"Overloaded segments: {len(overloaded):,} of {len(segments):,}, with a load_factor above 1 in the "
        f"table segment_loads. The fullest: {worst}."
    ]
