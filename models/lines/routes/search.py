"""Rounds of simulated annealing, each longer than the last, with a chain for each thread.

Where time is ample, populations take the place of the last round. The temperature follows the share of
changes that are taken, so it needs no scale of its own.
"""

import math
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import new_dice
from transitplan.models.lines.network import TOLERANCE, Ints
from transitplan.models.lines.routes import anneal as kernels
from transitplan.models.lines.routes.anneal import BEST_SAVINGS, OVERTIME_PRICE, PRICED, TAKEN, VISITS, WORTH
from transitplan.models.lines.routes.arrays import new_routes, new_space, read_arrays
from transitplan.models.lines.routes.breeding import Member, Trial, breed, islands_for
from transitplan.models.lines.routes.problem import Problem
from transitplan.schemas.settings.general import SearchSettings

# The share of changes to take at each step: to find the temperature, to cool, and to freeze.
FINDING, COOLING, FREEZING = np.full(8, 0.13), np.geomspace(0.13, 0.022, 80), np.geomspace(0.02, 0.001, 12)
FINDING_SHARE = 0.25  # of a usual step's length
COOLING_GAIN, FASTEST_CHANGE = 0.3, 2
FIRST_TEMPERATURE = 10  # times a mean pair's part in the objective
STEPS_PER_SELECTION = 4  # after which all chains go on from the best of them
GROWTH, MOST_ROUNDS = 4, 9
LAST_ROUND_AFTER = 0.02  # once a round has taken this share of the time left, the next takes it all
ROUNDS_TO_AGREE, ROUNDS_TO_GIVE_UP = 3, 5
TRIAL_STEPS = 12
BATCH_SECONDS = 0.05
PRECISION = 2e-5  # of the kernels' sums, as a share of the objective
PRICE_CHANGE_PER_STEP, SLOWEST_PRICE_CHANGE, FASTEST_PRICE_CHANGE = 0.5, 1e-3, 0.05


