"""A finished plan against the user's limits, which it must keep, and the means, which it should."""

from collections.abc import Iterator

from transitplan.schemas.errors import InfeasibleError
from transitplan.schemas.request import Case
from transitplan.schemas.result import Status
from transitplan.schemas.score import Score
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.run_record import Means

# A timetable rounds running times to its clock, which moves the hours a little from those that were planned.
HOURS_ALIKE = 0.01
WARNING = "Warning: "


def require_within_limits(score: Score, settings: Settings) -> None:
    from transitplan.models.score import passed_limits  # Loads numba, which an unchanged run can spare.

    if passed := passed_limits(score.model_dump(exclude_none=True), settings):
        raise InfeasibleError(
            f"The plan needs {'; it needs '.join(passed)}. Raise that, or plan fewer trips."
        )


def warnings_of(case: Case, score: Score) -> tuple[str, ...]:
    """Means that did not suffice, limits that a stage relaxed, and the team's rules that were broken."""
    manifests, means = case.chain.manifests(), None if case.error else case.means
    # The hours of lines that were given are not the plan's to choose.
    hours_are_given = "lines" in manifests and manifests["lines"].status == Status.SKIPPED
    notes = (note for manifest in manifests.values() for note in manifest.notes)
    return (
        *(_beyond(means, score.vehicles, None if hours_are_given else score.vehicle_hours) if means else ()),
        *(note.removeprefix(WARNING) for note in notes if note.startswith(WARNING)),
        *(warning for of_stage in case.chain.warnings.values() for warning in of_stage),
    )


def _beyond(means: Means, vehicles: float | None, hours: float | None) -> Iterator[str]:
    excess = []
    if means.vehicles and (vehicles or 0) > means.vehicles:
        excess.append(f"{vehicles:,.0f} vehicles")
    if means.hours and (hours or 0) > means.hours * (1 + HOURS_ALIKE):
        excess.append(f"{hours:,.1f} vehicle hours")
    if excess:
        yield f"Not at equal means: the plan needs {' and '.join(excess)}, against {means}."
