"""Rounds of annealing, each twice as long as the last, until they agree or time is up."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from transitplan.models.design.anneal import Found, anneal, appraise
from transitplan.models.design.problem import Plan, Problem
from transitplan.models.stop import Stop
from transitplan.schemas.settings.general import SearchSettings

FIRST_MOVES_PER_STOP = 200
RUNS_PER_ROUND = 4
RUNS_TO_AGREE = 5


def search(problem: Problem, start: Plan, settings: SearchSettings, stop: Stop) -> Found:
    best, runs = appraise(problem, start), []
    baseline = appraise(_without_limits(problem), [[] for _ in start]).value
    seeds = np.random.default_rng(settings.seed)
    moves = FIRST_MOVES_PER_STOP * problem.stop_count
    with ThreadPoolExecutor(settings.thread_count) as pool:
        while not stop() and sum(run.rank[0] == best.rank[0] for run in runs) < RUNS_TO_AGREE:
            run = partial(anneal, problem, start, moves, _stop_worth(problem, best, baseline), stop=stop)
            count = max(RUNS_PER_ROUND, settings.thread_count)
            runs += pool.map(run, seeds.integers(2**31, size=count))
            best = max([best, *runs], key=lambda found: found.rank)
            if best.value >= 0:
                stop.report(best.value)
            moves *= 2
    return best


def _without_limits(problem: Problem) -> Problem:
    return problem._replace(limits=problem.limits._replace(required=np.zeros_like(problem.limits.required)))


def _stop_worth(problem: Problem, best: Found, baseline: float) -> float:
    """What a stop of the best plan adds on average; before there is one, a guess from the totals."""
    if best.value > baseline:
        return (best.value - baseline) / len({stop for path in best.plan for stop in path})
    total = problem.goal.passengers.sum() if problem.goal.counts_trips else problem.goal.population.sum()
    return float(total) / problem.stop_count**2 or 1.0
