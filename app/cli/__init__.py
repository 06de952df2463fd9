"""The command line. Its modules import nothing heavy until a command runs."""

import gc
import os
import signal
import sys

import typer

from transitplan.cli import blocks, files, importing, planning, pruning, stages
from transitplan.cli.failures import explained
from transitplan.schemas.stages import STAGE_NAMES
from transitplan.schemas.validation import helper

# For these commands Great Expectations loads in a second process, while the first reads and prepares.
VALIDATING = {"run", "compare", "sweep", "check", "import", *STAGE_NAMES} - {"blocks"}

app = typer.Typer(
    help=f"Plan public transport: {' -> '.join(STAGE_NAMES)}. Try: transitplan compare seville",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for commands in (planning.app, stages.app, blocks.app, files.app, pruning.app):
    app.add_typer(commands)
app.add_typer(importing.app, name="import")


def _show_version(wanted: bool) -> None:
    if wanted:
        from transitplan.schemas.store.release import made_by

        print(made_by())
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, help="Show the release and end."
    ),
) -> None:
    pass


def main() -> None:
    if VALIDATING.intersection(sys.argv[1:2]) and not {"-h", "--help"}.intersection(sys.argv):
        helper.start()
    gc.set_threshold(200_000)  # Importing the libraries makes millions of objects, none of them garbage.
    # A shell starts background jobs with Ctrl-C ignored, and schedulers end a job with SIGTERM.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        with explained():
            app(prog_name="transitplan")
    except SystemExit as leaving:
        sys.stdout.flush()
        sys.stderr.flush()
        helper.end()
        # All is saved. An orderly exit would wait for abandoned threads, and for Prefect's to drain.
        os._exit(leaving.code if isinstance(leaving.code, int) else bool(leaving.code))