class Search:
    def __init__(self, problem: Problem, settings: SearchSettings, bound: float) -> None:
        self.problem, self.settings, self.bound = problem, settings, bound
        self.roads, self.wishes = read_arrays(problem)
        weights, far = self.wishes.weights, np.iinfo(self.wishes.unserved.dtype).max
        self._without_routes = float(weights.sum(dtype=np.float64)) * (far - float(self.wishes.penalty[0]))
        self.best: list[Ints] | None = None
        self.minutes, self._batch = math.inf, 1
        # Of the last round: all its visits, and the temperature after cooling.
        self._visits = self._freezing = 0.0
        self._harvesting = threading.Lock()

    def compile(self) -> None:
        kernels.anneal(self.roads, self.wishes, self._new_chain(0, 0), 0, 1.0, 0.0)

    def run(self, deadline: Deadline) -> list[Ints] | None:
        """Until time is up, the bound is reached or several rounds in a row end alike."""
        visits, agreeing = float(self.problem.route_count), 0
        with ThreadPoolExecutor(self.settings.thread_count) as threads:
            for number in range(MOST_ROUNDS):
                before, started = self.minutes, time.monotonic()
                minutes = self._round(number, visits, threads, deadline)
                agreeing = agreeing + 1 if math.isclose(minutes, before, rel_tol=PRECISION) else 1
                if (
                    deadline()
                    or self._proven
                    or agreeing >= (ROUNDS_TO_AGREE if self.best else ROUNDS_TO_GIVE_UP)
                ):
                    break
                seconds = time.monotonic() - started
                is_long = seconds > LAST_ROUND_AFTER * deadline.remaining
                if is_long and self._breed(self._visits / seconds * deadline.remaining, deadline):
                    break
                visits = math.inf if is_long else visits * GROWTH
        return self.best

    @property
    def _proven(self) -> bool:
        return self.minutes <= self.bound * (1 + PRECISION)

    def _round(self, number: int, visits: float, threads: ThreadPoolExecutor, deadline: Deadline) -> float:
        """Each step has this many visits to a route, as far as its part of the time allows."""
        chains = [self._new_chain(number, index) for index in range(self.settings.thread_count)]
        temperature = FIRST_TEMPERATURE * max(self.bound, TOLERANCE) / len(self.problem.stops) ** 2
        shares, best, self._visits = np.concatenate([FINDING, COOLING, FREEZING]), math.inf, 0.0
        for step, wanted in enumerate(shares):
            finding = step < len(FINDING)
            seconds = deadline.remaining / (len(shares) - step) * (FINDING_SHARE if finding else 1)
            list(threads.map(partial(self._step, visits, temperature, deadline.within(seconds)), chains))
            best = min(self._harvest(chain, deadline) for chain in chains)
            if self._proven or (deadline() and (self.best or not finding)):
                break
            figures = np.sum([chain.figures for chain in chains], axis=0)
            self._visits += figures[VISITS]
            self._freezing = temperature if wanted == COOLING[-1] else self._freezing
            ratio = wanted * max(figures[PRICED], 1) / max(figures[TAKEN], wanted)
            change = min(ratio, FASTEST_CHANGE) if finding else min(ratio**COOLING_GAIN, 1)
            temperature *= max(change, 1 / FASTEST_CHANGE)
            if step % STEPS_PER_SELECTION == 0:
                _follow_best(chains)
        return best

    def _breed(self, visits: float, deadline: Deadline) -> bool:
        """For all the time left, if that allows enough visits. Not under a cap, whose price adapts slowly."""
        problem, threads = self.problem, self.settings.thread_count
        size = problem.route_count * problem.most_stops * len(problem.stops)
        if not self.best or math.isfinite(problem.most_route_minutes):
            return False
        if islands := islands_for(size, visits, threads):
            breed(
                self._cool, size, islands, np.random.default_rng(self.settings.seed).spawn(threads), deadline
            )
        return islands > 0

    def _cool(self, trial: Trial, deadline: Deadline) -> Member:
        chain = self._new_chain(trial.seed, 0, trial.donors)
        for row, stops in enumerate(trial.parent.routes if trial.parent else ()):
            chain.routes.stops[row, : len(stops)], chain.routes.size[row] = stops, len(stops)
            chain.routes.units[row, 1 : len(stops)] = self.roads.units[stops[:-1], stops[1:]]
            chain.routes.minutes[row] = self.roads.minutes[stops[:-1], stops[1:]].sum()
        for heat in np.geomspace(*trial.heat, TRIAL_STEPS):
            self._step(math.ceil(trial.visits / TRIAL_STEPS), self._freezing * heat, deadline, chain)
        with self._harvesting:
            return Member(self._harvest(chain, deadline), self._best_of(chain))

    def _best_of(self, chain: kernels.Chain) -> list[Ints]:
        sizes = chain.best.size[: self.problem.route_count]
        return [chain.best.stops[route, :size].copy() for route, size in enumerate(sizes)]

    def _step(self, visits: float, temperature: float, deadline: Deadline, chain: kernels.Chain) -> None:
        price_change = float(
            np.clip(PRICE_CHANGE_PER_STEP / visits, SLOWEST_PRICE_CHANGE, FASTEST_PRICE_CHANGE)
        )
        chain.figures[[PRICED, TAKEN, VISITS, WORTH]] = 0
        fewest = 1 if self.best else self.problem.route_count
        while chain.figures[VISITS] < (fewest if deadline() else visits):
            batch, started = int(min(self._batch, visits - chain.figures[VISITS])), time.monotonic()
            kernels.anneal(self.roads, self.wishes, chain, batch, temperature, price_change)
            seconds = min(BATCH_SECONDS, deadline.remaining)
            self._batch = max(int(batch * seconds / max(time.monotonic() - started, TOLERANCE)), 1)

    def _harvest(self, chain: kernels.Chain, deadline: Deadline) -> float:
        """The mean journey on the chain's best routes, which are kept if they are the best of all."""
        minutes = self._without_routes - chain.figures[BEST_SAVINGS]
        if minutes < self.minutes:
            self.minutes, self.best = minutes, self._best_of(chain)
            deadline.report(max(minutes, self.bound), self.bound)
        return minutes

    def _new_chain(self, number: int, index: int, donors: Sequence[Ints] = ()) -> kernels.Chain:
        """Every route begins as a single stop."""
        seed, count = (self.settings.seed, number, index), self.problem.route_count
        routes, figures = new_routes(self.roads, count), np.zeros(kernels.FIGURES)
        routes.stops[:, 0], routes.size[:] = (
            np.random.default_rng(seed).choice(self.roads.ends, len(routes.size)),
            1,
        )
        figures[BEST_SAVINGS] = -math.inf
        rows = np.zeros((len(donors), self.problem.most_stops + 1), np.int64)
        for row, stops in zip(rows, donors, strict=True):
            row[: len(stops)], row[-1] = stops, len(stops)
        return kernels.Chain(
            routes, new_routes(self.roads, count), new_space(self.wishes), new_dice(*seed), figures, rows
        )


def _follow_best(chains: list[kernels.Chain]) -> None:
    """Of the chains that have kept the rules, by their mean over the last step."""
    sound = [chain for chain in chains if chain.figures[BEST_SAVINGS] > -math.inf]
    if leader := max(sound, key=lambda chain: chain.figures[WORTH] / chain.figures[VISITS], default=None):
        for chain in chains:
            chain.figures[OVERTIME_PRICE] = leader.figures[OVERTIME_PRICE]
            for own, leading in zip(chain.routes, leader.routes, strict=True):
                own[:] = leading
