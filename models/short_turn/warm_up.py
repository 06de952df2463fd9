"""Compilation before the clock starts, on a line of two stops."""

import numpy as np

from transitplan.models import score
from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.inputs.corridor import Corridor, build_line
from transitplan.models.short_turn.inputs.network import Network, Route
from transitplan.models.short_turn.inputs.rules import read_rules
from transitplan.models.short_turn.inputs.task import Task
from transitplan.models.short_turn.inputs.track import metro_tracks
from transitplan.models.short_turn.network.outcome import judge
from transitplan.models.short_turn.network.problem import Metro
from transitplan.models.short_turn.network_search import annealer as network_search
from transitplan.models.short_turn.network_search.layout import make_layout
from transitplan.models.short_turn.problem import Service, all_stop_service
from transitplan.models.short_turn.search.annealer import Annealer
from transitplan.models.short_turn.search.prices import Stakes
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import DEMAND
from transitplan.schemas.views.window import Window

STOPS = ("a", "b")


def warm_up_for(tables: Tables, settings: Settings) -> None:
    """Only the kernels that these tracks need."""
    kinds = (
        {type(track) for track in metro_tracks(tables, settings)[0]} if "patterns" in tables else {Corridor}
    )
    score.warm_up()
    if Corridor in kinds:
        warm_up()
    if Network in kinds:
        warm_up_network()


def warm_up() -> None:
    ones = np.ones((2, 2))
    problem = build_line(
        Corridor(("",), STOPS, ones, ones, np.ones(2, bool), np.zeros(2), 1), _task()
    ).problem
    start = [all_stop_service(problem, 0, 0, 0, 1)]
    Annealer(problem, np.random.default_rng(0)).cool(start, Stakes(1.0, 1.0), 1, Deadline())
    score.warm_up()


def warm_up_network() -> None:
    ones, flags = np.ones(2), np.ones(2, bool)
    network = Network(
        ("",), STOPS, (Route("", 0, 1, np.arange(2), ones, ones, ~flags),), flags, flags, flags, ones
    )
    metro = Metro(network, _task(), np.zeros((2, 2, 2)), np.zeros((2, 1)), ones, ones, ones, frozenset())
    layout = make_layout(judge(metro, [Service(0, 0, ones, ones, ~flags)]), [])
    network_search.Annealer(layout, 1, 0.0, np.random.default_rng(0)).cool(
        [], Stakes(1.0, 1.0), 1, Deadline()
    )


def _task() -> Task:
    return Task(DEMAND.frame(), Window(0, 1), read_rules({}, Settings()), 1)
