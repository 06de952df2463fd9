"""Retiming all services at once by a linear programme, so that they keep the rules in their present order.

On a full trunk one train can only make room if many others move too, which no single move achieves. Every
rule is elastic, so where the order allows no such times, the programme finds the least breach.
"""

import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from transitplan.models import solver
from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import Array
from transitplan.models.short_turn.network_search.layout import NEVER, Layout
from transitplan.models.short_turn.network_search.rules import LEEWAY
from transitplan.models.short_turn.network_search.state import State
from transitplan.schemas.settings.general import SearchSettings

MOST_SHIFT = 900  # seconds
# For a second: of a breach, of a stand with an average load, and by which an end of a service moves.
BREACH_COST, STAND_COST, SHIFT_COST = 1000, 2, 0.5
EMPTY_SHARE = 0.1  # of an average load, for standing with an empty train
# A step of the search must not fail on the size that a Gurobi licence allows.
FREE_SOLVER = SearchSettings(solver="highs")
ONE_AT_A_TIME = threading.Lock()


class Moments(NamedTuple):
    """Times that move with the departures of hops."""

    time: Array
    shift: Array  # variables

    def at(self, chosen: Array | slice) -> "Moments":
        return Moments(self.time[chosen], self.shift[chosen])


def space_out(layout: Layout, state: State, deadline: Deadline) -> None:
    """Changes the accepted starts and holds, but not the hops: the schedule must be loaded again."""
    version = state.tally["accepted"][0]
    hops = state.hops[version, : state.tally["hops"][0, version]]
    if len(hops):
        spacing = _Spacing(layout, state, hops[np.argsort(hops["service"], kind="stable")])
        with ONE_AT_A_TIME:
            values = solver.solve(spacing.program, FREE_SOLVER, deadline).values
        if values is not None:
            spacing.apply(values.round().astype(np.int32))


