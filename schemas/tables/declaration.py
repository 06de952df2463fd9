"""How a table is declared. Its Arrow schema, its expectations and its docs all come from this."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd
import pyarrow as pa

# A clock value is typed as HH:MM and held as minutes after midnight.
ColumnType = Literal["text", "number", "integer", "flag", "clock"]

ARROW_TYPES = {
    "text": pa.string(),
    "number": pa.float64(),
    "integer": pa.int64(),
    "flag": pa.bool_(),
    "clock": pa.float64(),
}
PANDAS_TYPES = {"text": "str", "number": "float64", "integer": "int64", "flag": "bool", "clock": "float64"}


@dataclass(frozen=True)
class Column:
    name: str
    type: ColumnType
    meaning: str
    optional: bool = False
    default: str | float | bool | None = None
    minimum: float | None = 0
    maximum: float | None = None
    positive: bool = False
    choices: tuple[str, ...] = ()
    references: str | None = None  # the table whose key this column holds

    @property
    def required(self) -> bool:
        return not self.optional and self.default is None

    @property
    def numeric(self) -> bool:
        return self.type in ("number", "integer", "clock")

    @property
    def allowed(self) -> str:
        """The values that it takes, in words."""
        if self.choices:
            return f"one of {', '.join(self.choices)}"
        if self.type not in ("number", "integer"):
            return {"text": "text", "flag": "true or false", "clock": "a time as HH:MM"}[self.type]
        kind = "a whole number" if self.type == "integer" else "a finite number"
        if self.maximum is not None:
            return f"{kind} from {self.minimum:g} to {self.maximum:g}"
        if self.minimum is None:
            return kind
        return f"{kind} above {self.minimum:g}" if self.positive else f"{kind} of {self.minimum:g} or more"

    @property
    def dtype(self) -> str:
        return "Int64" if self.type == "integer" and self.optional else PANDAS_TYPES[self.type]


@dataclass(frozen=True)
class Table:
    name: str
    meaning: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()

    @property
    def arrow_schema(self) -> pa.Schema:
        return pa.schema([pa.field(c.name, ARROW_TYPES[c.type], nullable=c.optional) for c in self.columns])

    def frame(self, content: pd.DataFrame | Mapping[str, Any] | list[Any] | None = None) -> pd.DataFrame:
        """The content with exactly the declared columns and types, defaults filled in, its index kept."""
        given = pd.DataFrame(content)
        return pd.DataFrame({column.name: self._values(column, given) for column in self.columns})

    def _values(self, column: Column, given: pd.DataFrame) -> pd.Series:
        if column.name not in given:
            if column.required and len(given):
                raise KeyError(f"table {self.name} needs the column {column.name}")
            return pd.Series(column.default, index=given.index, dtype=object).astype(column.dtype)
        values = given[column.name]
        if column.default is not None and values.isna().any():
            values = values.astype(object).where(values.notna(), column.default)
        return values.astype(column.dtype)


def stop_column(name: str, meaning: str) -> Column:
    return Column(name, "text", meaning, references="stops")


PAIR = (stop_column("origin", "Where the journey starts."), stop_column("destination", "Where it ends."))
LINK_ENDS = (stop_column("from_stop", "Where the link starts."), stop_column("to_stop", "Where it ends."))
