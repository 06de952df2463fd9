"""`run`, `compare`, `sweep` and `serve`."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

import transitplan
from transitplan.cli import options
from transitplan.cli.failures import explained
from transitplan.schemas.errors import IncompleteRunError

app = typer.Typer()


@app.command()
@explained()
def run(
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
    day: options.Day = False,
    dask: options.Dask = None,
    json: options.Json = False,
) -> None:
    """Plan one strategy through all stages."""
    settings = options.settings_from(changes, time_limit, seed, threads, solver)
    _plan(
        transitplan.run,
        json,
        source,
        strategy=strategy,
        out=out,
        settings=settings,
        store=store,
        edited=edited,
        day=day,
        dask=dask,
    )


@app.command()
@explained()
def compare(
    source: options.Source,
    strategies: Annotated[str | None, typer.Option(metavar="A,B", help="By default all.")] = None,
    out: options.Out = None,
    changes: options.Changes = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    solver: options.Solver = None,
    store: options.Store = None,
    edited: options.Edited = None,
    day: options.Day = False,
    dask: options.Dask = None,
    json: options.Json = False,
) -> None:
    """Plan several strategies and score them side by side."""
    settings = options.settings_from(changes, time_limit, seed, threads, solver)
    names = [name.strip() for name in (strategies or "").split(",") if name.strip()]
    _plan(
        transitplan.compare,
        json,
        source,
        strategies=names,
        out=out,
        settings=settings,
        store=store,
        edited=edited,
        day=day,
        dask=dask,
    )


@app.command()
@explained()
def sweep(
    source: options.Source,
    vary: Annotated[list[str], typer.Option(metavar="KEY=V1,V2", help="Repeat it for all combinations.")],
    strategy: options.Strategy = None,
    out: options.Out = None,
    changes: options.Changes = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = None,
    threads: options.Threads = None,
    solver: options.Solver = None,
    store: options.Store = None,
    edited: options.Edited = None,
    day: options.Day = False,
    dask: options.Dask = None,
    json: options.Json = False,
) -> None:
    """Plan once for each value of a setting."""
    from transitplan.formats.scenario.yaml_file import parse_value

    settings = options.settings_from(changes, time_limit, seed, threads, solver)
    values: dict[str, list[Any]] = {}
    for key, text in (options.key_and_text(each, "--vary") for each in vary):
        values.setdefault(key, []).extend(parse_value(f"[{text.replace(',', ', ')}]"))
    _plan(
        transitplan.sweep,
        json,
        source,
        values,
        strategy=strategy,
        out=out,
        settings=settings,
        store=store,
        edited=edited,
        day=day,
        dask=dask,
    )


@app.command()
@explained()
def serve(port: Annotated[int, typer.Option(min=1, max=65535, help="On 127.0.0.1.")] = 4200) -> None:
    """Start a Prefect server and worker, and deploy ./prefect.yaml."""
    from transitplan.api import serving

    serving.serve(port, lambda sentence: print(sentence, flush=True))


def _plan(function: Callable[..., "transitplan.Run"], json: bool, *arguments: Any, **keywords: Any) -> None:
    from transitplan.cli.display import show_run
    from transitplan.cli.progress import progress_bars

    try:
        with progress_bars(quiet=json) as monitor:
            result = function(*arguments, **keywords, _monitor=monitor)
    except IncompleteRunError as error:
        show_run(transitplan.open_run(error.folder), json)
        raise
    show_run(result, json)