class _Spacing:
    def __init__(self, layout: Layout, state: State, hops: Array) -> None:
        """`hops` are by service, and then in order."""
        self._layout, self._state, self._hops, self.program = layout, state, hops, solver.Program()
        self._shift = shift = self.program.add_variables(len(hops), lower=-MOST_SHIFT, upper=MOST_SHIFT)
        self._fixed = self.program.add_variables(1, upper=0)
        self._came, self._depart, self._arrive, self._leaves = (
            Moments(hops["came"], shift - ~hops["is_first"]),
            Moments(hops["depart"], shift),
            Moments(hops["arrive"], shift),
            Moments(hops["leaves"], shift + ~hops["is_last"]),
        )
        self._starts, self._ends = self._depart.at(hops["is_first"]), self._arrive.at(hops["is_last"])
        self._services = state.services[hops["service"][hops["is_first"]]]
        self._stands = np.flatnonzero(~hops["is_last"])
        self._call = self._stands + 1 - hops["service"].searchsorted(hops["service"][self._stands])
        self._price_moves()
        self._keep_distance()
        self._keep_serving()
        self._keep_turns()
        self._keep_hours()

    def apply(self, values: Array) -> None:
        hops, shift = self._hops, values[self._shift]
        self._state.services["start"][hops["service"][hops["is_first"]]] += shift[hops["is_first"]]
        self._state.holds[hops["service"][self._stands], self._call] += np.diff(shift)[self._stands]

    def _price_moves(self) -> None:
        """Where passengers need time at the doors, no stand is shortened."""
        layout, hops = self._layout, self._hops[self._stands]
        first_call = layout.courses["first_call"][self._state.services["course"][hops["service"]]]
        held = self._state.holds[hops["service"], self._call]
        room = (layout.calls["most_hold"][first_call + self._call] - held) * hops["alights"]
        trains = np.bincount(self._hops["link"], minlength=len(layout.links))
        load = (layout.links["staying"] / trains.clip(min=1))[hops["link"]]
        cost = STAND_COST * (load / max(load.mean(), 1e-9) + EMPTY_SHARE) if len(hops) else 0
        spare = held * hops["alights"] * (not layout.limits.door_seconds)
        self._differ(self._shift[self._stands + 1], self._shift[self._stands], (spare, room), cost)
        for ends in (self._starts, self._ends):
            self._differ(ends.shift, self._fixed, (np.inf, np.inf), SHIFT_COST)
        is_anchored = self._services["anchor"] != NEVER
        starts, anchors = self._starts.at(is_anchored), self._constant(self._services["anchor"][is_anchored])
        self._apart(-LEEWAY, (anchors, starts), (starts, anchors))

    def _keep_distance(self) -> None:
        ahead, behind = self._in_turn(np.arange(len(self._hops)))
        for moments in (self._came, self._depart, self._arrive, self._leaves):
            self._apart(self._layout.limits.least_headway, (moments.at(ahead), moments.at(behind)))
        for leaving, coming in ((self._depart, self._came), (self._leaves, self._arrive)):
            self._apart(0, (leaving.at(ahead), coming.at(behind)))

    def _keep_serving(self) -> None:
        """A gap that passes an edge of the window is measured from that edge."""
        limits, hops = self._layout.limits, self._hops
        serving = np.flatnonzero(hops["boards"] & self._layout.links["is_regular"][hops["link"]])
        inside = serving[(hops["depart"][serving] > 0) & (hops["depart"][serving] < limits.window)]
        ahead, behind = self._in_turn(inside)
        first, last = np.setdiff1d(inside, behind), np.setdiff1d(inside, ahead)
        self._apart(
            -limits.longest_headway,
            (self._depart.at(behind), self._depart.at(ahead)),
            (self._depart.at(first), self._constant(np.zeros(len(first)))),
            (self._constant(np.full(len(last), limits.window)), self._depart.at(last)),
        )

    def _keep_turns(self) -> None:
        """First in, first out. Each train of the fleet begins at the depot where it ends most lateness."""
        layout, limits = self._layout, self._layout.limits
        pools = [
            (self._at(pool, is_start=False), self._at(pool, is_start=True))
            for pool in range(len(layout.pools))
        ]
        lateness = [
            _lateness(ends.time + limits.least_turn, starts.time) * has_depot
            for (ends, starts), has_depot in zip(pools, layout.pools["has_depot"], strict=True)
        ]
        savings = [-np.diff(each) for each in lateness]
        owners = np.repeat(np.arange(len(pools)), list(map(len, savings)))
        taken = np.argsort(-np.concatenate(savings), kind="stable")[: limits.fleet]
        stocks = np.bincount(owners[taken], minlength=len(pools)) * layout.pools["has_depot"]
        for (ends, starts), stock, has_depot in zip(pools, stocks, layout.pools["has_depot"], strict=True):
            count = min(len(ends.time), len(starts.time) - stock)
            came, went = ends.at(slice(count)), starts.at(slice(stock, stock + count))
            self._apart(limits.least_turn, (came, went))
            if not has_depot:
                self._apart(-limits.longest_turn, (went, came))

    def _keep_hours(self) -> None:
        limits, moments = self._layout.limits, self._joined(self._ends, self._starts)
        if np.isfinite(limits.most_seconds):
            sign = np.repeat([1, -1], len(self._services))
            spare = limits.most_seconds - sign @ moments.time.clip(0, limits.window)
            inside, over = (moments.time > 0) & (moments.time < limits.window), self._slack(1)
            self.program.add_row(np.r_[moments.shift, over], np.r_[sign * inside, -1], upper=np.floor(spare))

    def _at(self, pool: int, *, is_start: bool) -> Moments:
        """The starts or ends in a pool, with those of the periodic trips around, in order."""
        around, courses = self._layout.around, self._layout.courses[self._services["course"]]
        own = (
            self._starts.at(courses["from_pool"] == pool)
            if is_start
            else self._ends.at(courses["to_pool"] == pool)
        )
        given = around["time"][(around["pool"] == pool) & (around["is_start"] == is_start)]
        moments = self._joined(own, self._constant(given))
        return moments.at(np.argsort(moments.time, kind="stable"))

    def _in_turn(self, chosen: Array) -> tuple[Array, Array]:
        """Of these hops, each with the next on its link."""
        hops = self._hops[chosen]
        order = np.lexsort((hops["depart"], hops["link"]))
        follows = np.diff(hops["link"][order]) == 0
        return chosen[order[:-1][follows]], chosen[order[1:][follows]]

    def _apart(self, seconds: float, *pairs: tuple[Moments, Moments]) -> None:
        """The second of each pair comes at least so long after the first."""
        first, second = (self._joined(*side) for side in zip(*pairs, strict=True))
        lacking = seconds - (second.time - first.time)
        near = lacking > -MOST_SHIFT
        rows, (first, second) = np.arange(near.sum()), (first.at(near), second.at(near))
        terms = (rows, second.shift, 1), (rows, first.shift, -1), (rows, self._slack(len(rows)), 1)
        self.program.add_rows(len(rows), *terms, lower=lacking[near])

    def _differ(self, one: Array, other: Array, most: tuple[ArrayLike, ArrayLike], cost: ArrayLike) -> None:
        """`one` may be so much less, and so much more, than the `other`, at a cost either way."""
        rows = np.arange(len(one))
        less, more = (self.program.add_variables(len(one), upper=upper, cost=cost) for upper in most)
        terms = (rows, one, 1), (rows, other, -1), (rows, less, 1), (rows, more, -1)
        self.program.add_rows(len(one), *terms, lower=0, upper=0)

    def _slack(self, count: int) -> Array:
        return self.program.add_variables(count, cost=BREACH_COST)

    def _constant(self, times: Array) -> Moments:
        return Moments(times, self._fixed.repeat(len(times)))

    @staticmethod
    def _joined(*parts: Moments) -> Moments:
        return Moments(*map(np.concatenate, zip(*parts, strict=True)))


def _lateness(ready: Array, starts: Array) -> Array:
    """By the number of trains that begin there: how long the starts would have to wait for a train."""
    ready = np.r_[ready, np.full(len(starts), NEVER)]
    return np.array(
        [
            (ready[: len(starts) - stock] - starts[stock:]).clip(min=0).sum()
            for stock in range(len(starts) + 1)
        ]
    )
