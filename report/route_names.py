"""Routes as passengers know them: the name and the colour of each."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import cycle

import pandas as pd

from transitplan.report.figure import GREY, PALETTE
from transitplan.schemas.result import Tables
from transitplan.schemas.tables.feed import ROUTES
from transitplan.schemas.views.network import route_ids

# The last has the last word on a line's route.
TABLES_OF_LINES = ("alignments", "events", "services", "trips", "lines", "patterns")
# The darkest channel of a colour that would vanish on white paper.
NEARLY_WHITE = 225


@dataclass(frozen=True)
class RouteNames:
    route_ids: dict[str, str]
    """By line."""
    names: dict[str, str]
    """By route, and no two alike."""
    colours: dict[str, str]

    def route_of(self, line_id: str) -> str:
        return self.route_ids.get(line_id, line_id)

    def name(self, route_id: str) -> str:
        return self.names.get(route_id, route_id)

    def colour(self, route_id: str) -> str:
        return self.colours.get(route_id, GREY)

    def of_line(self, line_id: str) -> str:
        return self.name(self.route_of(line_id))


def route_names(tables: Tables) -> RouteNames:
    of_line: dict[str, str] = {}
    for rows in (tables[name].drop_duplicates("line_id") for name in TABLES_OF_LINES if name in tables):
        of_line |= dict(zip(rows["line_id"].tolist(), route_ids(rows).tolist(), strict=True))
    given = tables.get("routes", ROUTES.frame()).set_index("route_id")
    routes = given.reindex(sorted({*given.index, *of_line.values()}))
    colours = {route: colour for route, text in routes["color"].dropna().items() if (colour := _colour(text))}
    others = (route for route in sorted(set(of_line.values())) if route not in colours)
    return RouteNames(of_line, _names(routes), colours | dict(zip(others, cycle(PALETTE))))


def _names(routes: pd.DataFrame) -> dict[str, str]:
    names = routes["short_name"].fillna(routes["long_name"]).fillna(routes.index.to_series()).to_dict()
    uses = Counter(names.values())
    return {route: name if uses[name] == 1 else f"{name} ({route})" for route, name in names.items()}


def _colour(text: str) -> str | None:
    """A spreadsheet drops leading zeros. Anything but a colour is kept out of the page."""
    digits = text.removeprefix("#").zfill(6) if text.isdigit() else text.removeprefix("#")
    is_colour = re.fullmatch("[0-9a-fA-F]{6}", digits) and min(bytes.fromhex(digits)) < NEARLY_WHITE
    return f"#{digits.lower()}" if is_colour else None
