"""Vehicle blocks for any GTFS feed."""

import datetime
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from transitplan.api.files import PathName
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override


def block_gtfs(
    feed: PathName,
    out: PathName,
    *,
    date: str | datetime.date,
    settings: Mapping[str, Any] | None = None,
    turnarounds: PathName | None = None,
    empty_runs: PathName | None = None,
    vehicle_types: PathName | None = None,
    overwrite: bool = False,
) -> dict[str, Any]:
    """Write the feed into the folder `out`, with the trips of `date` in the fewest blocks.

    Returns `status`, `objective`, `bound`, `gap`, `seconds`, `figures`, `notes` and `out`.
    """
    from transitplan.tasks.feed_blocks import block_feed

    try:
        day = datetime.datetime.fromisoformat(str(date)).date()
    except ValueError:
        raise InputError(Fault(f"{date!r} is not a date", "Write it as YYYY-MM-DD.", "--date")) from None
    given = {"turnarounds": turnarounds, "empty_runs": empty_runs, "vehicle_types": vehicle_types}
    rules = {name: Path(file) for name, file in given.items() if file is not None}
    return block_feed(
        Path(feed), day, Path(out), override(Settings(), settings or {}, "--set"), rules, overwrite
    )
