"""The three models by enumeration, for lines written as letters over links of 1 km."""

import math
from collections import Counter
from functools import cache
from itertools import combinations, pairwise, product


def best_objective(courses, demand, *, capacity, most_trips, fixed_cost, weight, max_rides):
    """Every choice of frequencies, and every journey without a detour for every single passenger."""
    best = math.inf
    for trips in product(range(most_trips + 1), repeat=len(courses)):
        running = {course: count for course, count in zip(courses, trips, strict=True) if count}
        cost = sum(fixed_cost + 10 * (len(course) - 1) * count for course, count in running.items())
        if weight * cost < best:
            transfers = _fewest_transfers(running, demand, capacity, max_rides)
            if transfers < math.inf:
                best = min(best, weight * cost + (1 - weight) * transfers)
    return best


def _fewest_transfers(running, demand, capacity, max_rides):
    """`demand` maps the stops that a passenger passes to their number."""
    passengers = [path for path, count in demand.items() for _ in range(count)]
    journeys = {path: list(_journeys(path, running, max_rides)) for path in demand}

    @cache
    def fewest(seated, taken):
        if seated == len(passengers):
            return 0
        load = Counter(taken)
        return min(
            (
                transfers + fewest(seated + 1, tuple(sorted(taken + seats)))
                for transfers, seats in journeys[passengers[seated]]
                if all(load[seat] < capacity * running[seat[0]] for seat in seats)
            ),
            default=math.inf,
        )

    return fewest(0, ())


def _journeys(path, running, max_rides):
    for changes in range(max_rides):
        for places in combinations(range(1, len(path) - 1), changes):
            legs = [path[first : last + 1] for first, last in pairwise((0, *places, len(path) - 1))]
            serving = [[course for course in running if leg in course or leg in course[::-1]] for leg in legs]
            for chosen in product(*serving):
                rides = zip(chosen, legs, strict=True)
                yield changes > 0, tuple((course, link) for course, leg in rides for link in pairwise(leg))
