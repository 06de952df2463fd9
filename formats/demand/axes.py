"""The words that demand files use for the two ends of a journey."""

import re

from transitplan.formats.tabular.grid import header_key

PLACE = "(?:stops?|stations?|stn|zones?|taz|nodes?)?(?:id|code|no|name)?"
WORDS = {
    "origin": "origins?|orig|origen|origine|from|entry|entries|source|boarding|o|von",
    "destination": "destinations?|dest|destino|to|exits?|target|alighting|d|nach",
}


def journey_end(label: object) -> str | None:
    """`origin` or `destination`, if the label is a name for one."""
    key = header_key(label)
    return next((end for end, words in WORDS.items() if re.fullmatch(f"(?:{words}){PLACE}", key)), None)


def rows_end(corner: str) -> str | None:
    """What a matrix's rows are, by a label such as `Exit stations` or `from \\\\ to`."""
    first, *second = re.split(r"[\\/|]", corner, maxsplit=1)
    return journey_end(first) if not second or journey_end(second[0]) else None
