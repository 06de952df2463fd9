"""Numbers and outcomes as the command line shows them."""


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
