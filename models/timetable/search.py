"""A population of annealed timetables, crossed and annealed again on all threads."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from transitplan.models.stop import Stop
from transitplan.models.timetable.annealer import Annealer, Candidate, Cooling
from transitplan.models.timetable.breeding import Blocks
from transitplan.models.timetable.landscape import Landscape, Rules
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.tune import X

REPEATABLE_THREADS = 2
AGREEING_FOUNDERS = 12


@dataclass(frozen=True)
class Effort:
    seed: int
    threads: int
    moves: int | None  # if given, the clock has no say in the result unless time runs out
    stop: Stop


def search(
    rules: Rules,
    make_landscape: Callable[[], Landscape],
    start: Array,
    effort: Effort,
    on_improvement: Callable[[Candidate], bool],
) -> Candidate:
    """The best timetable found. `on_improvement` ends the search by returning True."""
    random, *streams = np.random.default_rng(effort.seed).spawn(
        1 + (REPEATABLE_THREADS if effort.moves else effort.threads)
    )
    idle = [Annealer(rules, make_landscape(), stream) for stream in streams]
    population = Population(
        idle[0].judge(start), Blocks(idle[0].landscape.terrain(start, random).graph), random
    )
    stop, seconds, moves = effort.stop, effort.stop.remaining, 0
    running: dict[Future[Candidate | None], tuple[Annealer, Candidate | None]] = {}
    done = on_improvement(population.best)
    with ThreadPoolExecutor(effort.threads) as executor:
        while True:
            while idle and not done and not stop() and moves < (effort.moves or np.inf):
                progress = (
                    moves / effort.moves
                    if effort.moves
                    else 1 - stop.remaining / seconds
                    if seconds < np.inf
                    else 0
                )
                times, cooling, mother = population.next_trial(progress)
                if effort.moves:
                    cooling = cooling._replace(moves=min(cooling.moves, effort.moves - moves))
                moves += cooling.moves
                annealer = idle.pop()
                running[executor.submit(annealer.anneal, times, cooling, stop)] = annealer, mother
            if not running:
                return population.best
            future = _next_finished(list(running), in_order=bool(effort.moves))
            annealer, mother = running.pop(future)
            if (child := future.result()) is not None:
                idle.append(annealer)
                if population.admit(child, mother):
                    done = done or on_improvement(child)
                done = done or population.converged


def _next_finished(
    futures: Sequence[Future[Candidate | None]], *, in_order: bool
) -> Future[Candidate | None]:
    return futures[0] if in_order else wait(futures, return_when=FIRST_COMPLETED).done.pop()


class Population:
    """Founders are annealed from scratch. Later a child replaces its mother if it is better, and the worst die out."""

    def __init__(self, start: Candidate, blocks: Blocks, random: np.random.Generator) -> None:
        self._blocks, self._random, self._start = blocks, random, start
        self._members = [start]
        self._founders: list[tuple[int, float]] = []
        self._energy, self._sweep = blocks.energy, max(blocks.count, len(start.times) // 30, 16)

    @property
    def best(self) -> Candidate:
        return self._members[0]

    @property
    def converged(self) -> bool:
        agreeing = self._founders.count(self.best.rank)
        return not self.best.faults and agreeing >= max(AGREEING_FOUNDERS, len(self._founders) / 4)

    def next_trial(self, progress: float) -> tuple[Array, Cooling, Candidate | None]:
        random, cold = self._random, X["cold"] * self._energy
        if progress < X["found"]:
            self._size = min(len(self._members) + 2, X["pop"])
            return (
                self._start.times,
                Cooling(X["hot"] * self._energy, cold, X["fs"] * self._sweep, X["R"]),
                None,
            )
        del self._members[max(1, round(self._size * (1 - progress) / (1 - X["found"]))) :]
        mother, father = (self._members[index] for index in random.integers(len(self._members), size=2))
        times = mother.times
        if father is not mother and random.random() < X["px"]:
            times = self._blocks.cross(times, father.times, random)
        elif random.random() < X["pk"]:
            times = self._blocks.kick(times, random)
        hot = X["h0"] * (X["h1"] / X["h0"]) ** random.random() * self._energy
        return times, Cooling(hot, cold, X["cs"] * self._sweep, X["cR"]), mother

    def admit(self, child: Candidate, mother: Candidate | None) -> bool:
        """True if the child is the best so far."""
        improves = child.rank < self.best.rank
        if mother is None:
            self._founders.append(child.rank)
        elif child.rank >= mother.rank:
            return False
        if all(member.rank != child.rank for member in self._members):
            others = [member for member in self._members if member is not mother]
            self._members = sorted([*others, child], key=lambda member: member.rank)
        return improves
