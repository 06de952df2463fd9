"""Writes docs/tables.md and docs/settings.md from the declarations. Run it with `make reference`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import section_of
from transitplan.schemas.settings.section import Section
from transitplan.schemas.tables import GROUPS
from transitplan.schemas.tables.declaration import Column, Table

GENERATED = "<!-- Written by `make reference` from schemas/. -->"


def tables_page() -> Iterator[str]:
    yield from (GENERATED, "# Tables", "")
    yield "A stage's table replaces any earlier one of the same name. Ids are text."
    for group in GROUPS:
        title = group.__name__.rsplit(".")[-1].replace("_", "-").capitalize()
        yield from ("", f"## {title}", "", group.__doc__ or "")
        for table in group.TABLES:
            yield from _table(table)


def _table(table: Table) -> Iterator[str]:
    key = f" One row for each {', '.join(f'`{name}`' for name in table.key)}." if table.key else ""
    yield from ("", f"### `{table.name}`", "", table.meaning + key, "")
    yield from ("| column | values | if blank | meaning |", "| --- | --- | --- | --- |")
    for column in table.columns:
        values = f"an id in `{column.references}`" if column.references else column.allowed
        yield f"| `{column.name}` | {values} | {_if_blank(column)} | {column.meaning} |"


def _if_blank(column: Column) -> str:
    if column.default is not None:
        return f"`{str(column.default).lower()}`"
    return "optional" if column.optional else "an error"


def settings_page() -> Iterator[str]:
    yield from (GENERATED, "# Settings", "")
    yield "Write them nested in `scenario.yaml`, or dotted with `--set KEY=VALUE`."
    yield "[Strategies](runs.md#strategies) override them too. An unknown key is an error."
    yield from _section("General", Settings, "")


def _section(title: str, section: type[Section], prefix: str) -> Iterator[str]:
    yield from ("", f"## {title}", "", "| key | default | meaning |", "| --- | --- | --- |")
    fields = {prefix + (field.alias or name): field for name, field in section.model_fields.items()}
    for key, field in fields.items():
        if field.description:
            meaning = " ".join(field.description.split()) + _choices(field)
            yield f"| `{key}` | {_default(field)} | {meaning} |"
    for key, field in fields.items():
        if inner := section_of(field.annotation):
            is_list = get_origin(field.annotation) is tuple
            yield from _section(
                f"An item of `{key}`" if is_list else f"`{key}`", inner, "" if is_list else f"{key}."
            )


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    return "" if value in (None, (), {}) else f"`{json.dumps(value).replace(chr(34), '')}`"


def _choices(field: FieldInfo) -> str:
    if get_origin(field.annotation) is not Literal:
        return ""
    return f" One of {', '.join(f'`{choice}`' for choice in get_args(field.annotation))}."


def pages() -> dict[str, str]:
    return {"tables.md": "\n".join(tables_page()) + "\n", "settings.md": "\n".join(settings_page()) + "\n"}


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8", newline="\n")
