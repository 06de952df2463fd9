"""How each stage's search ended, in words."""

from collections.abc import Sequence

from transitplan.report.wording import number, percent
from transitplan.schemas.plan import Plan
from transitplan.schemas.result import Status
from transitplan.schemas.stages import DAY
from transitplan.schemas.store.manifest import Manifest

LINE_OBJECTIVES = {
    "transfers": "weighted cost and transfers",
    "travel_time": "passenger-minutes",
    "routes": "minutes a journey",
}
WARNING = "Warning: "


def objective_unit(stage: str, plan: Plan) -> str:
    settings = plan.settings
    return {
        "design": "passengers captured" if settings.design.objective == "trips" else "people within reach",
        "lines": LINE_OBJECTIVES.get(settings.lines.model, "cost units"),
        "day": "minutes a journey",
        "blocks": "vehicles",
    }.get(stage, "passenger-minutes")


def outcome(manifest: Manifest) -> str:
    if manifest.edited:
        return "edited by hand"
    if manifest.status == Status.SKIPPED:
        return "skipped"
    if manifest.status == Status.OPTIMAL:
        return "at equilibrium" if manifest.stage == "assign" else "optimal"
    gap = "gap unknown" if manifest.gap is None else f"gap {percent(manifest.gap)}"
    return f"interrupted, {gap}" if manifest.interrupted else gap


def time_limit(manifest: Manifest) -> str:
    """Empty for a stage that does not search."""
    seconds = manifest.settings.get("search", {}).get("time_limit_seconds")
    return "" if seconds is None or manifest.status == Status.SKIPPED else f"{number(seconds)} s"


def unproven(plan: Plan) -> list[Manifest]:
    """The stages whose result a longer search might improve."""
    searches = (manifest for stage, manifest in plan.manifests.items() if stage != DAY)
    return [manifest for manifest in searches if manifest.status == Status.FEASIBLE]


def unproven_in_all(plans: Sequence[Plan]) -> list[Manifest]:
    """Those that several plans all share, and which so explain no difference between them."""
    ids = [{manifest.id for manifest in plan.manifests.values()} for plan in plans]
    return [own for own in unproven(plans[0]) if len(plans) > 1 and all(own.id in each for each in ids)]


def time_limits(plan: Plan) -> str:
    return ", ".join(dict.fromkeys(filter(None, map(time_limit, plan.manifests.values()))))


def notes(plan: Plan) -> dict[str, list[str]]:
    """By stage, without the warnings, which are at the top of the page."""
    said = {
        stage: [note for note in manifest.notes if not note.startswith(WARNING)]
        for stage, manifest in plan.manifests.items()
    }
    return {stage: own for stage, own in said.items() if own}
