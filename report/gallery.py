"""The page's figures, each stored once, and as many as fit a report that can be mailed."""

import json
from collections.abc import Callable, Iterable, Mapping
from itertools import zip_longest
from typing import Any

from markupsafe import Markup

from transitplan.report.figure import TEMPLATE, Figure, View, Views

# The plotting library takes 4.8 of the 10 MB.
MOST_BYTES = 3_600_000
MOST_PLANS = 12
SHARE_FOR_FIRST_VIEWS = 0.6


class Gallery:
    def __init__(self) -> None:
        self.overviews: dict[str, int] = {}
        """The figures that are about all plans."""
        self.offered: dict[str, Mapping[str, Views]] = {}
        """By plan and section, for the plans that are shown in detail."""
        self.shown: dict[tuple[str, str], list[dict[str, Any]]] = {}
        self._numbers: dict[str, int] = {}
        self._backgrounds: dict[int, int] = {}  # `offered` keeps the figures, and so their ids, alive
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
        for view in (view for turn in zip_longest(*waiting) for view in turn if view):
            if self._bytes > MOST_BYTES:
                break
            self._add_view(*view)

    def add_overviews(self, figures: Mapping[str, Figure | None]) -> None:
        self.overviews |= {name: self._store(figure) for name, figure in figures.items() if figure}

    def has(self, section: str) -> bool:
        return any(sections[section] for sections in self.offered.values())

    def as_script(self, names: Iterable[str]) -> Markup:
        """A JavaScript object, with the plans in the given order."""
        plans = [{section: self.shown[name, section] for section in self.offered[name]} for name in names]
        index = _script({"template": TEMPLATE, "overviews": self.overviews, "plans": plans})
        return Markup(f'{index[:-1]},"figures":[{",".join(self._numbers)}]}}')

    def _add_view(self, name: str, section: str, label: str, build: Callable[[], View]) -> None:
        view = build()
        numbers = {place: self._store(figure) for place, figure in view.figures.items()}
        entry = {"label": label, "caption": view.caption, "figures": numbers}
        self.shown[name, section].append(entry)
        self._bytes += len(_script(entry))

    def _store(self, figure: Figure) -> int:
        if "beneath" in figure:
            figure = figure | {"beneath": self._store_background(figure["beneath"])}
        script = _script(figure)
        if script not in self._numbers:
            self._numbers[script] = len(self._numbers)
            self._bytes += len(script)
        return self._numbers[script]

    def _store_background(self, figure: Figure) -> int:
        """Hundreds of figures may stand on one, which is slow to write out each time."""
        if id(figure) not in self._backgrounds:
            self._backgrounds[id(figure)] = self._store(figure)
        return self._backgrounds[id(figure)]


def _script(value: object) -> str:
    """Without a `<`, no text can end the script block that it is in."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
