"""How often each route runs in each period of a planned day."""

import numpy as np

from transitplan.report.subject import Subject
from transitplan.report.wording import DASH, number


def frequency_rows(subject: Subject) -> dict[str, list[str]]:
    """By route's name: its trips an hour each way, as the mean of its directions, in order of the periods."""
    tables = subject.plan.tables
    if "period_lines" not in tables:
        return {}
    rows = tables["period_lines"]
    is_one_way = rows["line_id"].isin(tables["lines"].query("one_way")["line_id"])
    ways = np.where(is_one_way, 1, 2)
    rows = rows.assign(
        route=rows["line_id"].map(subject.names.of_line), ways=ways, trips=ways * rows["trips_per_hour"]
    )
    sums = rows.groupby(["route", "period"])[["ways", "trips"]].sum()
    each_way = (
        (sums["trips"] / sums["ways"].clip(upper=2)).unstack().reindex(columns=tables["periods"]["period"])
    )
    return {
        name: [number(trips) if trips > 0 else DASH for trips in row] for name, *row in each_way.itertuples()
    }
