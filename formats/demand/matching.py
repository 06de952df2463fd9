"""Which station a demand file means by a code, an id or a name."""

import re
import unicodedata
from collections.abc import Callable, Collection
from difflib import get_close_matches
from pathlib import Path

import pandas as pd

from transitplan.formats.tabular.grid import header_key
from transitplan.formats.tabular.grid_file import read_grid
from transitplan.formats.tabular.header import header_row
from transitplan.formats.tabular.spelling import number_key
from transitplan.schemas.errors import Fault, InputError

ID_HEADERS = dict.fromkeys(("stopid", "gtfsstopid", "gtfsid"), "stop_id")
NEAR_NAMES = 3


class Index:
    """The stops that each label stands for, spelt exactly or loosely."""

    def __init__(self, labels: pd.Series, stop_ids: pd.Series, loosely: Callable[[str], str]) -> None:
        self._loosely = loosely
        self._exact: dict[str, set[str]] = {}
        self._loose: dict[str, set[str]] = {}
        for label, stop_id in zip(labels, stop_ids, strict=True):
            if isinstance(label, str) and isinstance(stop_id, str):
                self._exact.setdefault(label, set()).add(stop_id)
                self._loose.setdefault(loosely(label), set()).add(stop_id)

    def __getitem__(self, label: str) -> set[str]:
        return self._exact.get(label) or self._loose.get(self._loosely(label), set())


class Matcher:
    def __init__(
        self,
        stops: pd.DataFrame,
        served: pd.Series,
        codes: Path | None,
        notes: list[str],
        home: str = "the feed",
    ) -> None:
        """`stops` are all of the feed's or all zones, by id; `served` are those that the scenario has."""
        self._home = home
        ids = stops.index.to_series()
        self._station, self._served = stops["station"].to_dict(), set(served)
        self._ids = Index(ids, ids, id_key)
        self._own = [self._ids, Index(stops["name"], ids, _name_key), Index(stops["stop_code"], ids, id_key)]
        self._codes = _read_codes(codes, notes) if codes else []
        named = stops[stops.index.isin(served)].dropna(subset="name")
        self._titles = {_name_key(name): f"{name} ({stop_id})" for stop_id, name in named["name"].items()}

    def is_stop(self, label: str) -> bool:
        return any(index[label] for index in self._codes + self._own)

    def match(self, labels: Collection[str]) -> tuple[dict[str, str], dict[str, str]]:
        """Each label's station, and for the others why there is none."""

        def by_use(indexes: list[Index]) -> list[Index]:
            # A label such as 12 may be one stop's id and another's code: the kind that most labels are wins.
            return sorted(indexes, key=lambda index: -sum(bool(index[label]) for label in labels))

        indexes = by_use(self._codes) + by_use(self._own)
        matched, reasons = {}, {}
        for label in labels:
            meant = next(filter(None, (index[label] for index in indexes)), set())
            stations = {self._station[stop] for stop_id in meant for stop in self._ids[stop_id]}
            served = sorted(stations & self._served)
            if len(served) == 1:
                matched[label] = served[0]
            elif served:
                reasons[label] = f"ambiguous between {', '.join(served[:5])}"
            else:
                reasons[label] = "not served on that day" if stations else f"not in {self._home}"
        return matched, reasons

    def near_names(self, label: str) -> str:
        key = _name_key(label)
        containing = [
            name for name in self._titles if min(len(name), len(key)) > 3 and (key in name or name in key)
        ]
        near = dict.fromkeys([*get_close_matches(key, self._titles, NEAR_NAMES), *containing])
        return "; ".join(self._titles[name] for name in list(near)[:NEAR_NAMES])


def _read_codes(path: Path, notes: list[str]) -> list[Index]:
    """Any column beside `stop_id` may hold the demand's labels."""
    grid = read_grid(path, ID_HEADERS, notes)
    header = header_row(grid, ID_HEADERS)
    is_id = header.map(header_key).isin(list(ID_HEADERS))
    if is_id.sum() != 1 or is_id.all():
        remedy = "Give it a column stop_id with the feed's ids, and one with the demand's codes or names."
        raise InputError(
            Fault("this is not a table of codes", remedy, grid.file, int(header.name), "stop_id")
        )
    body = grid.cells.loc[header.name + 1 :]
    return [Index(body[column], body[is_id.idxmax()], _name_key) for column in header.index[~is_id]]


def id_key(label: str) -> str:
    return number_key(label).casefold()


def _name_key(label: str) -> str:
    """Without letter case, accents, spaces and punctuation."""
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", id_key(label)))
    return "".join(sign for sign in letters if unicodedata.category(sign)[0] in "LMN") or label
