"""Failures as a message and an exit status."""

import contextlib
import os
import sys
from collections.abc import Iterator

import typer

from transitplan.schemas.errors import CheckFailedError, TransitplanError

MOST_LINES = 200
INTERRUPTED = 130
REPORT_IT = "This is a defect of transitplan: please report it. TRANSITPLAN_DEBUG=1 shows where it happened."


@contextlib.contextmanager
def explained() -> Iterator[None]:
    try:
        yield
    except (typer.Exit, typer.BadParameter):
        raise
    except KeyboardInterrupt as interrupt:
        print(f"Interrupted. {interrupt}".strip(), file=sys.stderr)
        sys.exit(INTERRUPTED)
    except Exception as error:
        if os.environ.get("TRANSITPLAN_DEBUG"):
            raise
        message, status = _explain(error)
        lines = message.splitlines()
        more = [f"... and {len(lines) - MOST_LINES:,} more."] * (len(lines) > MOST_LINES)
        print("Error: " + "\n       ".join(lines[:MOST_LINES] + more), file=sys.stderr)
        sys.exit(status)
    finally:
        # The command leaves without Python's exit handlers, and a cloud machine costs money until released.
        if release := getattr(sys.modules.get("transitplan.models.solver.licence"), "release", None):
            release()


def _explain(error: Exception) -> tuple[str, int]:
    if isinstance(error, CheckFailedError):
        return f"{error}\n{REPORT_IT}", 1
    if isinstance(error, TransitplanError):
        return str(error), error.exit_status
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return (
            f"{place}{error.strerror or error}. Check the path, and that no other program has the file open.",
            1,
        )
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Plan a smaller part of the network, or fewer trips.", 1
    return f"unexpected {type(error).__name__}: {error}\n{REPORT_IT}", 1
