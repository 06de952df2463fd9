"""Numbers and lists as the report writes them."""

from collections.abc import Iterable, Mapping
from itertools import accumulate

from transitplan.schemas.plan import Plan

MOST_LETTERS = 60
DASH = "\N{EN DASH}"  # for a value that is not known


def number(value: float) -> str:
    if abs(value) < 0.1:
        return f"{round(value, 9) or 0:.2g}"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.2f}".rstrip("0").rstrip(".")


def percent(share: float) -> str:
    return f"{100 * share:.2g}%" if 0 < abs(share) < 0.001 else f"{share:.1%}"


def signed(text: str, change: float) -> str:
    return ("+" if change > 0 else "\N{MINUS SIGN}") + text


def relative_change(value: float, before: float) -> str:
    """Empty where there is no change, or nothing to measure it by."""
    share = value / before - 1 if before else 0
    return signed(percent(abs(share)), share) if abs(share) > 1e-6 else ""


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'s' * (round(count) != 1)}"


def per_period(plan: Plan) -> str:
    """To follow an amount."""
    minutes = plan.settings.period_minutes
    return "an hour" if minutes == 60 else f"in {minutes:g} minutes"


def listing(parts: Iterable[str]) -> str:
    *others, last = parts
    return f"{', '.join(others)} and {last}" if others else last


def naming(names: Iterable[str]) -> str:
    """As many names as read well, and the number of the others."""
    every = list(names)
    lengths = accumulate(len(name) + 2 for name in every)
    count = max(1, sum(length <= MOST_LETTERS for length in lengths))
    return listing([*every[:count], counted(len(every) - count, "other")] if every[count:] else every)


def quoted(plans: Iterable[Plan]) -> str:
    return naming(f"“{plan.name}”" for plan in plans)


def label(plan: Plan) -> str:
    """For a figure, where a sweep's case goes by its values alone."""
    return " / ".join(map(str, plan.varied.values())) or plan.name


def said_once(sentences: Mapping[str, Iterable[str]]) -> list[str]:
    """Each strategy's sentences, without repeats, and with who they are about unless that is all."""
    about: dict[str, list[str]] = {}
    for name, said in sentences.items():
        for sentence in dict.fromkeys(said):
            about.setdefault(sentence, []).append(name)
    return [
        sentence if len(names) == len(sentences) else f"{sentence} ({naming(names)})"
        for sentence, names in about.items()
    ]
