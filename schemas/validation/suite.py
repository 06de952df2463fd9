"""A table's declaration as a Great Expectations suite, and its failures as faults by row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from transitplan.schemas.errors import Fault, did_you_mean
from transitplan.schemas.settings.expectations import Expectation
from transitplan.schemas.tables.declaration import Column, Table
from transitplan.schemas.validation import engine, helper

# A range without an upper end would pass infinity.
LARGEST = 1e15
MOST_FAULTS_A_RULE = 1000


@dataclass(frozen=True)
class Rule:
    """One expectation, with the words for a row that breaks it."""

    expectation: str
    columns: tuple[str, ...]
    arguments: dict[str, Any]
    problem: str
    remedy: str

    @property
    def is_about_key(self) -> bool:
        return self.expectation.endswith("ToBeUnique")

    @property
    def expected(self) -> engine.Expected:
        target = {"column_list": list(self.columns)} if self.columns[1:] else {"column": self.columns[0]}
        return self.expectation, target | self.arguments


def declared_rules(table: Table, frame: pd.DataFrame) -> list[Rule]:
    filled = [column for column in table.columns if not column.optional or frame[column.name].notna().any()]
    rules = [rule for column in filled for rule in _column_rules(column)]
    if table.key:
        expectation = "ExpectCompoundColumnsToBeUnique" if table.key[1:] else "ExpectColumnValuesToBeUnique"
        remedy = f"Keep one row for each {' and '.join(table.key)}."
        rules.append(Rule(expectation, table.key, {}, "appears more than once", remedy))
    return rules


def _column_rules(column: Column) -> Iterator[Rule]:
    name = (column.name,)
    if not column.optional and column.type not in ("integer", "flag"):
        yield Rule("ExpectColumnValuesToNotBeNull", name, {}, "is not allowed", "Fill it in.")
    if column.numeric:
        least = -LARGEST if column.minimum is None else column.minimum
        most = LARGEST if column.maximum is None else column.maximum
        bounds = {"min_value": least, "max_value": most, "strict_min": column.positive}
        remedy = f"Write {column.allowed}."
        yield Rule("ExpectColumnValuesToBeBetween", name, bounds, "is out of range", remedy)
    if column.choices:
        values = {"value_set": list(column.choices)}
        yield Rule("ExpectColumnValuesToBeInSet", name, values, "is not known", f"Write {column.allowed}.")


def team_rules(expectation: Expectation) -> Iterator[Rule]:
    name = (expectation.column,)
    problem = f"breaks the rule {expectation.name!r}" if expectation.name else "breaks a rule of the scenario"
    remedy = "It must be {}; or change the rule under `expectations`."
    for end, words, limit in (("min", "at least", expectation.min), ("max", "at most", expectation.max)):
        if limit is not None:
            wanted = remedy.format(f"{words} {limit:g}")
            yield Rule("ExpectColumnValuesToBeBetween", name, {f"{end}_value": limit}, problem, wanted)
    if expectation.values is not None:
        wanted = remedy.format(f"one of {', '.join(map(_shown, expectation.values))}")
        yield Rule("ExpectColumnValuesToBeInSet", name, {"value_set": expectation.values}, problem, wanted)


def broken_rules(frame: pd.DataFrame, rules: Sequence[Rule], file: str) -> list[Fault]:
    """Run the rules as one suite. The frame's index holds the row numbers to report."""
    if frame.empty or not rules:
        return []
    used = frame[list(dict.fromkeys(column for rule in rules for column in rule.columns))]
    expected = [rule.expected for rule in rules]
    if helper.call(engine.all_hold, used, expected):
        return []
    return [
        _fault(rule, frame.iloc[position], file)
        for rule, positions in zip(rules, helper.call(engine.unexpected_rows, used, expected), strict=True)
        for position in positions[:MOST_FAULTS_A_RULE]
    ]


def _fault(rule: Rule, row: pd.Series, file: str) -> Fault:
    values = " with ".join(_shown(row[column]) for column in rule.columns)
    known = [value for value in rule.arguments.get("value_set", ()) if isinstance(value, str)]
    remedy = did_you_mean(str(row[rule.columns[0]]), known) + rule.remedy
    whose = f" (line {row['line_id']})" if "line_id" in row and "line_id" not in rule.columns else ""
    return Fault(f"{values}{whose} {rule.problem}", remedy, file, int(row.name), rule.columns[-1])


def _shown(value: object) -> str:
    if pd.isna(value):
        return "a blank"
    return repr(value) if isinstance(value, str) else f"{value:g}"
