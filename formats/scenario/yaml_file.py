"""Settings written in YAML, read so that times and ids stay as they were typed."""

import re
from pathlib import Path
from typing import Any, ClassVar

import yaml

from transitplan.formats import limits
from transitplan.formats.tabular.text_file import read_text
from transitplan.schemas.errors import Fault, InputError

SYNTAX_REMEDY = "Write `key: value`, indent a section's keys equally, and quote text that holds : or #."


class _Loader(yaml.SafeLoader):
    """YAML 1.1 would read 7:00 as 420, 007 as 7 and NO as false. Here they stay text."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]
    depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.depth += 1
        if self.depth > limits.YAML_DEPTH:
            raise _refusal(f"nesting is deeper than the limit of {limits.YAML_DEPTH}", self.get_mark())
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node

    def compose_mapping_node(self, anchor: Any) -> Any:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key in (key for key, _ in node.value if isinstance(key, yaml.ScalarNode)):
            if key.value in seen:
                raise _refusal(f"{key.value!r} is given twice", key.start_mark, "Keep one, or join the two.")
            seen.add(key.value)
        return node


for tag, pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"0|-?[1-9][0-9]{0,17}",
    "float": r"-?(0|[1-9][0-9]{0,8})\.(0|[0-9]{0,5}[1-9])",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{tag}", re.compile(f"^(?:{pattern})$"), None)


def read_yaml(path: Path, notes: list[str]) -> dict[str, Any]:
    """The settings in a file. A section with nothing in it is left out."""
    text = read_text(path, notes, limits.SETTINGS_MB)
    content = _load(_with_spaces(text, str(path)), str(path))
    if content is not None and not isinstance(content, dict):
        raise InputError(Fault("the file does not hold settings", SYNTAX_REMEDY, str(path)))
    return {key: value for key, value in (content or {}).items() if value is not None}


def parse_value(text: str) -> Any:
    """A value as scenario.yaml would hold it: `3`, `7:00`, `true`, `[1, 2]`, `{from: [A]}`, or plain text."""
    structured = text.lstrip().startswith(("[", "{", '"', "'"))
    is_word = re.fullmatch(r"[\w.~-]*", text.strip()) and text.strip() not in ("-", "---", "...")
    return _load(text, "--set") if structured or is_word else text.strip()


def _with_spaces(text: str, file: str) -> str:
    indents = re.findall(r"^([ \t]+)[^\s#]", text, re.MULTILINE)
    if len({indent[0] for indent in indents}) > 1:
        row = next(row for row, line in enumerate(text.split("\n"), 1) if line.startswith("\t"))
        raise InputError(Fault("tabs and spaces are both used to indent", "Use spaces only.", file, row))
    return text.expandtabs(4)


def _load(text: str, file: str) -> Any:
    try:
        loader = _Loader(text)
        if (root := loader.get_single_node()) is None:
            return None
        _refuse_alias_growth(root)
        return loader.construct_document(root)
    except yaml.MarkedYAMLError as error:
        row = error.problem_mark.line + 1 if error.problem_mark else None
        raise InputError(Fault(str(error.problem), error.note or SYNTAX_REMEDY, file, row)) from None
    except (yaml.YAMLError, ValueError, KeyError, AttributeError) as error:
        # PyYAML lets the last three escape from explicit tags such as `!!int x`.
        raise InputError(Fault(str(error).split("\n")[0], SYNTAX_REMEDY, file)) from None


def _refuse_alias_growth(root: yaml.Node) -> None:
    """Aliases can make a few lines stand for billions of values, or for an endless nest."""
    pending = [(root, 1)]
    count = 0
    while pending:
        node, depth = pending.pop()
        if isinstance(node, yaml.ScalarNode):
            continue
        is_mapping = isinstance(node, yaml.MappingNode)
        children = [part for pair in node.value for part in pair] if is_mapping else node.value
        count += len(children)
        if count > limits.YAML_VALUES or depth > limits.YAML_DEPTH:
            limit = f"{limits.YAML_VALUES:,} values in {limits.YAML_DEPTH} levels"
            raise _refusal(
                f"with its aliases written out, this is above the limit of {limit}", node.start_mark
            )
        pending += [(child, depth + 1) for child in children]


def _refusal(
    problem: str, mark: Any, remedy: str = "Write the settings out plainly."
) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=mark, note=remedy)
