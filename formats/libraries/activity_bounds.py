"""The bounds of activities in the timetable libraries, which may have fractions where times have none."""

from dataclasses import replace

import numpy as np
import pandas as pd

from transitplan.formats.faults import faults_at, refuse
from transitplan.schemas.tables.declaration import Table
from transitplan.schemas.tables.route import ACTIVITIES

BOUNDS = ["lower", "upper"]
LARGEST = 2**53


def activity_table(*, without: str) -> Table:
    """The columns of a library's file, which lacks one of ours."""
    columns = (column for column in ACTIVITIES.columns if column.name != without)
    return replace(
        ACTIVITIES, columns=tuple(replace(c, type="number") if c.name in BOUNDS else c for c in columns)
    )


def with_whole_bounds(activities: pd.DataFrame, file: str, notes: list[str]) -> pd.DataFrame:
    """Rounded inwards, which admits the same timetables: between whole times, durations are whole."""
    for bound in (activities[name] for name in BOUNDS):
        refuse(faults_at(bound[~(bound.abs() < LARGEST)], "{} is not a bound", "Write one such as 12.", file))
    lower, upper = np.ceil(activities["lower"]), np.floor(activities["upper"])
    rounded = (lower != activities["lower"]) | (upper != activities["upper"])
    problem, remedy = "no whole duration lies between the lower bound and {}", "Use a finer time unit."
    refuse(faults_at(activities.loc[rounded & (lower > upper), "upper"], problem, remedy, file))
    if rounded.any():
        notes.append(f"{file}: times are whole, so bounds are rounded inwards in {rounded.sum():,} row(s).")
    return activities.assign(lower=lower, upper=upper)
