"""Plotly figures as plain dicts, which are far quicker to build than its validated objects."""

import html
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Trace = dict[str, Any]
Figure = dict[str, Any]

# After Okabe and Ito, and Paul Tol: they stay apart under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, RED, PINK, SKY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"
PALETTE = (BLUE, ORANGE, GREEN, PINK, "#332288", SKY, RED, "#999933", "#882255", "#555555")
INK, GREY, PALE = "#1c2733", "#7b8794", "#c9d1d9"

_AXIS = {
    "gridcolor": "#e9edf1",
    "linecolor": PALE,
    "zeroline": False,
    "automargin": True,
    "separatethousands": True,
    "ticklabelstandoff": 4,
    "title": {"standoff": 8, "font": {"size": 12}},
}
# The page turns the minutes on an axis of this type into times of day.
CLOCK = {"title": {"text": "Time of day"}, "type": "date", "tickformat": "%H:%M", "hoverformat": "%H:%M:%S"}
TEMPLATE = {
    "layout": {
        "font": {"family": "system-ui, Segoe UI, Helvetica, Arial, sans-serif", "size": 12, "color": INK},
        "margin": {"l": 10, "r": 14, "t": 32, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": GREY, "font": {"color": INK}, "align": "left"},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
}


@dataclass(frozen=True)
class View:
    """What a section shows for one choice, such as one line."""

    figures: Mapping[str, Figure]
    """By their place in the section."""
    caption: str = ""


# By the label of each choice, most interesting first. A view is only built if the page has room for it.
Views = dict[str, Callable[[], View]]


def figure(traces: Iterable[Trace], height: int, **layout: Any) -> Figure:
    return {"data": list(traces), "layout": {"height": height, **layout}}


def axis(title: str, **more: Any) -> dict[str, Any]:
    return {"title": {"text": title}, **more}


def heading(text: str) -> dict[str, Any]:
    """A layout's title, above its legend."""
    title = {"text": text, "x": 0.01, "y": 1, "yanchor": "top", "pad": {"t": 8}, "font": {"size": 13}}
    return {"title": title, "margin": {"t": 56}}


def named_rows(names: Iterable[str]) -> dict[str, Any]:
    """An axis with a name at 0, 1, 2... As categories, plotly would merge equal names."""
    labels = [plain(name, 34) for name in names]
    return {
        "tickvals": list(range(len(labels))),
        "ticktext": labels,
        "autorange": "reversed",
        "showgrid": False,
    }


def plain(text: str, longest: int = 80) -> str:
    """Users' text, such that plotly reads neither tags nor templates in it."""
    shortened = text if len(text) <= longest else text[: longest - 1].rstrip() + "…"
    return html.escape(shortened, quote=False).replace("%{", "&#37;{")


def paler(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def hover(texts: Iterable[str]) -> Trace:
    return {"hovertext": list(texts), "hoverinfo": "text"}


def rounded(values: ArrayLike, digits: int = 0) -> list[float | None]:
    """As short as JSON can write them. NaN becomes None, which breaks a line."""
    numbers = np.round(np.asarray(values, float), digits).ravel().tolist()
    return [None if x != x else int(x) if x.is_integer() else x for x in numbers]


def strokes(paths: Iterable[ArrayLike], digits: int = 1) -> Trace:
    """Separate paths of (x, y) points as one trace."""
    gap = np.full((1, 2), np.nan)
    points = np.concatenate([gap[:0], *(part for path in paths for part in (np.asarray(path), gap))])
    return {"mode": "lines", "x": rounded(points[:, 0], digits), "y": rounded(points[:, 1], digits)}
