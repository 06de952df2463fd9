import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.routes.breeding import ISLAND_VISITS, Member, breed, islands_for


class Countdown(Deadline):
    """Its seconds pass only as the shared clock is moved."""

    def __init__(self, seconds, clock):
        super().__init__()
        self.clock, self.ends = clock, clock[0] + seconds

    @property
    def remaining(self):
        return max(self.ends - self.clock[0], 0)

    def within(self, seconds, *, quiet=False):
        return Countdown(min(seconds, self.remaining), self.clock)


def test_children_gather_the_best_routes_of_several_founders():
    """A route is its place in the set and its cost. A child may borrow for one place."""
    clock, random, met = [0], np.random.default_rng(0), []

    def cool(trial, deadline):
        clock[0] += 1
        routes = [np.array([place, 10 + random.integers(1000)]) for place in range(6)]
        if trial.parent:
            routes, place = list(trial.parent.routes), random.integers(6)
            routes[place] = min((each for each in trial.donors if each[0] == place), key=sum)
        met.append((trial.parent is None, sum(route[1] for route in routes)))
        return Member(met[-1][1], routes)

    breed(cool, 1, 2, [random], Countdown(500, clock))
    founders = [minutes for is_founder, minutes in met if is_founder]
    assert (len(founders), len(met)) == (60, 500)
    assert min(minutes for _, minutes in met) < 0.5 * min(founders)


def test_there_are_no_islands_unless_each_thread_can_finish_one():
    assert [islands_for(100, visits * ISLAND_VISITS * 100, 2) for visits in (2, 3, 20)] == [0, 1, 8]
