"""Results on standard output."""

import json as json_format
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from transitplan.api.results import Run
from transitplan.cli.verdict import actions, verdict
from transitplan.cli.wording import counted, listing, number, outcome
from transitplan.schemas.score import MEASURES, TRAVEL_PARTS
from transitplan.tasks.outputs.limits import WARNING
from transitplan.tasks.outputs.readable_files import REPORT_FILE

SWEEP_MEASURES = (
    "cost",
    "vehicles",
    "travel_minutes",
    "assigned_minutes",
    "direct_share",
    "peak_load_factor",
    "seconds",
)
INDENTS = dict.fromkeys(TRAVEL_PARTS, "  ") | {"walk_minutes": "    "}
MOST_LISTED = 10


def show_run(run: Run, json: bool) -> None:
    result = run.to_dict()
    if json:
        print(json_format.dumps(result, indent=1))
        return
    record = run._stored.record
    planned = {name: case for name, case in result["strategies"].items() if not case["failure"]}
    _print_grouped({name: _warnings(case) for name, case in planned.items()})
    console = Console(highlight=False)
    console.width = console.width if console.is_terminal else 160
    is_sweep = record.command == "sweep"
    console.print(_sweep_table(planned, result["frontier"]) if is_sweep else _comparison_table(planned))
    _print_background(run, planned, result["changes"])
    print()
    for name, case in record.cases.items() if is_sweep else ():
        if case.failure and case.failure.is_finding:
            print(f"No plan for {name}: {case.failure.message}")
    to_do = actions(record, {name: case["passengers"] for name, case in planned.items()})
    for sentence in filter(None, (verdict(record), *to_do)):
        print(sentence)
    print(f"Report: {run.path / REPORT_FILE}")


def show_stage(run: Run, stage: str, json: bool) -> None:
    facts = run.stage(stage)
    if json:
        print(json_format.dumps(facts | {"out": str(run.path)}, indent=1))
        return
    ((name, case),) = run.to_dict()["strategies"].items()
    _print_first(_warnings(case))
    bound = "" if facts["bound"] is None else f", bound {number(facts['bound'])}"
    print(f"{stage}: {outcome(facts['status'], facts['objective'], facts['gap'])}{bound}")
    for figure, value in facts["figures"].items():
        print(f"  {figure.replace('_', ' '):<36}{number(value):>16}")
    if facts["passengers"]:
        print(_ledger(facts["passengers"]))
    for sentence in _notes(run, name, {stage: facts}):
        print(sentence)
    print(f"Saved in {run.path}")


def _print_background(run: Run, planned: Mapping[str, Any], changes: list[str]) -> None:
    if run._stored.record.command == "compare":
        for means in dict.fromkeys(case.means for case in run._stored.record.cases.values() if case.means):
            print(f"Equal means: {means}.")
    _print_grouped({name: [_ledger(case["passengers"])] for name, case in planned.items()})
    if notes := {note for name, case in planned.items() for note in _notes(run, name, case["stages"])}:
        print(f"The report has {counted(len(notes), 'note')} on what was assumed and how the searches went.")
    if changes:
        print("Since the last run:")
        _print_first([f"  {change}" for change in changes])


def _comparison_table(cases: Mapping[str, Any]) -> Table:
    table = Table("", box=box.SIMPLE_HEAD)
    for name in cases:
        table.add_column(Text(name), justify="right", overflow="fold")
    for measure, (label, _) in MEASURES.items():
        if any(case["score"][measure] is not None for case in cases.values()):
            table.add_row(
                INDENTS.get(measure, "") + label, *(_cell(case, measure) for case in cases.values())
            )
    return table


def _sweep_table(cases: Mapping[str, Any], frontier: list[str]) -> Table:
    caption = "* on the frontier: no other case is both cheaper and faster"
    table = Table(box=box.SIMPLE_HEAD, caption=caption, caption_justify="left")
    table.add_column("case", overflow="fold")
    for measure in SWEEP_MEASURES:
        table.add_column(MEASURES[measure][0], justify="right")
    for name, case in cases.items():
        table.add_row(Text(name + " *" * (name in frontier)), *(_cell(case, m) for m in SWEEP_MEASURES))
    return table


def _cell(case: Mapping[str, Any], measure: str) -> str:
    value = case["score"][measure]
    return "-" if value is None else format(value, MEASURES[measure][1])


def _ledger(passengers: Mapping[str, float]) -> str:
    total, *parts = (
        f"{number(round(count, 1))} {name.replace('_', ' ')}" for name, count in passengers.items()
    )
    return f"Passengers: {total} = {' + '.join(parts)}"


def _notes(run: Run, name: str, stages: Mapping[str, Any]) -> list[str]:
    return [
        *(f"Note: {note}" for note in run.notes(name)),
        *(
            f"Note ({stage}): {note}"
            for stage, facts in stages.items()
            for note in facts["notes"]
            if not note.startswith(WARNING)
        ),
    ]


def _warnings(case: Mapping[str, Any]) -> list[str]:
    return [WARNING + warning for warning in case["warnings"]]


def _print_grouped(sentences: Mapping[str, list[str]]) -> None:
    """Each sentence once, with the strategies that it is about unless that is all."""
    about = defaultdict(list)
    for name, said in sentences.items():
        for sentence in dict.fromkeys(said):
            about[sentence].append(name)
    _print_first(
        [
            text if len(names) == len(sentences) else f"{text} [{listing(names)}]"
            for text, names in about.items()
        ]
    )


def _print_first(sentences: list[str]) -> None:
    for sentence in sentences[:MOST_LISTED]:
        print(sentence)
    if len(sentences) > MOST_LISTED:
        print(f"... and {len(sentences) - MOST_LISTED} more, in the report.")
