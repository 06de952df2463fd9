"""Compiling the kernels before the clock starts."""

from functools import cache

import numpy as np

from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.prices import Plan, Prices
from transitplan.models.common.periodic.service import Run, Ticks, call_array
from transitplan.models.common.periodic.travellers import read_travellers
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import DEMAND, LINKS, STOPS


def smallest_scenario() -> Tables:
    return {
        "stops": STOPS.frame({"stop_id": ["A", "B"]}),
        "links": LINKS.frame([{"from_stop": "A", "to_stop": "B", "minutes": 1}]),
        "demand": DEMAND.frame([{"origin": "A", "destination": "B", "passengers": 1}]),
    }


@cache
def warm_up() -> None:
    """Prices a run against itself."""
    ticks, both, anywhere = Ticks.of(60), np.arange(2), np.ones(2)
    appraiser = Appraiser(read_travellers(smallest_scenario(), Settings(), ticks, 2))
    run = Run(call_array(both, both, both, anywhere, anywhere), ticks.evenly(0, 1))
    appraiser.savings(appraiser.market([run])[1], run.calls, ticks.evenly(both, 1))
    Prices(np.ones(3), 1.0, 1).value(Plan((), 1.0, np.ones(3)))
