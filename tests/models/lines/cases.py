"""Small scenarios, written as briefly as a test needs them."""

from itertools import pairwise

from transitplan.formats.scenario.read import read_scenario
from transitplan.models import lines
from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.problem import read_problem
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables.design import ALIGNMENTS
from transitplan.schemas.tables.scenario import DEMAND, LINE_STOPS, LINES, LINKS, POOL, POOL_STOPS, STOPS

# Far above what any test needs: the searches end by themselves.
AMPLE_SECONDS = 120


def scenario(paths, demand, *, kinds=None, links=None):
    """Stops are letters. `paths` like "ABC CD" give links of 10 minutes and 1 km; `links` adds or changes."""
    rows = {a + b: {} for path in paths.split() for a, b in pairwise(path)} | (links or {})
    stops = sorted(set("".join(rows) + "".join(demand)))
    return {
        "stops": STOPS.frame({"stop_id": stops, "kind": [(kinds or {}).get(stop) for stop in stops]}),
        "links": LINKS.frame(
            [{"from_stop": a, "to_stop": b, "minutes": 10, "km": 1} | own for (a, b), own in rows.items()]
        ),
        "demand": DEMAND.frame(
            [{"origin": a, "destination": b, "passengers": count} for (a, b), count in demand.items()]
        ),
    }


def _calls(courses):
    return [
        {"line_id": line_id, "sequence": place + 1, "stop_id": stop}
        for line_id, stops in courses.items()
        for place, stop in enumerate(stops)
    ]


def given(courses, **columns):
    rows = {"line_id": list(courses), "trips_per_hour": 2} | columns
    return {"lines": LINES.frame(rows), "line_stops": LINE_STOPS.frame(_calls(courses))}


def pool(courses, **columns):
    rows = {"line_id": list(courses)} | columns
    return {"pool": POOL.frame(rows), "pool_stops": POOL_STOPS.frame(_calls(courses))}


def designed(courses):
    return {"alignments": ALIGNMENTS.frame(_calls(courses))}


def settings_with(base=None, *, capacity=None, other=None, **rules):
    changes = {"lines": rules} | ({"vehicle.capacity": capacity} if capacity else {}) | (other or {})
    return override(base or Settings(), changes, "test")


def plan(tables, base=None, **changes):
    return lines.solve(tables, settings_with(base, **changes), Deadline(AMPLE_SECONDS))


def plan_folder(folder, **changes):
    found = read_scenario(folder)
    return plan(found.tables, found.settings, **changes)


def problem_of(tables, base=None, **changes):
    return read_problem(tables, settings_with(base, **changes))


def courses_of(problem):
    return {"".join(problem.network.stop_ids[list(line.stops)]) for line in problem.pool.lines}


def service(result):
    """Trips an hour by course, such as {"ABC": 2}."""
    courses = result.tables["line_stops"].groupby("line_id")["stop_id"].sum()
    return {courses[line.line_id]: line.trips_per_hour for line in result.tables["lines"].itertuples()}


class Polls(Deadline):
    """Ends after it has been asked so often, so that a search is as long on any machine."""

    def __init__(self, count):
        super().__init__()
        self.left = count

    def __call__(self):
        self.left -= 1
        return self.left < 0

    def within(self, seconds, *, quiet=False):
        return self
