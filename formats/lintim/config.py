"""A LinTim dataset's Config.cnf, with the files that it includes."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from transitplan.formats import limits
from transitplan.formats.tabular.semicolon_file import split_rows
from transitplan.formats.tabular.text_file import read_text
from transitplan.schemas.errors import Fault, InputError


@dataclass(frozen=True)
class Entry:
    value: str
    file: str
    row: int


@dataclass
class Config:
    """The last value of each key. Included files are only ever read."""

    entries: dict[str, Entry] = field(default_factory=dict)
    includes: int = 0

    def text(self, key: str, default: str) -> str:
        return self.entries[key].value if key in self.entries else default

    def number(self, key: str, default: float) -> float:
        if not (entry := self.entries.get(key)):
            return default
        try:
            value = float(entry.value)
        except ValueError:
            value = math.nan
        if not 0 <= value < math.inf:
            raise self.refusal(key, "Write a number that is not negative.")
        return value

    def factor(self, key: str) -> float:
        """A conversion factor, 1 unless given."""
        if (value := self.number(key, 1)) == 0:
            raise self.refusal(key, "Write a number above 0.")
        return value

    def minutes(self, key: str, default: float = 0) -> float:
        return self.number(key, default) / self.factor("time_units_per_minute")

    @property
    def one_way(self) -> bool:
        if (value := self.text("ptn_is_undirected", "true").lower()) not in ("true", "false"):
            raise self.refusal("ptn_is_undirected", "Write true or false.")
        return value == "false"

    def refusal(self, key: str, remedy: str) -> InputError:
        entry = self.entries[key]
        return InputError(Fault(f"{key} cannot be {entry.value!r}", remedy, entry.file, entry.row))

    def read(self, path: Path, notes: list[str], including: tuple[Path, ...] = ()) -> None:
        including = (*including, path.resolve())
        for row, fields in enumerate(split_rows(read_text(path, notes, limits.SETTINGS_MB)), 1):
            key, value, *_ = map(str.strip, [*fields, ""])
            if key not in ("include", "include_if_exists"):
                self.entries[key] = Entry(value, str(path), row)
            elif (included := path.parent / value.replace("\\", "/")).is_file():
                if included.resolve() in including:
                    raise InputError(
                        Fault(f"{value} includes itself", "Remove this include.", str(path), row)
                    )
                self.includes += 1
                limits.refuse_above(limits.INCLUDES, self.includes, "included files", str(path))
                self.read(included, notes, including)
            elif key == "include":
                notes.append(f"{path} includes {value}, which is missing: defaults stand in for it.")
