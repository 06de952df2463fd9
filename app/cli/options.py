"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from transitplan.schemas.errors import Fault, InputError

Source = Annotated[
    str,
    Argument(
        metavar="INPUT",
        help="A scenario, a bundled example, a LinTim or nodes/links/demand folder, or an earlier run.",
    ),
]
StoredRun = Annotated[
    Path, Argument(metavar="RUN", help="A run folder, a zip of one, or a record in its history.")
]
Out = Annotated[Path | None, Option(metavar="DIR", help="Where the run goes; by default runs/INPUT-COMMAND.")]
Strategy = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="sequential, iterated, timepass, transfers, integrated, existing, retimed or your own.",
    ),
]
Changes = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Change a setting, such as vehicle.capacity=180."),
]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="For each stage's search.")]
Seed = Annotated[int | None, Option(metavar="N", help="Of the random numbers.")]
Threads = Annotated[int | None, Option(metavar="N", help="For all searches together.")]
Solver = Annotated[
    str | None, Option(metavar="auto|highs|gurobi", help="auto: Gurobi if licensed, else HiGHS.")
]
Store = Annotated[str | None, Option(metavar="DIR|URL", help="Reuse and share artifacts through this store.")]
Edited = Annotated[
    Path | None,
    Option(metavar="PATH", help="A line plan, timetable or schedule from `export`, edited by hand."),
]
Day = Annotated[bool, Option("--day", help="Plan the whole day of service, period by period.")]
Dask = Annotated[str | None, Option(metavar="local|ADDRESS", help="Run the stages on a Dask cluster.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace files of the same name.")]


def settings_from(
    changes: list[str] | None,
    time_limit: float | None,
    seed: int | None,
    threads: int | None,
    solver: str | None,
) -> dict[str, Any]:
    from transitplan.formats.scenario.yaml_file import parse_value

    search = {"time_limit_seconds": time_limit, "seed": seed, "threads": threads, "solver": solver}
    settings = {
        key: parse_value(text) for key, text in (key_and_text(change, "--set") for change in changes or ())
    }
    return settings | {f"search.{key}": value for key, value in search.items() if value is not None}


def key_and_text(assignment: str, option: str) -> tuple[str, str]:
    key, equals, text = assignment.partition("=")
    if not equals or not key.strip():
        raise InputError(
            Fault(f"{assignment!r} is not KEY=VALUE", "Write it as in vehicle.capacity=180.", option)
        )
    return key.strip(), text
