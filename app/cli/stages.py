"""A command for each stage."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

import transitplan
from transitplan.cli import options
from transitplan.cli.failures import explained
from transitplan.schemas.stages import PIPELINE

# `day` runs only within a flow, and the command `blocks` also takes a feed.
WITHOUT_THIS_COMMAND = ("day", "blocks")

app = typer.Typer()


def _command(stage: str) -> Callable[..., None]:
    def command(
        source: options.Source,
        strategy: options.Strategy = None,
        out: options.Out = None,
        changes: options.Changes = None,
        time_limit: options.TimeLimit = None,
        seed: options.Seed = None,
        threads: options.Threads = None,
        solver: options.Solver = None,
        store: options.Store = None,
        edited: options.Edited = None,
        start: Annotated[
            Path | None,
            typer.Option(metavar="FILE", help="A timetable to improve.", hidden=stage != "timetable"),
        ] = None,
        json: options.Json = False,
    ) -> None:
        from transitplan.cli.display import show_stage
        from transitplan.cli.progress import progress_bars

        settings = options.settings_from(changes, time_limit, seed, threads, solver)
        with progress_bars(quiet=json) as monitor:
            run = transitplan.run_stage(
                stage,
                source,
                strategy=strategy,
                out=out,
                settings=settings,
                store=store,
                edited=edited,
                start=start,
                _monitor=monitor,
            )
        show_stage(run, stage, json)

    return explained()(command)


for _stage in PIPELINE:
    if _stage.name not in WITHOUT_THIS_COMMAND:
        app.command(_stage.name, help=_stage.purpose)(_command(_stage.name))
