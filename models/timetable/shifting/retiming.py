"""Annealing the patterns' minutes of departure for the least travel time within the fleet."""

from collections.abc import Sequence

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.periodic.annealing import Annealing, Change, Cooling
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.prices import VEHICLES, Plan, Prices
from transitplan.models.common.periodic.timing import choose_timings
from transitplan.models.common.periodic.travellers import Travellers
from transitplan.models.timetable.shifting.board import Board, ShiftedRoute
from transitplan.models.timetable.shifting.thrift import negligible_minutes
from transitplan.schemas.settings import Settings

# Temperatures, as shares of the passengers' time over the number of patterns.
HOT, COLD = 0.01, 0.0002
MOVES_PER_PATTERN_SQUARED, FEWEST_MOVES = 60, 300
# One of these moves takes about as long as so many of those that `timetable.iterations` counts.
ITERATIONS_PER_MOVE = 200
# Of the moves. Pricing looks at one way for each pair to use a route, so some moves do without it.
BLIND_SHARE, TOGETHER_SHARE, ONE_DIRECTION_SHARE = 0.2, 0.3, 0.3


class Shifter:
    """One thread's moves."""

    def __init__(
        self, board: Board, appraiser: Appraiser, prices: Prices, random: np.random.Generator
    ) -> None:
        self._board, self._appraiser, self._prices, self.random = board, appraiser, prices, random
        self._per_vehicle = negligible_minutes(appraiser.travellers, len(board.routes))

    def propose(self, plan: Plan[ShiftedRoute], temperature: float) -> Change[ShiftedRoute] | None:
        if self.random.random() < BLIND_SHARE:
            return self._nudged(plan.routes)
        old = plan.routes[self.random.integers(len(plan.routes))]
        new = self._best_timing(old, plan, temperature)
        return None if new.shifts == old.shifts else Change([old], [new])

    def assess(
        self, routes: tuple[ShiftedRoute, ...], base: Plan[ShiftedRoute], ceiling: float
    ) -> Plan[ShiftedRoute] | None:
        if not self._board.keeps_bounds(self._board.shifts(routes)):
            return None
        minutes = self._appraiser.journeys([run for route in routes for run in route.runs]).minutes
        if self._prices.value(self.plan(routes, minutes, base.used[VEHICLES] - 2)) > ceiling:
            return None
        return self.plan(routes, minutes, self._board.garage.count(routes))

    def plan(self, routes: tuple[ShiftedRoute, ...], minutes: float, vehicles: float) -> Plan[ShiftedRoute]:
        return Plan(routes, minutes, np.array([0.0, vehicles, 0.0]), drawbacks=self._per_vehicle * vehicles)

    def _nudged(self, routes: Sequence[ShiftedRoute]) -> Change[ShiftedRoute]:
        """One direction, a route, or several routes that keep their connections with each other."""
        random = self.random
        count = int(random.integers(1, len(routes) // 2 + 2)) if random.random() < TOGETHER_SHARE else 1
        moved = [routes[index] for index in random.permutation(len(routes))[:count]]
        steps = self._board.options(moved[0], 0, random) - moved[0].shifts[0]
        step = random.choice((-1, 1)) * steps[min(random.geometric(1 / 2), len(steps) - 1)]
        sides = random.permutation(2) if random.random() < ONE_DIRECTION_SHARE else np.ones(2, int)
        return Change(moved, [self._board.shifted(r, r.shifts + step * sides[: len(r.runs)]) for r in moved])

    def _best_timing(self, old: ShiftedRoute, plan: Plan[ShiftedRoute], temperature: float) -> ShiftedRoute:
        board, shifts = self._board, self._board.shifts(plan.routes)
        _, market = self._appraiser.market(
            [run for route in plan.routes if route is not old for run in route.runs]
        )
        vehicle_price = self._prices.of_a_vehicle(plan.used) / 2
        options = [board.options(old, side, self.random) for side in range(len(old.runs))]
        if vehicle_price and len(old.runs) == 2 and self.random.random() < 1 / 2:
            options[1] = np.append(
                old.shifts[1], options[1] - old.shifts[1] + board.turning_straight_back(old)
            )
        options = [
            some[board.allowed(row, some, shifts)] for row, some in zip(old.rows, options, strict=True)
        ]
        timings = [board.timings(row, some) for row, some in zip(old.rows, options, strict=True)]
        calls = [run.calls for run in old.runs]
        worths = [
            self._appraiser.savings(market, *run) + temperature * self.random.gumbel(size=len(run[1]))
            for run in zip(calls, timings, strict=True)
        ]
        chosen = choose_timings(board.garage, calls, timings, worths, vehicle_price + self._per_vehicle)
        return board.shifted(old, [some[row] for some, row in zip(options, chosen, strict=True)])


def retimed(
    board: Board,
    routes: Sequence[ShiftedRoute],
    travellers: Travellers,
    most_vehicles: float,
    settings: Settings,
    deadline: Deadline,
    *,
    heat: float = 1,
    until_it_fits: bool = False,
) -> Sequence[ShiftedRoute]:
    """Less `heat` keeps closer to the start."""
    runs, iterations = [run for route in routes for run in route.runs], settings.timetable.iterations
    appraiser = Appraiser(travellers)
    rides, minutes = appraiser.fit_rides(runs), appraiser.journeys(runs).minutes
    prices = Prices(np.array([np.inf, most_vehicles, np.inf]), minutes, len(runs), are_spent=False)
    # Threads take turns by chance, so one alone makes a seed fix the timetable.
    threads = 1 if iterations else settings.search.thread_count
    shifters = [
        Shifter(board, Appraiser(travellers, rides), prices, random)
        for random in np.random.default_rng(settings.search.seed).spawn(threads)
    ]
    start = shifters[0].plan(tuple(routes), minutes, board.garage.count(routes))
    moves = max(MOVES_PER_PATTERN_SQUARED * len(runs) ** 2, FEWEST_MOVES)
    unit = minutes / len(runs)
    cooling = Cooling(max(heat * HOT, COLD) * unit, COLD * unit, moves)
    if iterations:
        cooling = cooling._replace(most_moves=-(-iterations // ITERATIONS_PER_MOVE), by_moves_alone=True)
    return Annealing(start, prices, cooling, deadline, until_allowed=until_it_fits).run(shifters).routes
