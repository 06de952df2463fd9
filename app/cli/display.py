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
from transitplan.cli.wording import number, outcome
from transitplan.schemas.score import MEASURES, TRAVEL_PARTS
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
MOST_LISTED = 10


def show_run(run: Run, json: bool) -> None:
    result = run.to_dict()
    if json:
        print(json_format.dumps(result, indent=1))
        return
    cases = result["strategies"]
    planned = {name: case for name, case in cases.items() if not case["failure"]}
    is_sweep = any(case["varied"] for case in cases.values())
    console = Console(highlight=False)
    console.width = console.width if console.is_terminal else 160
    console.print(_sweep_table(planned, result["frontier"]) if is_sweep else _comparison_table(planned))
    _print_grouped({name: [_ledger(case["passengers"])] for name, case in planned.items()})
    _print_grouped({name: _notes(run, name, case["stages"]) for name, case in planned.items()})
    _print_grouped({name: _warnings(case) for name, case in planned.items()})
    for name in cases if is_sweep else ():
        if failure := cases[name]["failure"]:
            print(f"No plan for {name}: {failure['message']}")
    if result["changes"]:
        print("Since the last run:")
        _print_first([f"  {change}" for change in result["changes"]])
    print(f"Report: {run.path / REPORT_FILE}")


def show_stage(run: Run, stage: str, json: bool) -> None:
    facts = run.stage(stage)
    if json:
        print(json_format.dumps(facts | {"out": str(run.path)}, indent=1))
        return
    bound = "" if facts["bound"] is None else f", bound {number(facts['bound'])}"
    print(f"{stage}: {outcome(facts['status'], facts['objective'], facts['gap'])}{bound}")
    for name, value in facts["figures"].items():
        print(f"  {name.replace('_', ' '):<36}{number(value):>16}")
    if facts["passengers"]:
        print(_ledger(facts["passengers"]))
    ((name, case),) = run.to_dict()["strategies"].items()
    for sentence in (*_notes(run, name, {stage: facts}), *_warnings(case)):
        print(sentence)
    print(f"Saved in {run.path}")


def _comparison_table(cases: Mapping[str, Any]) -> Table:
    table = Table("", box=box.SIMPLE_HEAD)
    for name in cases:
        table.add_column(Text(name), justify="right", overflow="fold")
    for measure, (label, _) in MEASURES.items():
        table.add_row(
            "  " * (measure in TRAVEL_PARTS) + label, *(_cell(case, measure) for case in cases.values())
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
        *(f"Note ({stage}): {note}" for stage, facts in stages.items() for note in facts["notes"]),
    ]


def _warnings(case: Mapping[str, Any]) -> list[str]:
    return [f"Warning: {warning}" for warning in case["warnings"]]


def _print_grouped(sentences: Mapping[str, list[str]]) -> None:
    """Each sentence once, with the strategies that it is about unless that is all."""
    about = defaultdict(list)
    for name, said in sentences.items():
        for sentence in dict.fromkeys(said):
            about[sentence].append(name)
    _print_first(
        [
            text if len(names) == len(sentences) else f"{text} [{'; '.join(names)}]"
            for text, names in about.items()
        ]
    )


def _print_first(sentences: list[str]) -> None:
    for sentence in sentences[:MOST_LISTED]:
        print(sentence)
    if len(sentences) > MOST_LISTED:
        print(f"... and {len(sentences) - MOST_LISTED} more, in the report.")
