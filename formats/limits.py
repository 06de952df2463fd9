"""Limits on the size of inputs: far above real use, so that a wrong or hostile file is refused quickly."""

from transitplan.schemas.errors import Fault, InputError

MB = 1_000_000
FILE_MB = 1_000
UNPACKED_MB = 8_000
SETTINGS_MB = 1
CELLS = 200_000_000
ROWS = 20_000_000
STOPS = 200_000
YAML_DEPTH = 20
YAML_VALUES = 100_000
INCLUDES = 100


def refuse_above(limit: int, found: float, what: str, file: str) -> None:
    if found > limit:
        problem = f"{found:,.0f} {what} is above the limit of {limit:,}"
        raise InputError(Fault(problem, "Check that it is the right file, or use a part of it.", file))
