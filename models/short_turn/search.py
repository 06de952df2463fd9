"""Rounds of annealing, each longer than the last, until they stop improving or time runs out."""

import itertools
import math
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from transitplan.models.short_turn.annealing import anneal
from transitplan.models.short_turn.corridor import Corridor, Window, build_line
from transitplan.models.short_turn.plan import allocate, clone, unload
from transitplan.models.short_turn.problem import Problem, Schedule, all_stop_service
from transitplan.models.short_turn.simulator import Scored, Simulator
from transitplan.models.stop import Stop
from transitplan.schemas.settings.general import SearchSettings
from transitplan.schemas.settings.short_turn import ShortTurnSettings
from transitplan.schemas.tables.scenario import DEMAND

FIRST_TRIALS = 300  # for each service
GROWTH = 3
PATIENCE = 3  # rounds without a gain
GAIN = 1e-4
SLICE_SECONDS = 0.02
# Temperatures are shares of the waiting for each service, prices multiples of the waiting for each train-minute.
HOT, COLD = 0.03, 0.0002
CHEAP, DEAR = 1.0, 30.0


def improve(
    problem: Problem,
    best: Scored,
    starts: list[Schedule],
    search: SearchSettings,
    stop: Stop,
    others: float = 0,
) -> Scored:
    """Never worse than `best`, nor than any of the `starts` that keeps the rules. Reports add `others`."""
    seeds = np.random.SeedSequence(search.seed).spawn(search.thread_count)
    walkers = [Walker(problem, np.random.default_rng(seed), stop) for seed in seeds]
    best = min([best, *map(walkers[0].settle, starts)], key=_waiting)
    origins = itertools.chain(starts, iter(lambda: best.schedule, None))
    trials, idle_rounds, pace = FIRST_TRIALS * len(best.schedule), 0, math.inf
    with ThreadPoolExecutor(len(walkers)) as pool:
        while idle_rounds < PATIENCE and best.waiting > 0 and not stop():
            began = time.monotonic()
            is_last = trials * (1 + GROWTH) / pace > stop.remaining
            rounds = [
                pool.submit(walker.walk, next(origins), best, math.inf if is_last else trials)
                for walker in walkers
            ]
            found = min((each.result() for each in rounds), key=_waiting)
            idle_rounds = 0 if found.waiting < best.waiting * (1 - GAIN) else idle_rounds + 1
            best, pace = found, trials / max(time.monotonic() - began, 1e-6)
            trials *= GROWTH
            stop.report(best.waiting + others)
    return best


def warm_up() -> None:
    """Compile or load the kernels, on a line of two stops."""
    ones = np.ones((2, 2))
    corridor = Corridor(("",), ("a", "b"), ones, ones, np.ones(2, dtype=bool), np.zeros(2), 1)
    problem = build_line(corridor, DEMAND.frame(), Window(0, 1), ShortTurnSettings(), 1).problem
    walker = Walker(problem, np.random.default_rng(0), Stop())
    schedule = [all_stop_service(problem, 0, 0, 0, 1)]
    walker.walk(schedule, Scored(1.0, schedule), 1)


def _waiting(scored: Scored) -> float:
    return scored.waiting


class Walker:
    """One thread's plan and random numbers."""

    def __init__(self, problem: Problem, random: np.random.Generator, stop: Stop) -> None:
        self.simulator, self.random, self.stop = Simulator(problem), random, stop
        self.best_plan, self.best_store = allocate(problem)

    def settle(self, schedule: Schedule) -> Scored:
        return Scored(self.simulator.run(schedule), self.simulator.schedule())

    def walk(self, start: Schedule, best: Scored, trials: float) -> Scored:
        """Cool down over so many trials, or over the time left if that ends first."""
        simulator, problem = self.simulator, self.simulator.problem
        simulator.run(start)
        plans = simulator.plan, clone(simulator.plan), self.best_plan
        stores = simulator.store, self.best_store
        per_service = best.waiting / len(best.schedule)
        per_train_minute = best.waiting / (problem.fleet * (problem.window + problem.nominal.max()))
        record = to_beat = simulator.without_trains - best.waiting
        seconds, done, chunk, progress = self.stop.remaining, 0, 100, 0.0
        while progress < 1 and not self.stop():
            temperature = per_service * HOT * (COLD / HOT) ** progress
            price = per_train_minute * CHEAP * (DEAR / CHEAP) ** progress
            began, seed = time.monotonic(), int(self.random.integers(2**31))
            record, _ = anneal(problem, plans, stores, chunk, temperature, price, record, seed)
            done += chunk
            chunk = int(min(chunk * SLICE_SECONDS / max(time.monotonic() - began, 1e-3), trials / 100)) + 1
            progress = max(done / trials, 1 - self.stop.remaining / seconds if seconds < math.inf else 0)
        if record == to_beat:
            return best
        return Scored(simulator.without_trains - record, unload(self.best_plan, self.best_store))
