"""Ever longer runs of annealing, beside the programme, until one is proven best, they agree or time is up."""

import itertools
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import new_dice
from transitplan.models.common.threads import on_threads
from transitplan.models.design.exact.programme import best_value
from transitplan.models.design.problem import Plan, Problem
from transitplan.models.design.search.anneal import Schedule, ValuedPlan, anneal, valued
from transitplan.schemas.settings.general import SearchSettings

FIRST_MOVES_PER_STOP, GROWTH = 150, 1.4
BRIEF_RUNS, BRIEF_SHARE = 3, 0.1
RUNS_TO_AGREE = 4
PROVEN_GAP = 1e-6


def meets_bound(value: float, bound: float) -> bool:
    return value >= bound - PROVEN_GAP * (1 + abs(value))


def trimmed(problem: Problem, found: ValuedPlan) -> ValuedPlan:
    """Without the stops at its lines' ends that add nothing. Over existing links they cost nothing either."""
    for line in range(problem.line_count):
        for rest, end, allowed in (
            (slice(1, None), 0, problem.track.may_start),
            (slice(-1), -1, problem.track.may_end),
        ):
            while len(path := found.plan[line][rest]) > 1 and allowed[line, path[end]]:
                shorter = valued(problem, [*found.plan[:line], path, *found.plan[line + 1 :]])
                if shorter.rank < found.rank:
                    break
                found = shorter
    return found


class Search:
    def __init__(self, problem: Problem, start: Plan, settings: SearchSettings, deadline: Deadline) -> None:
        self.bound = math.inf
        self._problem, self._start, self._settings, self._deadline = problem, start, settings, deadline
        self._found = [valued(problem, start)]
        self._run_numbers = itertools.count()
        self._values: list[float] = []  # of the runs after the brief ones

    @property
    def best(self) -> ValuedPlan:
        return max(self._found, key=lambda found: (found.rank, found.plan))

    def run_briefly(self) -> None:
        """Short runs, which find a first plan and the scale of the objective."""
        deadline = self._deadline.within(BRIEF_SHARE * self._deadline.remaining)
        for number in itertools.islice(self._run_numbers, BRIEF_RUNS):
            self._run(number, self._stop_worth(), lambda: deadline.remaining)

    def restart_from(self, plan: Plan) -> None:
        self._start = plan
        self._note(valued(self._problem, plan))

    def finish(self) -> None:
        threads, stop_worth = self._settings.thread_count, self._stop_worth()
        # There is one task more than threads: the last annealer takes over from the programme.
        tasks: list[Callable[[], None]] = [self._prove, *[partial(self._anneal, stop_worth)] * threads]
        on_threads(lambda task: task(), tasks, threads)

    def _prove(self) -> None:
        # Proofs for population often succeed; those for trips seldom do, unless they are quick.
        is_promising = not self._problem.goal.counts_trips and self._settings.thread_count > 1
        deadline = self._deadline.within(self._deadline.remaining * (1 if is_promising else 0.5), quiet=True)
        self.bound, plan = best_value(self._problem, self.best.plan, self._settings, deadline)
        self._note(valued(self._problem, plan or self.best.plan))

    def _anneal(self, stop_worth: float) -> None:
        while self._remaining() > 0:
            self._values.append(self._run(next(self._run_numbers), stop_worth, self._remaining).rank[0])

    def _remaining(self) -> float:
        best = self.best
        done = meets_bound(best.value, self.bound) or self._values.count(best.rank[0]) >= RUNS_TO_AGREE
        return 0.0 if done and math.isfinite(best.value) else self._deadline.remaining

    def _run(self, number: int, stop_worth: float, remaining: Callable[[], float]) -> ValuedPlan:
        moves = int(FIRST_MOVES_PER_STOP * self._problem.stop_count * GROWTH**number)
        schedule = Schedule(moves, stop_worth, new_dice(self._settings.seed, number), remaining)
        found = anneal(self._problem, self._start, schedule)
        self._note(found)
        return found

    def _note(self, found: ValuedPlan) -> None:
        self._found.append(found)
        if math.isfinite(self.best.value):
            self._deadline.report(self.best.value, self.bound if math.isfinite(self.bound) else None)

    def _stop_worth(self) -> float:
        """What a stop of the best plan adds on average; before there is one, a guess from the totals."""
        problem, best = self._problem, self.best
        nothing_required = problem.limits._replace(required=np.zeros_like(problem.limits.required))
        as_it_is = valued(problem._replace(limits=nothing_required), [[]]).value
        if best.value > as_it_is:
            return (best.value - as_it_is) / len({stop for path in best.plan for stop in path})
        total = problem.goal.passengers.sum() if problem.goal.counts_trips else problem.goal.population.sum()
        return float(total) / problem.stop_count**2 or 1.0
