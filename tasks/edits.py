"""A result edited by hand, validated and stored in the place of its stage's own."""

from dataclasses import replace
from pathlib import Path

from transitplan.formats.handback import Edit, read_edit, stage_of_edit
from transitplan.models.common.deadline import Deadline
from transitplan.models.route.edited import summarise
from transitplan.models.score import passed_limits, score_timetable
from transitplan.schemas.errors import Fault, InfeasibleError, InputError
from transitplan.schemas.request import Case
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.store.hashing import hash_json
from transitplan.schemas.validation.validate import hold_to_expectations, validate
from transitplan.tasks.running.local_run import ready_for
from transitplan.tasks.running.stage_run import Job, publish
from transitplan.tasks.running.stages import STAGES


def apply_edit(case: Case, path: Path) -> Case:
    """The case up to the edited stage. What came after it is dropped, to be computed again."""
    stage = STAGES[stage_of_edit(path)]
    case = ready_for(case, stage.name)
    job = Job(stage, case.chain, case.settings)
    context = job.tables
    if stage.name == "timetable" and "events" not in context:
        raise InputError(
            Fault("the plan has no events to give times to", "Hand back a line plan instead.", str(path))
        )
    edit = read_edit(path, stage.name, context)
    warnings = _validate(edit, context, case)
    try:
        result = _score(job, {**context, **edit.tables}, edit)
    except InputError as error:
        raise InputError(
            *(replace(f, file=edit.files.get(f.file or "", f.file or str(path))) for f in error.faults)
        ) from None
    if passed := passed_limits(result.figures, case.settings):
        raise InfeasibleError(f"The edit in {path.name} needs {passed[0]}. Raise that, or change the edit.")
    result = replace(result, status=Status.FEASIBLE, notes=(f"Edited by hand: {path.name}.", *result.notes))
    recipe = f"{stage.name}-edited{hash_json(job.recipe)[:6]}"
    manifest = publish(job, recipe, result, validate(result.tables, context, {}), edited=True)
    return replace(case, chain=case.chain.then(manifest, warnings))


def _validate(edit: Edit, context: Tables, case: Case) -> tuple[str, ...]:
    """Our faults and the team's together, so that one attempt shows them all."""
    try:
        validate(edit.tables, context, edit.files)
    except InputError as ours:
        try:
            hold_to_expectations(edit.tables, case.settings.expectations, edit.files)
        except InputError as theirs:
            raise InputError(*ours.faults, *theirs.faults) from None
        raise
    return hold_to_expectations(edit.tables, case.settings.expectations, edit.files)


def _score(job: Job, tables: Tables, edit: Edit) -> Result:
    job.stage.warm_up(tables, job.settings)
    if job.stage.name == "timetable":
        timed = summarise(tables, job.settings, edit.tables["timetable"])
        return score_timetable(timed, tables, job.settings)
    if job.stage.name == "short-turn":
        return job.stage.model.score(tables, job.settings)
    as_given = override(job.settings, {"lines.replan": False}, "the edit")
    handed_on = job.stage.model.solve(tables, as_given, Deadline())
    return replace(handed_on, notes=handed_on.notes[1:])  # The first says why it did not plan.
