"""What a plan changes about today's routes, and what each change is worth."""

from collections.abc import Sequence

import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.lines.travel_time.itineraries import PlannedRoute
from transitplan.models.lines.travel_time.output import Label
from transitplan.models.lines.travel_time.problem import Problem
from transitplan.schemas.tables.lines import LINE_CHANGES


def change_table(named: dict[PlannedRoute, Label], problem: Problem, deadline: Deadline) -> pd.DataFrame:
    lineage, appraiser = problem.rules.lineage, Appraiser(problem.travellers)
    appraiser.fit_rides([run for route in named for run in route.runs])

    def minutes(routes: Sequence[PlannedRoute]) -> float:
        return appraiser.journeys([run for route in routes for run in route.runs]).minutes

    planned, rows = minutes(list(named)), []
    for route_id in sorted({*lineage.route_id.values(), *(label.route_id for label in named.values())}):
        before = [route for old, route in lineage.today.items() if lineage.route_id[old] == route_id]
        after = [route for route, label in named.items() if label.route_id == route_id]
        if change := _kind_of_change(before, after):
            undone = [*(route for route in named if route not in after), *before]
            saved = None if deadline.interrupted else minutes(undone) - planned
            rows.append(
                {"route_id": route_id, "change": change, "minutes_saved": saved}
                | _facts(before, after, problem)
            )
    return LINE_CHANGES.frame(rows)


def _kind_of_change(before: Sequence[PlannedRoute], after: Sequence[PlannedRoute]) -> str | None:
    if not before or not after:
        return "added" if after else "withdrawn"
    old, new = ({route.itinerary: route.trips for route in routes} for routes in (before, after))
    if old.keys() != new.keys():
        return "rerouted"
    return None if old == new else "frequency"


def _facts(
    before: Sequence[PlannedRoute], after: Sequence[PlannedRoute], problem: Problem
) -> dict[str, object]:
    main = max(after or before, key=lambda route: route.used[0]).itinerary.courses[0].stops
    old, new = (set().union(*(route.itinerary.stops for route in routes)) for routes in (before, after))
    vehicles = [
        sum(problem.garage.least_vehicles(route.runs) for route in routes) for routes in (before, after)
    ]
    hours = problem.settings.period_minutes / 60
    return {
        "from_stop": problem.travellers.stop_ids[main[0]],
        "to_stop": problem.travellers.stop_ids[main[-1]],
        "trips_per_hour_before": _trips_each_way(before) / hours,
        "trips_per_hour": _trips_each_way(after) / hours,
        "stops_gained": len(new - old),
        "stops_lost": len(old - new),
        "vehicles_added": vehicles[1] - vehicles[0],
    }


def _trips_each_way(routes: Sequence[PlannedRoute]) -> float:
    runs = [trips for route in routes for trips in route.trips]
    return sum(runs) / min(max(len(runs), 1), 2)
