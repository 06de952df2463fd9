"""What can go wrong, in words that a planner can act on."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path


class TransitplanError(Exception):
    """A failure that is explained to the user without a traceback."""

    exit_status = 1


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input, and what to do about it."""

    problem: str
    remedy: str
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.file, self.row and f"row {self.row}", self.column and f"column {self.column}"]
        where = ", ".join(str(part) for part in place if part)
        return f"{where}{': ' if where else ''}{self.problem.rstrip('.')}. {self.remedy}"


class InputError(TransitplanError):
    """The input cannot be used as it is."""

    exit_status = 2

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InfeasibleError(TransitplanError):
    """No plan exists; the message names the cause."""

    exit_status = 3


class OutOfTimeError(TransitplanError):
    """The search ended before it found any plan, though one may exist."""

    exit_status = 3


class CheckFailedError(TransitplanError):
    """A solver's result failed its independent check: a defect of ours, so nothing is published."""


class StorageError(TransitplanError):
    """Results cannot be saved, and trying again will not help."""


class IncompleteRunError(TransitplanError):
    """Some strategies have no plan. The others were saved in `folder`."""

    def __init__(self, message: str, exit_status: int, folder: Path) -> None:
        super().__init__(message, exit_status, folder)
        self.exit_status, self.folder = exit_status, folder

    def __str__(self) -> str:
        return str(self.args[0])


class RunInterruptedError(TransitplanError):
    """The user ended the run. What was found so far has been saved."""

    exit_status = 130


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence naming the nearest known word and ending in a space, or nothing."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    return f"Did you mean {by_folded[nearest[0]]!r}? " if nearest else ""
