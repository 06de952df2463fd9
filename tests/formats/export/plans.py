"""Small plans to export."""

from dataclasses import replace

from tests.models.route.plans import line_plan, random_times
from transitplan.models.common.deadline import Deadline
from transitplan.models.route import solve
from transitplan.models.route.edited import summarise
from transitplan.schemas.plan import Plan
from transitplan.schemas.score import Score
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables.short_turn import SERVICE_STOPS, SERVICES


def planned(*args, **options):
    """A plan with lines and no more."""
    tables, settings = line_plan(*args, **options)
    return Plan("test", settings, tables, tables, {}, Score(cost=1234.5))


def timetabled(*args, **options):
    plan = planned(*args, **options)
    tables = {**plan.tables, **solve(plan.tables, plan.settings, Deadline()).tables}
    return changed(
        plan, **tables | summarise(tables, plan.settings, random_times(tables, slack=False)).tables
    )


def changed(plan, **tables):
    return replace(plan, tables={**plan.tables, **tables})


def with_stops(plan, **columns):
    return changed(plan, stops=plan.tables["stops"].assign(**columns))


def metro_with_services():
    """Line ABCD every 10 minutes; services every 6 from 07:00 to 08:00, the first from C, one at 08:40."""
    plan = timetabled({"ABCD": 6}, minutes=10)
    runs = [("CD", 0, 420), ("CD", 0, 426), ("CD", 0, 432), *(("ABCD", 0, at) for at in range(420, 480, 6))]
    runs += [("DCBA", 1, at) for at in (*range(420, 481, 6), 520)]
    services, calls = [], []
    for number, (stops, direction, start) in enumerate(runs):
        ids = {"service_id": f"s{number}", "train_id": "shuttle" if number in (3, 22) else f"t{number}"}
        services.append(
            {**ids, "line_id": "ABCD", "direction": direction, "from_stop": stops[0], "to_stop": stops[-1]}
        )
        for place, stop in enumerate(stops):
            times = dict.fromkeys(["arrival", "departure"], start + 10 * place)
            calls.append(
                {**ids, **times, "sequence": place, "stop_id": stop, "skipped": (number, stop) == (15, "B")}
            )
    plan = replace(plan, settings=override(plan.settings, {"short_turn.end": "08:00"}, "test"))
    lines = plan.tables["lines"].assign(mode="metro")
    return changed(
        plan, lines=lines, services=SERVICES.frame(services), service_stops=SERVICE_STOPS.frame(calls)
    )
