import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.routes import breeding
from transitplan.models.lines.routes.breeding import Member, Population


class Countdown(Deadline):
    """Each anneal takes one second of it."""

    def __init__(self, seconds):
        super().__init__()
        self.left = seconds

    @property
    def remaining(self):
        return max(self.left, 0)


def test_children_gather_the_best_routes_of_several_founders():
    """A route joins its own pair of stops by a third, whose number is its cost."""
    clock, random, met = Countdown(1500), np.random.default_rng(0), []

    def anneal(routes, temperatures, visits, seed):
        clock.left -= 1
        drawn = [np.array([100 + place, 200 + place, random.integers(10)]) for place in range(6)]
        minutes = sum(route[-1] + 1e-3 * route[-1] * 1.7 ** (route[0] - 100) for route in routes or drawn)
        met.append((routes is None, minutes))
        return Member(minutes, routes or drawn)

    population = Population(1, 1000, 1.0, clock)
    assert population.is_worthwhile
    population.evolve(anneal, random)
    assert min(minutes for _, minutes in met) < 0.5 * min(
        minutes for is_founder, minutes in met if is_founder
    )


def test_a_population_is_not_worthwhile_with_few_visits():
    assert not Population(5400, 100 * breeding.FOUNDER_VISITS * 5400, 1.0, Deadline(60)).is_worthwhile
