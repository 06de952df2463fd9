"""Where each artifact came from."""

from collections.abc import Sequence

from transitplan.schemas.plan import Plan


def sources(plan: Plan, stage: str) -> dict[str, list[str]]:
    """The tables that a stage read, by the stage that wrote them."""
    earlier = list(plan.manifests)[: list(plan.manifests).index(stage)]
    writers = {
        (table, file.content_hash): writer
        for writer in earlier
        for table, file in plan.manifests[writer].tables.items()
    }
    found: dict[str, list[str]] = {writer: [] for writer in earlier}
    for table, content_hash in plan.manifests[stage].inputs.items():
        found.setdefault(writers.get((table, content_hash), "an earlier result"), []).append(table)
    return {writer: tables for writer, tables in found.items() if tables}


def sharers(plan: Plan, stage: str, plans: Sequence[Plan]) -> list[str]:
    """The other strategies that use the same artifact."""
    artifact_id = plan.manifests[stage].id
    return [
        other.name
        for other in plans
        if other is not plan and stage in other.manifests and other.manifests[stage].id == artifact_id
    ]
