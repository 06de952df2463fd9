"""The candidate pairs, how they use today's service, and one period's passengers on them."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from transitplan.models.assign.costs import uncrowded_costs
from transitplan.models.assign.problem import Floats, Problem, build_problem
from transitplan.models.demand.fitting import Equations, fitted, indicator, ratio
from transitplan.models.demand.periods import Period
from transitplan.models.demand.prior import balanced, gravity, with_mean_length
from transitplan.models.demand.sampling import thinned
from transitplan.models.demand.tallies import Tallies
from transitplan.models.demand.usage import usage_of
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.counts import GETTING_ON
from transitplan.schemas.tables.scenario import DEMAND
from transitplan.schemas.views.geometry import plane_km
from transitplan.schemas.views.network import route_ids

# People choose destinations that they can reach directly: each change halves a pair's prior.
LEFT_BY_A_CHANGE = 0.5
# Where journeys end is only assumed without counts of alighting, so it yields to what was counted.
ENDS_WEIGHT = 0.1
# Counts say nothing of journeys' lengths, so the fit is held to those of the prior.
LENGTH_BANDS, LENGTHS_WEIGHT = 10, 0.3
# A stop's count is met up to this multiple of what the prior gives there.
MOST_GROWTH = 10
FIRST_ROUNDS, MAIN_ROUNDS, LAST_ROUNDS = 25, 200, 5
NO_JOURNEYS = Fault(
    "no journey can be made from these counts",
    "Counts are needed at two stops or more that today's service joins, further apart than a walk.",
)


class Journeys:
    def __init__(self, tables: Tables, counts: pd.DataFrame, settings: Settings) -> None:
        """`tables` have today's `patterns`."""
        self._stops, self._tables, self._settings = pd.Index(tables["stops"]["stop_id"]), tables, settings
        leaving, arriving = self._by_stop(counts, getting_on=True), self._by_stop(counts, getting_on=False)
        places = plane_km(tables["stops"]).to_numpy(float)
        self._has_alightings = bool(arriving.any())
        self.pairs = gravity(places, leaving, arriving if self._has_alightings else self._ends(leaving))
        if not len(self.pairs.km):
            raise InputError(NO_JOURNEYS)
        problem = self.problem(
            np.ones(len(self.pairs.km)), settings.model_copy(update={"demand": Settings().demand})
        )
        usage = usage_of(problem, uncrowded_costs(problem))
        self.tallies = Tallies(counts, self._stops, problem.calls.assign(route_id=route_ids(problem.calls)))
        self.shares = self.tallies.of_pairs(usage, self.pairs)
        at_stop = indicator(problem.network.call_stop, len(self._stops))
        self._boarding, self._changing = at_stop @ usage.boarding, at_stop @ usage.changing
        self._alighting = at_stop @ usage.alighting
        rides = usage.boarding.sum(axis=0)
        self._prior = self.pairs.passengers * LEFT_BY_A_CHANGE ** (rides - 1) * (rides > 0)
        if not self._prior.any():
            raise InputError(NO_JOURNEYS)

    def demand(self, passengers: Floats) -> pd.DataFrame:
        ends = {"origin": self._stops[self.pairs.origin], "destination": self._stops[self.pairs.destination]}
        return DEMAND.frame(pd.DataFrame(ends | {"passengers": passengers})[passengers > 0])

    def problem(self, passengers: Floats, settings: Settings) -> Problem:
        return build_problem({**self._tables, "demand": self.demand(passengers)}, settings)

    def estimated(
        self, period: Period, most_pairs: float, least_pairs: int, mean_km: float | None, correction: Floats
    ) -> Floats:
        """`correction` multiplies the target of each equation; their total stays."""
        leaving, arriving = (self._by_stop(period.counts, getting_on=on) for on in (True, False))
        is_assumed = not arriving.any()
        if is_assumed:
            returning = self._by_stop(period.returns, getting_on=not self._has_alightings)
            arriving = self._ends(returning if returning.any() else leaving)
        if mean_km is None:
            passengers = balanced(self.pairs, self._prior, leaving, arriving)
        else:
            passengers = with_mean_length(self.pairs, self._prior, leaving, arriving, mean_km)
        equations = self._equations(period.counts, passengers, correction)
        if is_assumed:
            arriving = arriving * self._share_starting(fitted(passengers, equations, FIRST_ROUNDS))
            equations = equations.keeping(self.pairs.destination, arriving, ENDS_WEIGHT)
        passengers = fitted(passengers, equations, FIRST_ROUNDS)
        passengers = thinned(passengers, self.pairs.origin, self.pairs.destination, most_pairs, least_pairs)
        passengers = fitted(passengers, equations, MAIN_ROUNDS)
        # The counts have the last word.
        return fitted(
            passengers, replace(equations, weights=equations.weights * ~equations.is_share), LAST_ROUNDS
        )

    def _equations(self, counts: pd.DataFrame, prior: Floats, correction: Floats) -> Equations:
        kinds, is_stop = self.tallies.rows["kind"].to_numpy(), self.tallies.is_stop
        targets, weights = self.tallies.targets(counts)
        for kind, use, end in (
            ("boardings", self._boarding - self._changing, self.pairs.origin),
            ("alightings", self._alighting, self.pairs.destination),
        ):
            if (rows := is_stop & (kinds == kind)).any():
                targets[rows] = _attainable(targets[rows], (self.shares @ prior)[rows], use * prior, end)
        is_total = is_stop & np.isin(kinds, GETTING_ON)
        corrected = targets * correction
        corrected *= targets[is_total].sum() / corrected[is_total].sum()
        equations = Equations(self.shares, corrected, weights, is_total, np.zeros(len(targets), bool))
        band = np.searchsorted(
            np.quantile(self.pairs.km, np.linspace(0, 1, LENGTH_BANDS + 1)[1:-1]), self.pairs.km
        )
        return equations.keeping(band, np.bincount(band, prior).astype(float), LENGTHS_WEIGHT)

    def _share_starting(self, passengers: Floats) -> Floats:
        """Of each stop's count. As many journeys end at a stop as start there, but a change is neither."""
        changing = ratio(self._changing @ passengers, self._boarding @ passengers)
        return (1 - changing * ("boardings" in self.tallies.kinds)).clip(0)

    def _ends(self, boardings: Floats) -> Floats:
        """Where passengers are taken to get off. Nobody boards at the end of a line, but some get off."""
        calls = self._tables["pattern_stops"]
        boards = calls["may_board"] & calls["pattern_id"].duplicated(keep="last")
        only_arrivals = self._stops.isin(calls["stop_id"]) & ~self._stops.isin(calls.loc[boards, "stop_id"])
        return np.where(only_arrivals, np.median(boardings[boardings > 0]), boardings)

    def _by_stop(self, counts: pd.DataFrame, *, getting_on: bool) -> Floats:
        rows = counts[counts["kind"].isin(GETTING_ON) == getting_on]
        places = self._stops.get_indexer(rows["stop_id"])
        return np.bincount(places, rows["passengers"], len(self._stops)).astype(float)


def _attainable(counted: Floats, modelled: Floats, using: sparse.csr_array, end: np.ndarray) -> Floats:
    """By stop. The assignment walks to a better stop where real passengers, who know the timetable, do not.

    To meet such a count, a few odd pairs would grow without bound. What is beyond reach moves to the stops
    that the stop's own passengers use. `using` has the passengers by stop and pair.
    """
    instead = sparse.csr_array(using @ indicator(end, len(counted)).T)
    users = instead.sum(axis=0)
    beyond = (counted - MOST_GROWTH * modelled).clip(0) * (users > 0)
    return counted - beyond + instead @ ratio(beyond, users)
