"""Quotation marks inside a quoted text that were not doubled, as in "Cedar "Old" Cross"."""

import re


def with_quotes_mended(text: str, separator: str) -> str:
    """Such marks are part of the text. Only lines that have one are touched."""
    edge = re.escape(separator)
    stray = re.compile(rf'"(?<=[^{edge}\n"]")(?<![{edge}\n] ")(?! *[{edge}\n"])')
    inside = rf'(?:(?!{edge} ?")[^"])*'
    end = rf"(?= *(?:{edge}|$))"
    field = re.compile(
        rf'(?:^|(?<={edge})) *(?:"(?:[^"]|"")*"{end}'
        rf'|"(?P<paired>{inside}(?:"{inside}"{inside})+?)"{end}'
        rf'|"(?P<single>{inside}"{inside})"{end}'
        rf'|(?P<unquoted>"[^"{edge}]*"[^{edge}]+))'
    )
    parts, done = [], 0
    while found := stray.search(text, done):
        start, stop = text.rfind("\n", 0, found.start()) + 1, text.index("\n", found.start())
        parts += [text[done:start], field.sub(_quoted, text[start:stop])]
        done = stop
    return "".join([*parts, text[done:]])


def _quoted(field: re.Match[str]) -> str:
    if field.lastgroup is None:
        return field[0]
    return '"' + field[field.lastgroup].replace('\\"', '"').replace('"', '""') + '"'
