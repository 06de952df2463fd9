"""The page's figures, with each part stored once, and as many as fit a report that can be mailed."""

import json
from collections.abc import Callable, Iterable, Mapping
from itertools import zip_longest
from typing import Any

from markupsafe import Markup

from transitplan.report.figure import TEMPLATE, Figure, View, Views

# The plotting library takes 4.8 of the 10 MB.
MOST_BYTES = 4_000_000
MOST_PLANS = 12
SHARE_FOR_FIRST_VIEWS = 0.6
# After this many views of every section, the first plans get all of theirs before the others get more.
TURNS_FOR_ALL, LEADING_PLANS = 4, 2
AXES = ("xaxis", "yaxis")

Waiting = tuple[str, str, str, Callable[[], View]]


class Gallery:
    def __init__(self) -> None:
        self.overviews: dict[str, int] = {}
        """The figures that are about all plans."""
        self.offered: dict[str, Mapping[str, Views]] = {}
        """By plan and section, for the plans that are shown in detail."""
        self.shown: dict[tuple[str, str], list[dict[str, Any]]] = {}
        self._numbers: dict[str, int] = {}
        self._seen: dict[int, tuple[object, int]] = {}  # holding a part keeps its id from being used again
        self._bytes = 0

    def add_plans(self, plans: Iterable[tuple[str, Mapping[str, Views]]]) -> None:
        """First one view of each section for plan after plan, then the other views in turns."""
        waiting = []
        for name, sections in plans:
            self.offered[name] = sections
            for section, views in sections.items():
                queue = [(name, section, label, build) for label, build in views.items()]
                self.shown[name, section] = []
                if queue:
                    self._add_view(*queue[0])
                    waiting.append(queue[1:])
            if len(self.offered) == MOST_PLANS or self._bytes > MOST_BYTES * SHARE_FOR_FIRST_VIEWS:
                break
        for view in self._in_turns(waiting):
            if self._bytes > MOST_BYTES:
                break
            self._add_view(*view)

    def add_overviews(self, figures: Mapping[str, Figure | None]) -> None:
        self.overviews |= {name: self._store_figure(figure) for name, figure in figures.items() if figure}

    def has(self, section: str) -> bool:
        return any(sections[section] for sections in self.offered.values())

    def as_script(self, names: Iterable[str]) -> Markup:
        """A JavaScript object, with the plans in the given order."""
        plans = [{section: self.shown[name, section] for section in self.offered[name]} for name in names]
        index = _script({"template": TEMPLATE, "overviews": self.overviews, "plans": plans})
        return Markup(f'{index[:-1]},"parts":[{",".join(self._numbers)}]}}')

    def _in_turns(self, queues: list[list[Waiting]]) -> list[Waiting]:
        leading = list(self.offered)[:LEADING_PLANS]
        turns = [(turn, view) for turn, views in enumerate(zip_longest(*queues), 1) for view in views if view]
        turns.sort(key=lambda each: each[0] >= TURNS_FOR_ALL and each[1][0] not in leading)
        return [view for _, view in turns]

    def _add_view(self, name: str, section: str, label: str, build: Callable[[], View]) -> None:
        view = build()
        numbers = {place: self._store_figure(figure) for place, figure in view.figures.items()}
        entry = {"label": label, "caption": view.caption, "figures": numbers}
        self.shown[name, section].append(entry)
        self._bytes += len(_script(entry))

    def _store_figure(self, figure: Figure) -> int:
        """Its traces and axes are parts of their own, since plans share stops, backgrounds and routes."""
        layout = figure["layout"]
        axes = {axis: self._store(layout[axis]) for axis in AXES if axis in layout}
        rest = self._store({key: value for key, value in layout.items() if key not in axes})
        return self._store({"data": list(map(self._store, figure["data"])), "layout": rest, "axes": axes})

    def _store(self, part: object) -> int:
        """Hundreds of figures may stand on one background, which is slow to write out each time."""
        if id(part) not in self._seen:
            if (script := _script(part)) not in self._numbers:
                self._numbers[script] = len(self._numbers)
                self._bytes += len(script)
            self._seen[id(part)] = part, self._numbers[script]
        return self._seen[id(part)][1]


def _script(value: object) -> str:
    """Without a `<`, no text can end the script block that it is in."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
