"""Whether a schedule takes the place of the periodic timetable: only where the whole network gains."""

from collections.abc import Mapping
from dataclasses import replace

from transitplan.models.blocks import count_vehicles
from transitplan.models.score import best_journeys, journey_figures, passed_limits, supply_figures
from transitplan.schemas.errors import InfeasibleError
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.window import Window

LEAST_GAIN_MINUTES = 1e-6
LEAST_EXCESS = 1e-4


def hand_on(result: Result, tables: Tables, settings: Settings, window: Window) -> Result:
    """`tables` hold the periodic trips, and `result` those with the schedule in their place."""
    if "timetable" not in tables:
        return result
    scheduled = {**tables, **result.tables}
    all_day, periodic_day = (
        count_vehicles(t["trips"], t["trip_stops"], t, settings) for t in (scheduled, tables)
    )
    # A limit holds all day, also while one service gives way to the other.
    passed = passed_limits({**result.figures, "vehicles": all_day}, settings)
    if (fleet := settings.short_turn.fleet) and fleet < (trains := round(result.figures["periodic_trains"])):
        why = f"The periodic timetable needs {trains} trains in the window, and short_turn.fleet is {fleet}"
        if passed:
            raise InfeasibleError(f"{why}; with the schedule the plan needs {passed[0]}. Raise one of them.")
        return _noting(result, f"{why}, so the schedule runs whatever its score.")

    before, after = _travel_minutes(tables, settings), result.figures.get("travel_minutes", 0.0)
    if abs(before - after) < LEAST_GAIN_MINUTES:
        # The schedule may lie outside the hours that are scored; then its own passengers decide.
        in_window = settings.model_copy(update={"score": settings.score.model_copy(update=window._asdict())})
        before, after = (_travel_minutes(service, in_window) for service in (tables, scheduled))
    change = f"the mean journey on the whole network takes {after:.2f} minutes instead of {before:.2f}"
    left, periodic = (result.figures[f"{prefix}left_behind_passengers"] for prefix in ("", "periodic_"))
    is_relief = round(periodic - left) > 0
    if round(periodic - left):
        change += f", and full trains leave {left:,.0f} passengers behind instead of {periodic:,.0f}"
    figures = {"periodic_travel_minutes": before, "scheduled_travel_minutes": after}
    figures |= {"periodic_left_behind_passengers": periodic, "scheduled_left_behind_passengers": left}
    if after > before - LEAST_GAIN_MINUTES + is_relief * settings.short_turn.crowding_allowance_minutes:
        hint = ". To accept such a trade, set short_turn.crowding_allowance_minutes" * is_relief
        return _declined(change + hint, figures)
    needs, periodic_needs = result.figures, supply_figures(tables, settings)
    # Today's fleet runs all day. Whoever names a window, as a day's periods do, joins it to the rest later.
    if "today_trips" in tables and settings.short_turn.start is None:
        needs, periodic_needs = {**needs, "vehicles": all_day}, periodic_needs | {"vehicles": periodic_day}
    if too_much := passed or _beyond_means(needs, periodic_needs, settings):
        return _declined(f"{change}, but the plan needs {too_much[0]}", figures)
    more = f" The day needs {all_day} vehicles instead of {periodic_day}." if all_day > periodic_day else ""
    return _noting(result, f"With the schedule, {change}.{more}")


def _travel_minutes(tables: Tables, settings: Settings) -> float:
    return journey_figures(best_journeys(tables, settings)).get("travel_minutes", 0.0)


def _beyond_means(needs: Mapping[str, float], periodic: Mapping[str, float], settings: Settings) -> list[str]:
    """Strategies that are compared at equal means keep to them, unless the user gives short-turn a fleet."""
    offers = {"vehicles": settings.fleet.offered_vehicles, "vehicle_hours": settings.fleet.offered_hours}
    return [
        f"{needs[name]:.4g} {name.replace('_', ' ')}, where the strategies share {offer:.4g}"
        for name, offer in offers.items()
        if offer and not settings.short_turn.fleet and needs[name] > max(offer, periodic[name]) + LEAST_EXCESS
    ]


def _declined(reason: str, figures: dict[str, float]) -> Result:
    note = f"The periodic timetable stays: with the best schedule found, {reason}."
    return Result(Status.SKIPPED, figures=figures, notes=(note,))


def _noting(result: Result, note: str) -> Result:
    return replace(result, notes=(note, *result.notes))
