"""Settings from nested or dotted keys, with faults that name the key."""

from collections.abc import Mapping
from typing import Any, get_args

from pydantic import ValidationError

from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.section import Section


def override(settings: Settings, changes: Mapping[str, Any], source: str) -> Settings:
    """The settings with `changes` made. `source` names where they were written, for messages."""
    merged = settings.model_dump(exclude_unset=True)
    for key, value in changes.items():
        _assign(merged, str(key).split("."), value)
    try:
        return Settings.model_validate(merged)
    except ValidationError as error:
        raise InputError(*(_fault(detail, source) for detail in error.errors())) from None


def setting_keys(section: type[Section] = Settings, prefix: str = "") -> list[str]:
    """Every dotted key, sections included."""
    keys = []
    for name, field in section.model_fields.items():
        keys.append(key := prefix + (field.alias or name))
        if inner := section_of(field.annotation):
            keys += setting_keys(inner, f"{key}.")
    return keys


def section_of(annotation: Any) -> type[Section] | None:
    """The section that a setting holds, alone or in a list."""
    kinds = (annotation, *get_args(annotation))
    return next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Section)), None)


def _assign(target: dict[str, Any], path: list[str], value: Any) -> None:
    key, *rest = path
    if not rest and not isinstance(value, Mapping):
        target[key] = value
        return
    if not isinstance(target.get(key), dict):
        target[key] = {}
    if rest:
        _assign(target[key], rest, value)
    elif key == "strategies":
        target[key].update({str(name): changes or {} for name, changes in value.items()})
    else:
        for inner, item in value.items():
            _assign(target[key], str(inner).split("."), item)


def _fault(detail: Mapping[str, Any], source: str) -> Fault:
    key = ".".join(str(part) for part in detail["loc"] if not isinstance(part, int))
    if detail["type"] == "extra_forbidden":
        same_name = [known for known in setting_keys() if known.endswith("." + key.rsplit(".")[-1])]
        hint = did_you_mean(key, same_name) or did_you_mean(key, setting_keys())
        return Fault(f"unknown setting {key!r}", f"{hint}Correct or remove it.", source)
    reason = detail["msg"].removeprefix("Value error, ")
    if detail["type"] == "missing":
        return Fault(f"setting {key} lacks a value", "Add it.", source)
    shown = "" if isinstance(detail["input"], Mapping) else f" cannot be {detail['input']!r}"
    return Fault(
        f"setting {key}{shown or ' is not valid'}", f"{reason[0].upper()}{reason[1:].rstrip('.')}.", source
    )
