"""Numbers and outcomes as the command line shows them."""

MOST_NAMED = 7


def number(value: float) -> str:
    if 0 < abs(value) < 0.1:
        return f"{value:.2g}"
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def outcome(status: str, objective: float | None, gap: float | None) -> str:
    parts = [status]
    if objective is not None:
        parts.append(f"objective {number(objective)}")
    if gap is not None and status == "feasible":
        parts.append(f"gap {number(100 * gap)}%")
    return ", ".join(parts)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listing(names: list[str]) -> str:
    """With semicolons, since the name of a sweep's case may hold commas."""
    more = f" and {len(names) - MOST_NAMED:,} more" * (len(names) > MOST_NAMED)
    return ("; " if any("," in name for name in names) else ", ").join(names[:MOST_NAMED]) + more
