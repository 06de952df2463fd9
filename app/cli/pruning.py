"""`prune`."""

import json as json_format
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from transitplan.cli import options
from transitplan.cli.failures import explained
from transitplan.cli.wording import counted

app = typer.Typer()


@app.command()
@explained()
def prune(
    runs: Annotated[list[Path], Argument(metavar="RUN...", help="Folders that a command wrote with --out.")],
    keep: Annotated[
        int | None, Option(min=1, metavar="N", help="Keep only each folder's latest N runs; by default all.")
    ] = None,
    store: Annotated[
        str | None, Option(metavar="PLACE", help="Also prune this shared store, down to what these runs use.")
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Only say what would be removed.")] = False,
    json: options.Json = False,
) -> None:
    """Remove the artifacts that no kept run uses."""
    from transitplan.schemas.store import pruning

    pruned = pruning.prune(runs, keep, store, dry_run=dry_run)
    if json:
        print(json_format.dumps(asdict(pruned) | {"dry_run": dry_run}))
        return
    amounts = f"{counted(pruned.runs, 'earlier run')} and {counted(len(pruned.artifacts), 'artifact')}"
    if pruned.runs or pruned.artifacts:
        print(f"{'Would remove' if dry_run else 'Removed'} {amounts} ({pruned.freed_bytes / 1e6:,.2f} MB).")
    else:
        print("Nothing to remove." + " Earlier runs are kept unless you give --keep." * (keep is None))
    if pruned.unfinished:
        print(f"Kept {counted(pruned.unfinished, 'artifact')} of a run that is under way or can be resumed.")
