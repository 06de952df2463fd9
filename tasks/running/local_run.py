"""Stages run one after the other in this process, for the single-stage commands."""

from dataclasses import replace
from itertools import dropwhile

from transitplan.schemas.errors import Fault, InputError, TransitplanError
from transitplan.schemas.request import Case
from transitplan.schemas.store.chain import STAGE_NAMES, Chain
from transitplan.tasks.monitor import current_monitor
from transitplan.tasks.running.job import Job
from transitplan.tasks.running.stage_run import is_stored, run_job
from transitplan.tasks.running.stages import STAGES


def run_here(case: Case, name: str, start: Chain | None = None, seconds: float | None = None) -> Case:
    """The case with one more stage. After an interrupt it comes back with what there is."""
    monitor, job = current_monitor(), Job(STAGES[name], case.chain, case.settings, start)
    reused = is_stored(job)
    try:
        chain = run_job(job, name, seconds)
    except TransitplanError:
        if monitor.interrupt.is_set():
            return case
        raise
    monitor.finished(name, chain.manifest(name), reused=reused)
    return replace(case, chain=chain)


def ready_for(case: Case, name: str) -> Case:
    """The case with all that a stage needs, and nothing from that stage on."""
    missing = missing_before(case, name)
    case = replace(case, chain=case.chain.before(missing[0] if missing else name))
    for stage in missing:
        case = run_here(case, stage)
    return case


def missing_before(case: Case, name: str) -> tuple[str, ...]:
    """The first stage that this one needs and the case lacks, and all that it needs after that."""
    needed = _needed_before(name, case.chain.before(name))
    return tuple(dropwhile(case.chain.artifacts.__contains__, needed))


def is_event_network(chain: Chain) -> bool:
    """Whether the input is a TimPassLib or PESPlib instance, which has events but no links."""
    return "links" not in chain.content_hashes()


def require_network(chain: Chain) -> None:
    if is_event_network(chain):
        problem = "the input is an event-activity network, without links or lines to plan"
        raise InputError(Fault(problem, "Use `transitplan timetable` on it."))


def _needed_before(name: str, chain: Chain) -> tuple[str, ...]:
    if name in ("route", "timetable") and is_event_network(chain):
        return ("route",) if name == "timetable" else ()
    require_network(chain)
    tables = chain.content_hashes()
    if name == "assign":
        return () if "patterns" in tables else ("design", "lines")
    if name == "blocks":
        return () if "trips" in tables else STAGE_NAMES[: STAGE_NAMES.index("assign")]
    if name == "short-turn" and "lines" not in tables and "alignments" not in tables:
        has_candidates = any(f["build_cost"].notna().any() for f in chain.tables({"stops", "links"}).values())
        if not has_candidates:
            return ("design",)  # The network itself is the one metro line.
    return STAGE_NAMES[: STAGE_NAMES.index(name)]
