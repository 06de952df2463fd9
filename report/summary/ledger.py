"""The passenger ledger of a plan."""

from itertools import groupby

from transitplan.schemas.plan import Plan
from transitplan.schemas.store.manifest import Ledger


def ledger_rows(plan: Plan) -> list[tuple[list[str], Ledger]]:
    """Successive stages with the same ledger share a row."""
    runs = groupby(plan.manifests, key=lambda stage: plan.manifests[stage].passengers)
    return [(list(stages), ledger) for ledger, stages in runs if ledger]
