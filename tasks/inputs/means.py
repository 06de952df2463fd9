"""Equal means: the vehicles and hours that every planned strategy of a comparison may spend."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from transitplan.schemas.request import Case
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.settings.strategies import EXISTING
from transitplan.schemas.store.run_record import Means
from transitplan.tasks.inputs.warm_starts import up_to_timetable
from transitplan.tasks.running.stages import STAGES

NO_OFFER = {"fleet.offered_vehicles": None, "fleet.offered_hours": None}


def at_equal_means(cases: Sequence[Case], sequential: Callable[[], Case]) -> list[Case]:
    """The user's means, else today's. Without either, a case waits for what `sequential` needs."""
    cases = [at_given_means(case) for case in cases]
    # The periods of a day have means of their own.
    lacking = {
        case.name for case in cases if _takes_means(case) and not case.means and not case.settings.day.plan
    }
    if not lacking:
        return cases
    yardstick = sequential()
    if means := _todays(yardstick):
        return [_offer(case, means) if case.name in lacking else case for case in cases]
    return [replace(case, yardstick=yardstick) if case.name in lacking else case for case in cases]


def at_given_means(case: Case) -> Case:
    """The case, with the user's limits as means to spend."""
    fleet = case.settings.fleet
    if not _takes_means(case):
        return case
    if fleet.offered_vehicles or fleet.offered_hours:
        return replace(
            case, means=Means(vehicles=fleet.offered_vehicles, hours=fleet.offered_hours, source="offer")
        )
    if case.settings.fleet_limit or fleet.hours:
        return _offer(case, Means(vehicles=case.settings.fleet_limit, hours=fleet.hours, source="limit"))
    return case


def yardstick_of(cases: Sequence[Case]) -> Case | None:
    """The case of `sequential`, if the means of others depend on it."""
    return next((case.yardstick for case in cases if case.yardstick), None)


def offer_needs(sequential: Case, cases: Sequence[Case]) -> list[Case]:
    """If `sequential` has no plan there is nothing to match, and the others plan as they would alone."""
    score, yardstick = sequential.score, yardstick_of(cases)
    if score is None or yardstick is None or not score.vehicles:
        return list(cases)
    means = Means(vehicles=math.ceil(score.vehicles), hours=score.vehicle_hours or None, source="sequential")

    planned_alike = up_to_timetable(yardstick)

    def matched(case: Case) -> Case:
        if not case.strategy and up_to_timetable(case) == planned_alike:
            # Sequential's lines are the means, and leave nothing over for more trips.
            case = replace(case, chain=sequential.chain.before("route").keeping_all())
        case = replace(case, steps=sequential.steps)
        return replace(case, means=means) if case.settings == sequential.settings else _offer(case, means)

    return [matched(case) if case.yardstick else case for case in cases]


def _takes_means(case: Case) -> bool:
    return case.settings.fleet.equal_means and case.name != EXISTING


def _todays(case: Case) -> Means | None:
    """Today's service says nothing of a network that `design` is about to extend."""
    if "lines" not in case.chain.before("lines").content_hashes():
        return None
    from transitplan.models.lines.means import today_means

    tables = case.chain.before("lines").tables()
    if "design" not in case.chain.artifacts and STAGES["design"].model.has_work(tables, case.settings):
        return None
    today = today_means(tables, case.settings)
    return today and Means(vehicles=today.vehicles, hours=today.hours, source="today")


def _offer(case: Case, means: Means) -> Case:
    changes = dict(zip(NO_OFFER, (means.vehicles, means.hours), strict=True))
    return replace(case, settings=override(case.settings, changes, "equal means"), means=means)
