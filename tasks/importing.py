"""What an import needs from the models: demand from counts, and an account of today's service."""

from dataclasses import replace
from typing import Any

from transitplan.formats.gtfs import ImportedScenario
from transitplan.models.blocks import count_vehicles
from transitplan.models.blocks.spans import hours_in_service, trip_spans
from transitplan.models.demand import estimate_demand
from transitplan.schemas.settings.section import format_clock
from transitplan.schemas.tables.counts import AT_GATES
from transitplan.schemas.views.demand import period_demand
from transitplan.schemas.views.estimate import agreement
from transitplan.schemas.views.window import Window, score_window

LENGTH_TOLERANCE = 0.1


def with_estimated_demand(scenario: ImportedScenario, journey_km: float | None) -> ImportedScenario:
    """As it is, unless it has counts in place of demand."""
    if (counts := scenario.counts) is None:
        return scenario
    demand, fit, mean_km = estimate_demand(scenario.tables, counts, scenario.settings, journey_km)
    journeys, by_kind = demand["passengers"].sum(), counts.groupby("kind", sort=False)["passengers"].sum()
    counted = " and ".join(f"{total:,.0f} {kind}" for kind, total in by_kind.items())
    changes = (
        "Entries are taken as counted at gates, which those who change do not pass; if they were counted on "
        "vehicles, name them with --columns boardings=NAME."
        if by_kind.index[0] in AT_GATES
        else "A boarding after a change is not a new journey."
    )
    notes = [
        f"THE DEMAND IS AN ESTIMATE: counts do not say who travels where. {counted} give {journeys:,.0f} "
        f"journeys of {mean_km:.1f} km on average in a straight line. {changes}",
        *_length_notes(mean_km, journey_km),
        f"{agreement(fit) or ''} estimate_fit.csv and the report show every stop.".strip(),
    ]
    tables = {**scenario.tables, "demand": demand, "estimate_fit": fit}
    return replace(scenario, tables=tables, notes=(*scenario.notes, *notes), counts=None)


def _length_notes(mean_km: float, journey_km: float | None) -> list[str]:
    if journey_km is None:
        return [
            "That length is assumed, and may be far too short for a railway. If known, give --journey-km."
        ]
    is_missed = abs(mean_km / journey_km - 1) > LENGTH_TOLERANCE
    return [f"The counts and the network do not allow the {journey_km:g} km of --journey-km."] * is_missed


def account(scenario: ImportedScenario) -> dict[str, Any]:
    """Figures that a planner knows: of the whole day, and of the `window`."""
    tables, settings = scenario.tables, scenario.settings
    trips, calls = tables["today_trips"], tables["today_trip_stops"]
    spans, window = trip_spans(trips, calls, tables), score_window(tables, settings)

    def figures(span: Window | None) -> dict[str, Any]:
        setting_out = spans if span is None else spans[spans["start"].between(*span, inclusive="left")]
        return {
            "routes": int(setting_out["route_id"].nunique()),
            "trips": len(setting_out),
            "vehicle_hours": round(hours_in_service(spans, span), 2),
            "peak_vehicles": count_vehicles(trips, calls, tables, settings, span),
        }

    fit = agreement(tables["estimate_fit"]) if "estimate_fit" in tables else None
    return figures(None) | {
        "window": {"start": format_clock(window.start), "end": format_clock(window.end)} | figures(window),
        "planned_passengers": float(period_demand(tables["demand"], settings)["passengers"].sum()),
        "estimate": fit and fit._asdict(),
    }
