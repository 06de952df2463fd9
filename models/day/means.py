"""The day's vehicles and hours, and each period's share of them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from transitplan.models.blocks.spans import hours_in_service
from transitplan.models.day.periods import Outline, Period
from transitplan.models.day.profile import mean
from transitplan.schemas.errors import InfeasibleError
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.window import Window

ALWAYS = Window(-np.inf, np.inf)
# Hours that a plan saves in the dead of night do not make up for more in the daytime.
DAYTIME = Window(5 * 60.0, 25 * 60.0)
# Held back from the periods, for the trips that close the gaps between them.
RESERVE_PER_JOIN = 0.008
LEAST_SHARE_OF_BUSIEST = 0.1


class Budget(NamedTuple):
    window: Window
    hours: float
    setting: str | None  # the user's limit that it stands for; else it is today's


def budgets(outline: Outline, settings: Settings) -> list[Budget]:
    """Hours that the day keeps within. Those of a budget for `ALWAYS` are also there to be spent."""
    found = []
    if settings.day.hours:
        found.append(Budget(ALWAYS, settings.day.hours, "day.hours"))
    elif outline.today.sets_means:
        found += [
            Budget(when, hours_in_service(outline.today.spans, when), None) for when in (ALWAYS, DAYTIME)
        ]
    if hours := settings.fleet.hours:
        windows = (period.window for period in outline.periods)
        found += [
            Budget(when, hours * when.minutes / settings.period_minutes, "fleet.hours") for when in windows
        ]
    return found


def offered_vehicles(outline: Outline, settings: Settings) -> int | None:
    offer = settings.fleet.offered_vehicles
    if offer and settings.fleet_limit:
        return min(offer, settings.fleet_limit)
    return offer or settings.fleet_limit or (outline.today.vehicles if outline.today.sets_means else None)


def under_way(outline: Outline, settings: Settings, planned: Mapping[str, float]) -> dict[str, float]:
    """By period: the mean vehicles in service that it may have, beside those that are `planned` already.

    Empty where nothing tells yet how much service the day may have.
    """
    weights = np.array([_weight(period, outline) for period in outline.periods])
    weights = weights.clip(min=LEAST_SHARE_OF_BUSIEST * weights.max())
    lengths = np.array([period.window.minutes / 60 for period in outline.periods])
    shares = np.array([planned.get(period.name, np.nan) for period in outline.periods])
    hours, most = _hours_to_share(outline, settings), _most_under_way(outline, settings)
    if hours is None:
        if not planned:
            return {}
        shares = np.minimum(weights * np.nanmax(shares / weights), np.nanmax(shares))
    while hours is not None and (free := np.isnan(shares)).any():
        left = hours - np.nansum(shares * lengths)
        level = max(
            left / (weights * lengths)[free].sum(), LEAST_SHARE_OF_BUSIEST * hours / (weights @ lengths)
        )
        full = free & (level * weights > most)
        shares[full if full.any() else free] = most if full.any() else level * weights[free]
    return {period.name: float(share) for period, share in zip(outline.periods, shares, strict=True)}


def _weight(period: Period, outline: Outline) -> float:
    """The square-root rule gives the least waiting. Today's hours, which also answer for seats, temper it."""
    ideal = np.sqrt(period.passengers)
    return np.sqrt(ideal * mean(outline.profile.service, period.window) or ideal) if outline.today else ideal


def _hours_to_share(outline: Outline, settings: Settings) -> float | None:
    """Without what runs as today, and what the first and last trips take outside the periods."""
    today = outline.today
    if not (hours := settings.day.hours or (today.sets_means and hours_in_service(today.spans))):
        return None
    within = sum(hours_in_service(today.replanned, period.window) for period in outline.periods)
    if (tied := hours_in_service(today.spans) - within) >= hours:
        raise InfeasibleError(
            f"day.hours allows {hours:,.0f} vehicle hours, but today's trips outside the periods and on "
            f"routes that are not replanned take {tied:,.0f} already. Raise it: it is for the whole day."
        )
    return (hours - tied) * (1 - RESERVE_PER_JOIN * (len(outline.periods) - 1))


def _most_under_way(outline: Outline, settings: Settings) -> float:
    """A fleet keeps as large a share of itself in service as it does in today's busiest hour."""
    vehicles, most = offered_vehicles(outline, settings) or np.inf, np.inf
    if hours := settings.fleet.offered_hours or settings.fleet.hours:
        most = min(hours, settings.fleet.hours or np.inf) * 60 / settings.period_minutes
    in_service = outline.profile.service.max() / outline.today.vehicles if outline.today else 1
    return min(most, vehicles * min(in_service, 1))
