"""What all sections of the settings share."""

import datetime
import re
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, NonNegativeFloat, PlainSerializer

CLOCK_PATTERN = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d))?")


class Section(BaseModel):
    """Frozen settings that refuse unknown keys. An attribute's docstring is its entry in the manual."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
        validate_by_name=True,
        serialize_by_alias=True,
    )


def parse_clock(value: object) -> float:
    """Minutes after midnight, from `7:05` or `07:05:30`. Hours may pass 24."""
    text = value.isoformat("seconds") if isinstance(value, datetime.time) else str(value).strip()
    if not (match := CLOCK_PATTERN.fullmatch(text)):
        raise ValueError("write a time of day as HH:MM")
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return hours * 60 + minutes + seconds / 60


def format_clock(minutes: float) -> str:
    """`HH:MM`, with seconds where there are any."""
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"{whole // 60:02d}:{whole % 60:02d}" + (f":{seconds:02d}" if seconds else "")


def _ordered(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] > bounds[1]:
        raise ValueError("the lower bound is above the upper; write [lower, upper]")
    return bounds


# Written as HH:MM and held as minutes after midnight.
Clock = Annotated[float, BeforeValidator(parse_clock), PlainSerializer(format_clock)]
Bounds = Annotated[tuple[NonNegativeFloat, NonNegativeFloat], AfterValidator(_ordered)]
