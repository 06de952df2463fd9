"""Compiling the kernels before the clock starts."""

from functools import cache

import numpy as np

from transitplan.models import score
from transitplan.models.common.periodic import warm_up as periodic
from transitplan.models.common.periodic.appraiser import Appraiser, Journeys
from transitplan.models.common.periodic.prices import Prices
from transitplan.models.lines.travel_time.judge import Judge
from transitplan.models.lines.travel_time.problem import read_problem
from transitplan.models.lines.travel_time.rebuilding import Rebuilder
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.lines import NEEDED_PLACES


@cache
def warm_up() -> None:
    """Finds a route for one passenger."""
    score.warm_up()
    periodic.warm_up()
    problem = read_problem(periodic.smallest_scenario(), {}, NEEDED_PLACES.frame(), Settings())
    judge, prices = Judge(problem, Journeys(1.0, 0.0)), Prices(np.ones(3), 1.0, 1)
    rebuilder = Rebuilder(problem, judge, prices, Appraiser(problem.travellers), np.random.default_rng(0))
    rebuilder.best_addition([], np.zeros(3), None, [], 0.0)
