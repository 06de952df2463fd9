"""A table's declaration as a Great Expectations suite, and its failures as faults by row."""

import os
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from transitplan.schemas.errors import Fault, did_you_mean
from transitplan.schemas.settings.expectations import Expectation
from transitplan.schemas.tables.declaration import Column, Table

# A range without an upper end would pass infinity.
LARGEST = 1e15
MOST_FAULTS_A_RULE = 1000

# The library keeps the current context in a global, and gives wrong answers when threads share it.
_one_at_a_time = threading.Lock()


@dataclass(frozen=True)
class Rule:
    """One expectation, with the words for a row that breaks it."""

    expectation: str
    columns: tuple[str, ...]
    arguments: dict[str, Any]
    problem: str
    remedy: str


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
    with _one_at_a_time:
        failures = _run_suite(frame.reset_index(drop=True), rules)
    return [
        _fault(rule, frame.iloc[position], file)
        for rule, positions in failures
        for position in positions[:MOST_FAULTS_A_RULE]
    ]


def _run_suite(frame: pd.DataFrame, rules: Sequence[Rule]) -> list[tuple[Rule, list[int]]]:
    # Imported here because it takes seconds, and a run that reuses everything needs none of it.
    os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
    import great_expectations as gx
    from great_expectations.data_context.types import base as config

    project = config.DataContextConfig(
        store_backend_defaults=config.InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        progress_bars=config.ProgressBarsConfig(globally=False),
    )
    asset = (
        gx.get_context(project, mode="ephemeral").data_sources.add_pandas("plan").add_dataframe_asset("table")
    )
    batch = asset.add_batch_definition_whole_dataframe("whole").get_batch({"dataframe": frame})
    expectations = [_expectation(gx.expectations, rule) for rule in rules]
    if batch.validate(gx.ExpectationSuite("table", expectations), result_format="BOOLEAN_ONLY").success:
        return []
    results = [
        batch.validate(_expectation(gx.expectations, rule), result_format="COMPLETE") for rule in rules
    ]
    return [
        (rule, found.result["unexpected_index_list"])
        for rule, found in zip(rules, results, strict=True)
        if not found.success
    ]


def _expectation(kinds: Any, rule: Rule) -> Any:
    target = {"column_list": list(rule.columns)} if rule.columns[1:] else {"column": rule.columns[0]}
    return getattr(kinds, rule.expectation)(**target, **rule.arguments)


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
