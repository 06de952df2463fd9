"""A timetable edited by hand, as a result of the `timetable` stage."""

import pandas as pd

from transitplan.models.route.check import evaluate
from transitplan.schemas.errors import InfeasibleError
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings


def summarise(tables: Tables, settings: Settings, times: pd.DataFrame) -> Result:
    """For valid `times`. The objective is in passenger-minutes: travel time or, without demand, slack."""
    evaluation, fleet = evaluate(tables, times), settings.timetable.fleet
    figures = evaluation.figures
    if fleet is not None and figures.get("vehicles", 0) > fleet:
        raise InfeasibleError(
            f"The edited timetable needs {figures['vehicles']:g} vehicles, and timetable.fleet is {fleet}. "
            "Raise that, or change the edit."
        )
    objective = figures.get("passenger_minutes", figures["weighted_slack_minutes"])
    timed = {"timetable": times, **evaluation.tables}
    return Result(Status.FEASIBLE, timed, objective, figures=figures)
