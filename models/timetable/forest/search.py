"""Many small populations that know nothing of each other, and then one of their survivors.

A single population settles in the widest valley, however large it is. The deepest is often a narrow one,
which only some of many attempts find.
"""

import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.threads import on_threads
from transitplan.models.common.vectors import LONG_WIDTH
from transitplan.models.timetable.forest.arrays import Reduction
from transitplan.models.timetable.forest.island import SURVIVORS, Budget, Island
from transitplan.models.timetable.forest.spanning import Spanning
from transitplan.models.timetable.graph.arcs import is_tight
from transitplan.models.timetable.graph.blocks import Blocks
from transitplan.models.timetable.graph.limits import Rules
from transitplan.models.timetable.moves.cuts import polish
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.search.effort import REPEATABLE_WORKERS, Effort
from transitplan.models.timetable.search.objective import FixedRoutes
from transitplan.models.timetable.search.population import agree
from transitplan.models.timetable.search.trial import Candidate, rank_of

FEWEST_TREES = 12
MOST_CYCLES = 0.01  # for each tight arc
FIRST_SWEEPS, ISLAND_SWEEPS, GROWTH = 4000, 70_000, 1.08  # the first islands give an early result
MERGING_SHARE = 0.15


class ForestSearch:
    def __init__(self, rules: Rules, start: Array, effort: Effort) -> None:
        self._rules, self._start, self._effort = rules, start, effort
        self._objective = FixedRoutes(rules)
        self._graph = self._objective.priced_graph(start).graph
        self._reduction, self._energy = Reduction(Spanning(self._graph)), Blocks(self._graph).energy
        self._random = np.random.default_rng(effort.seed)
        self._width = REPEATABLE_WORKERS if effort.move_limit else effort.threads
        self._polishing_seconds = 0.0

    @staticmethod
    def suits(rules: Rules) -> bool:
        if rules.fleet or rules.problem.period > LONG_WIDTH:
            return False
        graph = rules.priced_graph().graph
        arcs, blocks = graph.arcs[graph.arcs["tail"] != graph.arcs["head"]], Blocks(graph).count
        tight = np.count_nonzero(is_tight(arcs, graph.period))
        cycles = tight - (len(graph.first_loose) - blocks)
        return blocks >= FEWEST_TREES and cycles <= MOST_CYCLES * tight

    def run(self, suffices: Callable[[Candidate], bool]) -> Candidate:
        """The best timetable found. `suffices` hears of each improvement, and can end the search."""
        best, deadline = self._judge(self._start), self._effort.deadline
        survivors = [self._reduction.member_times(self._start)]
        ranks: list[tuple[int, float]] = []
        apart = deadline.within((1 - MERGING_SHARE) * deadline.remaining)
        for moves in self._island_moves():
            if suffices(best) or agree(ranks, best) or apart():
                break
            for left, found in self._wave(survivors[:1], moves, apart, founding=True):
                survivors, ranks, best = survivors + left, [*ranks, found.rank], min(best, found, key=rank_of)
        if not (suffices(best) or agree(ranks, best) or deadline()):
            moves = MERGING_SHARE * (self._effort.move_limit or math.inf) / self._width
            merging = deadline.within(deadline.remaining - SURVIVORS * self._polishing_seconds)
            best = min(best, *(found for _, found in self._wave(survivors, moves, merging)), key=rank_of)
            suffices(best)
        return best

    def _island_moves(self) -> Iterator[float]:
        """For each island of a wave."""
        trees = len(self._reduction.forest.first_member) - 1
        left = (1 - MERGING_SHARE) * (self._effort.move_limit or math.inf) / self._width
        sweeps = float(FIRST_SWEEPS)
        while left > 0:
            moves = sweeps * trees if 2 * sweeps * trees < left else left
            yield moves
            left, sweeps = left - moves, max(GROWTH * sweeps, ISLAND_SWEEPS)

    def _wave(
        self, given: list[Array], moves: float, deadline: Deadline, *, founding: bool = False
    ) -> list[tuple[list[Array], Candidate]]:
        """An island on each thread: its survivors, and the best of them once polished."""

        def work(random: np.random.Generator) -> tuple[list[Array], Candidate]:
            seconds = math.inf if self._effort.move_limit else deadline.remaining
            island = Island(self._reduction.forest, self._energy, random, Budget(moves, seconds, deadline))
            survivors = island.evolve(island.found(given[0]) if founding else given)
            return survivors, min(map(self._polish, survivors[: 1 if founding else None]), key=rank_of)

        return on_threads(work, self._random.spawn(self._width), self._effort.threads)

    def _polish(self, member_times: Array) -> Candidate:
        began = time.monotonic()
        times = polish(self._graph, self._reduction.node_times(member_times), self._effort.deadline)
        self._polishing_seconds = time.monotonic() - began
        return self._judge(times)

    def _judge(self, times: Array) -> Candidate:
        return Candidate(self._rules.faults(times), self._objective.cost(times), times)
