"""Anneals the population's trials on all threads until the effort is spent."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

import numpy as np

from transitplan.models.timetable.graph.blocks import Blocks
from transitplan.models.timetable.graph.limits import Rules
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.search.annealer import Annealer
from transitplan.models.timetable.search.effort import REPEATABLE_WORKERS, Effort
from transitplan.models.timetable.search.objective import Objective
from transitplan.models.timetable.search.offspring import TrialMaker
from transitplan.models.timetable.search.population import Population
from transitplan.models.timetable.search.trial import Candidate, Trial

# Founders must not agree too hastily where there is time to spare.
LEAST_PROGRESS = 0.03


def search(
    rules: Rules,
    make_objective: Callable[[], Objective],
    start: Array,
    effort: Effort,
    suffices: Callable[[Candidate], bool],
    *,
    refine_start: bool,
) -> Candidate:
    """The best timetable found. `suffices` hears of each improvement, and can end the search."""
    # A spare annealer keeps a trial waiting for the next free thread.
    count = REPEATABLE_WORKERS if effort.move_limit else effort.threads + 1
    random, *streams = np.random.default_rng(effort.seed).spawn(1 + count)
    objectives = [make_objective() for _ in streams]
    trial_maker = TrialMaker(
        Blocks(objectives[0].priced_graph(start).graph), objectives[0].least_moves, random
    )
    idle = [Annealer(rules, *own) for own in zip(objectives, streams, strict=True)]
    population = Population(idle[0].judge(start), trial_maker, random)
    for annealer in idle:
        annealer.judging_seconds = idle[0].judging_seconds
    running: dict[Future[Candidate | None], tuple[Annealer, Trial]] = {}
    done = suffices(population.best)
    with ThreadPoolExecutor(effort.threads) as executor:
        while True:
            while idle and not done and effort.progress < 1:
                trial = population.next_child() if refine_start else population.next_trial(effort.progress)
                annealer, trial, refine_start = idle.pop(), effort.grant(trial), False
                running[executor.submit(annealer.anneal, trial, effort.deadline)] = annealer, trial
            if not running:
                return population.best
            due = running if effort.move_limit else wait(running, return_when=FIRST_COMPLETED).done
            future = next(iter(due))
            annealer, trial = running.pop(future)
            if child := future.result():
                idle.append(annealer)
                population.admit(trial, child)
                done |= population.best is child and suffices(child)
                done |= population.converged and effort.progress > LEAST_PROGRESS
