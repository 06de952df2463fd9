"""What an artifact says about itself. Fields may be added with defaults; none may change or go."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, StringConstraints

from transitplan.schemas.result import Status

FORMAT_VERSION = 1

# These become file names, and may come from another team.
Name = Annotated[str, StringConstraints(pattern=r"^[a-z0-9_-]+$")]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class Ledger(Record):
    """Every passenger of the scenario: input = served + other_mode + unreachable + same_stop."""

    input: float
    served: float
    other_mode: float
    unreachable: float
    same_stop: float


class Validation(Record):
    """Only valid artifacts are published, so this counts the checks that were passed."""

    expectations: int = 0
    cross_checks: int = 0


class TableFile(Record):
    rows: int
    content_hash: str
    """Of the values, so it is the same whichever library version wrote the file."""
    file_hash: str


class Manifest(Record):
    format_version: int = FORMAT_VERSION
    id: Name
    stage: str
    created: str
    made_by: str
    """The release of transitplan."""
    tables: dict[Name, TableFile] = {}
    inputs: dict[str, str] = {}
    """The content hash of each table that the stage read."""
    settings: dict[str, Any] = {}
    """Resolved, for the sections that the stage read."""
    seed: int = 0
    status: Status
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float = 0
    start_seconds: float = 0
    """Spent on the result that the search started from."""
    interrupted: bool = False
    edited: bool = False
    figures: dict[str, float] = {}
    notes: tuple[str, ...] = ()
    progress: tuple[tuple[float, float, float | None], ...] = ()
    """Seconds, best objective and bound, as the search went on."""
    validation: Validation = Validation()
    passengers: Ledger | None = None
