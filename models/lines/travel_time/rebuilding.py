"""Finding the best route to add to the others: its stops, its frequency and when it sets out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import Array, new_dice
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.prices import Prices
from transitplan.models.common.periodic.pricing import Market
from transitplan.models.common.periodic.service import COLUMNS
from transitplan.models.common.periodic.timing import choose_timings, first_starts
from transitplan.models.lines.travel_time.itineraries import Itinerary, PlannedRoute
from transitplan.models.lines.travel_time.judge import Judge
from transitplan.models.lines.travel_time.problem import Problem
from transitplan.models.lines.travel_time.reshaping import BEST, CURRENT, Bench, Gaps, Terms, reshape
from transitplan.models.lines.travel_time.seeds import Seeds

# Edits that are priced for one route: so many for each stop of the network, within these bounds.
EDITS_PER_STOP, FEWEST_EDITS, MOST_EDITS = 0.5, 25, 200
# How often the search goes on from the old route even though another seed is worth more.
OWN_SEED_SHARE = 0.6


class Option(NamedTuple):
    itinerary: Itinerary
    trips: tuple[int, ...]  # of each course


class Setting(NamedTuple):
    """The other routes."""

    routes: Sequence[PlannedRoute]
    market: Market
    gaps: Gaps
    donors: Array


class Rebuilder:
    def __init__(
        self,
        problem: Problem,
        judge: Judge,
        prices: Prices,
        appraiser: Appraiser,
        random: np.random.Generator,
    ) -> None:
        self._problem, self._judge, self._prices, self._appraiser = problem, judge, prices, appraiser
        self._random, self._seeds = random, Seeds(problem, random)
        size, stops = problem.atlas.draft_size, len(problem.travellers.stop_ids)
        self._edits = int(np.clip(EDITS_PER_STOP * stops, FEWEST_EDITS, MOST_EDITS))
        self._bench = Bench(
            drafts=np.zeros((3, 2, size), np.int32),
            calls=np.zeros((2, size, len(COLUMNS)), np.int32),
            seen=np.zeros(stops + 1, np.int64),
            savings=np.zeros(len(problem.frequencies)),
            dice=new_dice(int(random.integers(2**62))),
        )

    def best_addition(
        self,
        others: Sequence[PlannedRoute],
        used: Array,
        old: PlannedRoute | None,
        gone: Sequence[PlannedRoute],
        temperature: float,
    ) -> PlannedRoute | None:
        """In the place of `old`. The others use `used` of the means. None if they do better alone."""
        _, market = self._appraiser.market([run for route in others for run in route.runs])
        drafts = [r.itinerary.draft for r in (*others, *gone) if r.itinerary.may_change and len(r.runs) == 2]
        donors = np.array(drafts, np.int32).reshape(-1, *self._bench.drafts.shape[1:])
        setting = Setting(others, market, self._problem.rules.gaps(others, used), donors)
        choices: list[tuple[float, PlannedRoute | None]] = []
        if old is None or old.itinerary not in self._problem.must_run:
            choices.append((self._prices.value(self._judge.estimate(others, 0, used)), None))
        for option in dict.fromkeys(self._options(setting, old)):
            route, saving = self._timed(option, setting, temperature)
            plan = self._judge.estimate([*others, route], -saving, used + route.used)
            choices.append((self._prices.value(plan), route))
        return min(choices, key=lambda choice: choice[0] - temperature * self._random.gumbel())[1]

    def _options(self, setting: Setting, old: PlannedRoute | None) -> list[Option]:
        """The old route, the best that the edits find, and either at a neighbouring frequency."""
        problem, options = self._problem, [Option(old.itinerary, old.trips)] if old else []
        if old and old.itinerary in problem.must_run:
            found = self._reshaped(old.itinerary, setting, 0)
        elif seed := self._seed(setting, old.itinerary if old else None):
            found = self._reshaped(seed, setting, self._edits * seed.may_change)
        else:
            found = None
        taken = problem.forbidden | {route.itinerary.key for route in setting.routes}
        if found and found[1].itinerary.key not in taken:
            options.append(found[1])
        if options:
            itinerary, trips = options[-1]
            frequencies = problem.frequencies_of(itinerary)
            place = np.searchsorted(frequencies, max(trips)) + self._random.choice((-1, 1))
            options.append(
                Option(itinerary, (int(frequencies[np.clip(place, 0, len(frequencies) - 1)]),) * len(trips))
            )
        return options

    def _seed(self, setting: Setting, old: Itinerary | None) -> Itinerary | None:
        if old and self._random.random() < OWN_SEED_SHARE:
            is_one_way = old.may_change and len(old.courses) == 1 and self._random.random() < 1 / 2
            return next(iter(self._seeds.with_way_back(old) if is_one_way else ()), old)
        running = {route.itinerary for route in setting.routes}
        seeds = [
            *self._seeds.from_library(running, old, setting.gaps.is_uncovered),
            *([old] if old else self._seeds.new_routes()),
        ]
        if old is None and (
            free := [route.itinerary for route in setting.routes if route.itinerary.may_change]
        ):
            seeds.append(free[self._random.integers(len(free))])
        priced = [(found[0], seed) for seed in seeds if (found := self._reshaped(seed, setting, 0))]
        return max(priced, key=lambda offer: offer[0], default=(0, None))[1]

    def _reshaped(self, seed: Itinerary, setting: Setting, edits: int) -> tuple[float, Option] | None:
        problem, bench, terms = (
            self._problem,
            self._bench,
            self._terms(seed, is_new=edits > 0 or not seed.name),
        )
        bench.drafts[CURRENT] = seed.draft
        if not seed.draft[: len(seed.courses), -1].all():
            return None
        tariff = self._prices.tariff
        worth, choice = reshape(
            setting.market, problem.roads, setting.gaps, terms, tariff, bench, setting.donors, edits
        )
        if worth == -np.inf:
            return None
        is_same = not edits or all(
            np.array_equal(new[: new[-1]], own[: own[-1]])
            for new, own in zip(bench.drafts[BEST], seed.draft, strict=True)
        )
        made = (
            seed
            if is_same
            else problem.atlas.drafted(bench.drafts[BEST].copy(), seed.vehicle, problem.prices)
        )
        return worth, Option(made, (int(terms.frequencies[choice]),) * len(made.courses))

    def _terms(self, seed: Itinerary, *, is_new: bool) -> Terms:
        rules, garage = self._problem.settings.lines, self._problem.garage
        ends = [(course.stops[0], course.stops[-1]) for course in seed.courses]
        turns = zip(ends, ends[::-1], strict=True)
        return Terms(
            frequencies=self._problem.frequencies_of(seed),
            capacity=float(seed.vehicle.capacity),
            fixed_cost=float(seed.fixed_cost),
            cost_per_km=float(seed.cost_per_km),
            cost_price=self._judge.cost_price,
            is_new=is_new,
            least_km=float(rules.min_line_km),
            most_km=float(rules.max_line_km or np.inf),
            most_detour=float(rules.max_line_detour or np.inf),
            empty_minutes=float(sum(garage.empty_minutes(one[1], other[0]) for one, other in turns)),
        )

    def _timed(self, option: Option, setting: Setting, temperature: float) -> tuple[PlannedRoute, float]:
        garage, random = self._problem.garage, self._random
        calls = [course.calls for course in option.itinerary.courses]
        timings = [
            garage.ticks.evenly(first_starts(garage.ticks, trips, random), trips) for trips in option.trips
        ]
        savings = [self._appraiser.savings(setting.market, *run) for run in zip(calls, timings, strict=True)]
        worths = [saved + temperature * random.gumbel(size=len(saved)) for saved in savings]
        vehicle_price = self._prices.of_a_vehicle(setting.gaps.used) / 2 + self._judge.route_price / 10
        rows = choose_timings(garage, calls, timings, worths, vehicle_price)
        route = PlannedRoute.of(
            option.itinerary, [times[row] for times, row in zip(timings, rows, strict=True)], garage
        )
        return route, sum(saved[row] for saved, row in zip(savings, rows, strict=True))
