"""Validating tables: their declared rules, the cross-table checks, and a team's own expectations."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.result import Tables
from transitplan.schemas.settings.expectations import Expectation
from transitplan.schemas.store.manifest import Validation
from transitplan.schemas.tables import TABLES
from transitplan.schemas.validation import pooling
from transitplan.schemas.validation.consistency import checks_for
from transitplan.schemas.validation.suite import Rule, broken_rules, declared_rules, team_rules


def validate(tables: Tables, context: Tables | None, files: Mapping[str, str]) -> Validation:
    """Check `tables`, which may refer to those of `context`. Raises InputError with every fault.

    Without a context there are no cross-table checks.
    A table named in `files` has that file's row numbers as its index; others are numbered from 1.
    """
    everything, faults = {**(context or {}), **tables}, []
    expectations = cross_checks = 0
    declared = {name: declared_rules(TABLES[name], frame) for name, frame in tables.items()}
    passed = _passed_together(tables, declared)
    for name, rules in declared.items():
        frame, file = _located(name, tables, files)
        checks = () if context is None else checks_for(name)
        faults += [] if name in passed else broken_rules(frame, rules, file)
        faults += [
            Fault(problem, remedy, file, None if row is None else int(row), column)
            for check in checks
            for row, column, problem, remedy in check(frame, everything)
        ]
        expectations += len(rules)
        cross_checks += len(checks)
    if faults:
        raise InputError(*_by_row(faults))
    return Validation(expectations=expectations, cross_checks=cross_checks)


def hold_to_expectations(
    tables: Tables, expectations: Sequence[Expectation], files: Mapping[str, str]
) -> tuple[str, ...]:
    """The warnings from a team's expectations. Raises InputError for those that are errors."""
    found: dict[str, list[Fault]] = {"error": [], "warning": []}
    for expectation in expectations:
        if expectation.table in tables:
            frame, file = _located(expectation.table, tables, files)
            found[expectation.severity] += broken_rules(frame, list(team_rules(_typed(expectation))), file)
    if found["error"]:
        raise InputError(*_by_row(found["error"]))
    return tuple(map(str, found["warning"]))


def expectation_faults(expectations: Sequence[Expectation], source: str) -> Iterable[Fault]:
    """What is wrong with the expectations themselves."""
    for number, rule in enumerate(expectations, start=1):
        columns = (
            {column.name: column for column in TABLES[rule.table].columns} if rule.table in TABLES else {}
        )
        if not columns:
            problem = f"names the unknown table {rule.table!r}"
            remedy = f"{did_you_mean(rule.table, TABLES)}Tables: {', '.join(TABLES)}."
        elif rule.column not in columns:
            problem = f"names the unknown column {rule.column!r}"
            remedy = f"{did_you_mean(rule.column, columns)}Columns of {rule.table}: {', '.join(columns)}."
        elif (rule.min, rule.max, rule.values) == (None, None, None):
            problem, remedy = "expects nothing", "Give it min, max or values."
        elif (rule.min, rule.max) != (None, None) and not columns[rule.column].numeric:
            problem, remedy = f"puts a bound on {rule.column}, which is not a number", "Use values instead."
        else:
            continue
        yield Fault(f"expectation {number} {problem}", remedy, source)


def _passed_together(tables: Tables, rules: Mapping[str, Sequence[Rule]]) -> list[str]:
    small = [name for name, frame in tables.items() if len(frame) <= pooling.MOST_ROWS]
    return small if pooling.all_keep_their_rules([(tables[name], rules[name]) for name in small]) else []


def _typed(expectation: Expectation) -> Expectation:
    """YAML reads an id such as 7 as a number."""
    column = next(column for column in TABLES[expectation.table].columns if column.name == expectation.column)
    if column.type != "text" or expectation.values is None:
        return expectation
    values = tuple(value if isinstance(value, str) else f"{value:.15g}" for value in expectation.values)
    return expectation.model_copy(update={"values": values})


def _located(name: str, tables: Tables, files: Mapping[str, str]) -> tuple[pd.DataFrame, str]:
    if name in files:
        return tables[name], files[name]
    return tables[name].set_axis(pd.RangeIndex(1, len(tables[name]) + 1)), f"table {name}"


def _by_row(faults: list[Fault]) -> list[Fault]:
    files = list(dict.fromkeys(fault.file for fault in faults))
    return sorted(faults, key=lambda fault: (files.index(fault.file), fault.row or 0))
