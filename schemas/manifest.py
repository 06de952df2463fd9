"""What an artifact says about itself. Fields may be added with defaults; none may change or go."""

from typing import Any

from pydantic import BaseModel, ConfigDict

from transitplan.schemas.result import Status

FORMAT_VERSION = 1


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
    """Only valid artifacts are published, so this holds no errors."""

    expectations: int = 0
    warnings: tuple[str, ...] = ()


class TableFile(Record):
    rows: int
    content_hash: str
    """Of the values, so it is the same whichever library version wrote the file."""
    file_hash: str


class Manifest(Record):
    format_version: int = FORMAT_VERSION
    id: str
    stage: str
    created: str
    made_by: str
    """The release of transitplan."""
    tables: dict[str, TableFile] = {}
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
    interrupted: bool = False
    edited: bool = False
    figures: dict[str, float] = {}
    notes: tuple[str, ...] = ()
    progress: tuple[tuple[float, float, float | None], ...] = ()
    """Seconds, best objective and bound, as the search went on."""
    validation: Validation = Validation()
    passengers: Ledger | None = None
