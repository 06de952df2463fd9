"""An imported scenario as a folder that a planner can edit."""

import json
import textwrap
from collections.abc import Iterator
from pathlib import Path

from transitplan.formats.demand.unmatched import UNMATCHED
from transitplan.formats.gtfs.scenario import ImportedScenario
from transitplan.formats.tabular.table_file import write_csv
from transitplan.schemas.tables import TABLES
from transitplan.schemas.tables.counts import ESTIMATE_FIT

WIDTH = 100


def write_scenario(scenario: ImportedScenario, folder: Path, replacing: Path | None = None) -> None:
    """An earlier estimate's fit in the folder that it is `replacing` is emptied: it is not this demand's."""
    folder.mkdir(parents=True, exist_ok=True)
    is_stale = replacing is not None and (replacing / f"{ESTIMATE_FIT.name}.csv").exists()
    emptied = {ESTIMATE_FIT.name: ESTIMATE_FIT.frame()} if is_stale else {}
    for name, frame in {**emptied, **scenario.tables}.items():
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
    sections: dict[str, list[str]] = {}
    for key in scenario.assumptions:
        sections.setdefault(key.rpartition(".")[0], []).append(key)
    for section, keys in sections.items():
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
