"""Every schedule of a three-stop line in whole minutes, with links and dwells of one minute.

It shares no code with the product. A service is its (arrival, departure, stops there) by stop.
"""

from collections import Counter
from itertools import combinations, pairwise

import numpy as np

STARTS = range(-3, 6)
TIMES = np.arange(-4, 13)
HEADWAY = 2


def least_waiting(demand, capacity, window, rules):
    """`demand` maps pairs of stop numbers to passengers."""
    mirrored = {(2 - origin, 2 - destination): count for (origin, destination), count in demand.items()}
    options = [each for each in _schedules([], _services(rules)) if _often_enough(each, window, rules)]
    out, back = (
        np.array([_waiting(each, pairs, capacity, window, rules) for each in options])
        for pairs in (demand, mirrored)
    )
    least, longest = rules.turn_minutes
    started, started_midway = (_counts(options, min, stop, 0) for stop in (0, 1))
    returned, turned, overdue = (_counts(options, max, *at) for at in ((2, least), (1, least), (1, longest)))
    best = np.inf
    for one in np.argsort(out):
        others = np.flatnonzero(out[one] + back < best)
        trains = (started[one] - returned[others]).max(axis=1) + (started[others] - returned[one]).max(axis=1)
        fits = trains <= rules.fleet
        for a, b in ((one, others), (others, one)):
            fits &= ((overdue[a] <= started_midway[b]) & (started_midway[b] <= turned[a])).all(axis=1)
        best = min(best, out[one] + back[others[fits]].min(initial=np.inf))
    return best


def _services(rules):
    for start in STARTS:
        yield {0: (start, start, True), 1: (start + 1, start + 2, True), 2: (start + 3, start + 3, True)}
        if rules.stop_skipping:
            yield {stop: (start + stop, start + stop, stop != 1) for stop in range(3)}
        if rules.short_turning:
            for zone in ((0, 1), (1, 2)):
                yield {stop: (start + at, start + at, True) for at, stop in enumerate(zone)}


def _schedules(chosen, candidates):
    if _never_skips_twice(chosen):
        yield chosen
    candidates = list(candidates)
    for index, service in enumerate(candidates):
        yield from _schedules(
            [*chosen, service], (each for each in candidates[index + 1 :] if _apart(service, each))
        )


def _apart(one, other):
    gaps = [one[stop][which] - other[stop][which] for stop in one.keys() & other.keys() for which in (0, 1)]
    return min(gaps) >= HEADWAY or max(gaps) <= -HEADWAY


def _never_skips_twice(schedule):
    return all(a[2] or b[2] for a, b in pairwise(sorted(each[1] for each in schedule if 1 in each)))


def _often_enough(schedule, window, rules):
    for stop in range(3):
        times = [
            each[stop][1] for each in schedule if {stop, min(stop + 1, 2)} <= each.keys() and each[stop][2]
        ]
        times = sorted(min(max(time, 0), window) for time in [0, window, *times])
        if any(later - earlier > rules.headway_minutes[1] for earlier, later in pairwise(times)):
            return False
    return True


def _counts(options, end, stop, lag):
    """How many services of each option have started or ended at the stop, `lag` minutes before each time."""
    times = ([each[stop][0] + lag for each in option if end(each) == stop] for option in options)
    return np.array([np.searchsorted(sorted(each), TIMES, side="right") for each in times])


def _waiting(schedule, demand, capacity, window, rules):
    deadline = window + rules.unserved_penalty_minutes
    pairs = [pair for pair in combinations(range(3), 2) if pair in demand]
    waiting, gone, through = (
        sum(demand[pair] for pair in pairs) * (deadline - window / 2),
        Counter(),
        Counter(),
    )
    for stop in (0, 1):
        for time, index in sorted(
            (each[stop][1], index) for index, each in enumerate(schedule) if stop in each
        ):
            served = {each for each, call in schedule[index].items() if call[2]}
            share_arrived = min(max(time / window, 0), 1)
            queues = {
                p: demand[p] * share_arrived - gone[p] for p in pairs if p[0] == stop and set(p) <= served
            }
            if time <= deadline and (total := sum(queues.values())) > 0:
                share = min(1, (capacity - through[index]) / total)
                gone.update({pair: share * queue for pair, queue in queues.items()})
                through[index] += share * queues.get((0, 2), 0)
                waiting -= share * total * (deadline - time)
    return waiting
