"""A first timetable that keeps every bound, or the activities that make one impossible."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.timetable.feasibility.satisfy import satisfy, shrink_conflict
from transitplan.models.timetable.graph.arcs import arc_keys
from transitplan.models.timetable.graph.limits import Rules
from transitplan.models.timetable.graph.nodes import Nodes, tie_fixed, tie_repetitions
from transitplan.models.timetable.moves.runs import mend
from transitplan.models.timetable.moves.state import make_state
from transitplan.models.timetable.problem import Array, Problem

FIRST_REPAIRS = 30_000
REPAIRS_A_CALL = 500
FIRST_PROOF_EFFORT = 0.1


@dataclass(frozen=True)
class Conflict:
    activities: Array
    proven: bool  # if not, these were the hardest to keep when time ran out


def first_timetable(
    problem: Problem, known: Array | None, seed: int, deadline: Deadline
) -> tuple[Nodes, Array] | Conflict:
    """Nodes, with repetitions tied if possible, and their times. `known` event times keep all bounds."""
    random = np.random.default_rng(seed)
    tied = Mender(problem, tie_repetitions(problem), known, random)
    if tied.mend(FIRST_REPAIRS, deadline):
        return tied.nodes, tied.times
    free = Mender(problem, tie_fixed(problem), known, random)
    for doubling in count():
        for mender in (tied, free) if doubling else (free,):
            if mender.mend(FIRST_REPAIRS << doubling, deadline):
                return mender.nodes, mender.times
        if deadline():
            break
        effort = FIRST_PROOF_EFFORT * 2**doubling
        for activities in (free.suspects(), problem.binding):
            verdict = satisfy(problem, activities, effort, deadline)
            if verdict.impossible:
                return Conflict(shrink_conflict(problem, activities, deadline), proven=True)
        if verdict.times is not None:
            tied = Mender(problem, tied.nodes, verdict.times, random)
            kept = tied.mend(FIRST_REPAIRS, deadline)
            return (tied.nodes, tied.times) if kept else (free.nodes, verdict.times[free.nodes.leader])
    return Conflict(free.hardest(), proven=False)


class Mender:
    """Repairs broken bounds one at a time. The longer one stays broken, the more it counts."""

    def __init__(
        self, problem: Problem, nodes: Nodes, known: Array | None, random: np.random.Generator
    ) -> None:
        self._problem, self.nodes = problem, nodes
        rules = Rules(problem, nodes)
        self._graph = rules.priced_graph().graph
        self._graph.arcs["penalty"] = 1
        self._arc = np.searchsorted(rules.keys, arc_keys(problem, nodes, problem.binding))
        self._state = make_state(
            self._graph, np.zeros(nodes.count) if known is None else known[nodes.leader], random
        )
        self.times = self._state.times

    def mend(self, repairs: int, deadline: Deadline) -> bool:
        for _ in range(0, repairs, REPAIRS_A_CALL):
            if mend(self._graph, self._state, REPAIRS_A_CALL):
                return True
            if deadline():
                break
        return False

    def suspects(self) -> Array:
        """The activities that broke more often than most, and the fixed ones that tie their ends together."""
        problem, binding = self._problem, self._problem.binding
        troubled = binding[self._trouble() > np.sqrt(self._trouble().max())]
        near = self.nodes.of_event[np.r_[problem.tail[troubled], problem.head[troubled]]]
        fixed = binding[
            (problem.span[binding] == 0) & np.isin(self.nodes.of_event[problem.tail[binding]], near)
        ]
        return np.union1d(troubled, fixed)

    def hardest(self) -> Array:
        trouble = self._trouble()
        order = np.argsort(-trouble, kind="stable")
        return self._problem.binding[order[trouble[order] > trouble.max() / 2]]

    def _trouble(self) -> Array:
        return self._graph.arcs["penalty"][self._arc]
