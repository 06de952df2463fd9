"""Event times from the minutes at which the lines set out, with no running or standing to spare."""

import numpy as np
import pandas as pd

from transitplan.models.common.periodic.patterns import pattern_routes
from transitplan.models.common.periodic.routes import Garage
from transitplan.models.common.periodic.service import Ticks
from transitplan.models.common.periodic.timing import todays_departures
from transitplan.models.route.events.repetitions import offset
from transitplan.models.timetable.problem import Array, Problem
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings


def departure_times(problem: Problem, tables: Tables, settings: Settings) -> Array:
    """As the lines were planned, else as they run today, else with vehicles turning straight back."""
    patterns = tables["patterns"].reset_index(drop=True)
    if "line_departures" in tables:
        minutes = patterns.merge(tables["line_departures"], how="left")["minute"]
    else:
        minutes = todays_departures(tables, settings, patterns)
    garage = Garage(tables, settings, Ticks.fitting(settings.period_minutes, problem.units_per_minute))
    first = {
        patterns["pattern_id"][row]: run.starts[0] * problem.period / garage.ticks.period
        for rows, route in pattern_routes(tables, settings, garage, minutes)
        for row, run in zip(rows, route.runs, strict=True)
    }
    on_board = np.flatnonzero(problem.kind.isin(["drive", "wait"]))
    step = pd.Series(problem.lower[on_board], problem.head[on_board])
    events = (
        problem.events.assign(step=step).fillna({"step": 0}).sort_values(["sequence", "type"], kind="stable")
    )
    elapsed = events.groupby(["pattern_id", "repetition"])["step"].cumsum()
    repetitions = events.groupby("pattern_id")["repetition"].transform("max")
    later = offset(events["repetition"].to_numpy() - 1, repetitions.to_numpy(), problem.period)
    times = np.ceil(events["pattern_id"].map(first) - 1e-6) + later + elapsed
    return times.sort_index().to_numpy(np.int64) % problem.period
