"""Simulated annealing in which all threads work on one plan."""

import math
import threading
from collections.abc import Sequence
from typing import Generic, NamedTuple, Protocol

import numpy as np

from transitplan.models.common.cooling import between, progress_of
from transitplan.models.common.deadline import Deadline
from transitplan.models.common.periodic.prices import Plan, Prices, R
from transitplan.models.common.threads import on_threads

# The end of the search keeps to the limits, and spends what the best plan has left of them.
LAST_SHARE = 0.08
# Kept for checking and scoring: a share of the time, and at least this multiple of what reading took.
FINISHING_SHARE, FINISHING_PER_READING = 0.03, 2.5
# A search gets this long even where reading has used up the limit.
LEAST_SECONDS = 0.5


def leaving_time_to_finish(deadline: Deadline, reading_seconds: float) -> Deadline:
    left = deadline.remaining
    seconds = min((1 - FINISHING_SHARE) * left, left - FINISHING_PER_READING * reading_seconds)
    return deadline.within(max(seconds, left / 2)).at_least(LEAST_SECONDS)


class Change(NamedTuple, Generic[R]):
    removed: Sequence[R]
    added: Sequence[R]

    def applied_to(self, plan: Plan[R]) -> tuple[R, ...] | None:
        """None if another thread has replaced one of the routes meanwhile."""
        kept = [route for route in plan.routes if route not in self.removed]
        return (*kept, *self.added) if len(kept) + len(self.removed) == len(plan.routes) else None


class Searcher(Protocol[R]):
    """One thread's moves."""

    random: np.random.Generator

    def propose(self, plan: Plan[R], temperature: float) -> Change[R] | None: ...

    def assess(self, routes: tuple[R, ...], base: Plan[R], ceiling: float) -> Plan[R] | None:
        """None for routes that are no plan, or whose value is sure to be above the ceiling."""


class Cooling(NamedTuple):
    """Temperatures are in passenger-minutes."""

    hot: float
    cold: float
    most_moves: int
    by_moves_alone: bool = False  # or by the share of the time that is gone, if that is further on


class Annealing(Generic[R]):
    def __init__(
        self,
        start: Plan[R],
        prices: Prices,
        cooling: Cooling,
        deadline: Deadline,
        *,
        until_allowed: bool = False,
    ) -> None:
        self.best, self.moves = start, 0
        self._current, self._prices, self._cooling = start, prices, cooling
        self._deadline, self._seconds, self._lock = deadline, deadline.remaining, threading.Lock()
        self._until_allowed, self._is_ending, self._has_failed = until_allowed, False, False

    def run(self, searchers: Sequence[Searcher[R]]) -> Plan[R]:
        """The best plan that is allowed or, failing that, the one that comes nearest."""
        on_threads(self._work, searchers, len(searchers))
        return self.best

    def _progress(self) -> float:
        if self._has_failed or self._deadline() or (self._until_allowed and self._prices.allows(self.best)):
            return 1
        seconds = math.inf if self._cooling.by_moves_alone else self._seconds
        return progress_of(self.moves, self._cooling.most_moves, self._deadline.remaining, seconds)

    def _work(self, searcher: Searcher[R]) -> None:
        try:
            while (progress := self._progress()) < 1:
                temperature = between(self._cooling.hot, self._cooling.cold, progress)
                if change := searcher.propose(self._current, temperature):
                    self._try(searcher, change, temperature * searcher.random.exponential())
                self._count_move(progress)
        except BaseException:
            self._has_failed = True
            raise

    def _try(self, searcher: Searcher[R], change: Change[R], tolerance: float) -> None:
        """Again on the newer plan, where another thread has moved first."""
        while (routes := change.applied_to(base := self._current)) is not None:
            plan = searcher.assess(routes, base, self._prices.value(base) + tolerance)
            if plan is None:
                return
            with self._lock:
                self._keep_if_best(plan)
                if self._prices.value(plan) > self._prices.value(base) + tolerance:
                    return
                if self._is_ending and self._prices.allows(base) and not self._prices.allows(plan):
                    return
                if self._current is base:
                    self._current = plan
                    return

    def _keep_if_best(self, plan: Plan[R]) -> None:
        if self._prices.rank(plan) < self._prices.rank(self.best):
            self.best = plan
            if self._prices.allows(plan):
                self._deadline.report(plan.minutes)

    def _count_move(self, progress: float) -> None:
        with self._lock:
            self.moves += 1
            if self._is_ending:
                return
            self._prices.follow(self._current, progress / self.moves)
            if progress > 1 - LAST_SHARE:
                self._current, self._is_ending = min(self.best, self._current, key=self._prices.value), True
                self._prices.harden()
