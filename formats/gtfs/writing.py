"""An imported scenario as a folder that a planner can edit."""

import json
import textwrap
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from transitplan.formats.demand.read import UNMATCHED
from transitplan.formats.gtfs.scenario import ImportedScenario
from transitplan.formats.tabular.table_file import write_csv
from transitplan.schemas.tables import TABLES

WIDTH = 100


def write_scenario(scenario: ImportedScenario, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, frame in scenario.tables.items():
        used = [
            column.name
            for column in TABLES[name].columns
            if column.required or frame[column.name].notna().any()
        ]
        write_csv(frame[used], TABLES[name], folder / f"{name}.csv")
    if len(scenario.tables["demand"]):
        write_csv(scenario.unmatched, UNMATCHED, folder / "unmatched.csv")
    (folder / "scenario.yaml").write_text("\n".join(_settings_lines(scenario)) + "\n", encoding="utf-8")


def _settings_lines(scenario: ImportedScenario) -> Iterator[str]:
    yield "# Imported from a GTFS feed. Check the values below: the feed does not give them."
    for note in scenario.notes:
        yield from _comment(f"- {note}", "")
    for section, keys in groupby(scenario.assumptions, key=lambda key: key.rpartition(".")[0]):
        yield from ["", f"{section}:"] if section else [""]
        indent = "  " if section else ""
        for key in keys:
            value, reason = scenario.assumptions[key]
            yield from _comment(reason, indent)
            quoted = json.dumps(value, ensure_ascii=not str(value).isprintable())
            yield f"{indent}{key.rpartition('.')[2]}: {quoted}"


def _comment(text: str, indent: str) -> list[str]:
    """Names from other people's files must not break out of the comment."""
    printable = "".join(sign if sign.isprintable() else " " for sign in text)
    return [f"{indent}# {line}" for line in textwrap.wrap(printable, WIDTH, subsequent_indent="  ")]
