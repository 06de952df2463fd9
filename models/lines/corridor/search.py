"""Plans on a corridor: anneal lines and trips against cuts, then seat the passengers on the open lines."""

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.corridor.bound import CorridorMaster
from transitplan.models.lines.corridor.cuts import Cuts
from transitplan.models.lines.corridor.seats import NOBODY, estimate_unseated, seat
from transitplan.models.lines.cover.loads import cover_rows
from transitplan.models.lines.cover.search import CoverSearch, Rows, rounds
from transitplan.models.lines.network import TOLERANCE, Ints, whole_units
from transitplan.models.lines.plan import Outcome, Plan
from transitplan.models.lines.routed.router import Router

MENDING = 0.3  # the heat for it
TIGHTEST_CUTS = 150
MOST_STEPS = 200_000  # few, since most results have to be mended
MENDING_STEPS = 1 / 8  # as a share of a round's
RELAXATION = 0.6  # its share of the time for the proof
# An allowance of transfers is this often near the candidate's. Else it is worth from the largest share of
# the objective down to that divided by the range.
NEAR_CANDIDATE, NEAR_SPREAD, LARGEST_SHARE, ALLOWANCE_RANGE = 0.6, 0.5, 0.05, 100


class CorridorSearch:
    """Seating everybody is slow, so a `candidate` that passed the quick tests runs ahead of the `best`."""

    def __init__(self, cuts: Cuts, best: Plan | None) -> None:
        self.problem, self.cuts, self.best, self.candidate = cuts.corridor.problem, cuts, best, best
        self.router, self.annealer = Router(self.problem), CoverSearch(self.problem)
        self.tried: set[bytes] = set()

    def improve(self, start: Ints, deadline: Deadline, *, share: float, with_transfers: bool) -> None:
        """Anneal for this share of the time at most."""
        annealing = deadline.within(deadline.remaining * share)
        for steps in rounds(len(start), annealing, lambda: self.candidate, MOST_STEPS):
            before = self.candidate
            for allowance in (self._allowance(), self._allowance()) if with_transfers else (0,):
                self._round(
                    self.candidate.trips if self.candidate else start, allowance, steps, annealing, deadline
                )
            if self.candidate is before:
                self._confirm(deadline)
        self._confirm(deadline)

    def prove(self, deadline: Deadline) -> Outcome:
        """Solve the master problem, again with more cuts whenever its plan does not hold."""
        master = CorridorMaster(self.cuts)
        outcome = Outcome(self.best, master.tighten(deadline.within(deadline.remaining * RELAXATION)))
        found_cuts = True
        while found_cuts and not outcome.settled:
            cuts_before = len(self.cuts)
            trips, bound = master.solve(self.best, deadline)
            outcome = outcome.joined(Outcome(None, bound))
            if trips is not None and not outcome.settled and not deadline():
                self._consider(trips, 0, deadline, may_exceed=self.problem.max_rides > 1)
                self._confirm(deadline)
                outcome = outcome.joined(Outcome(self.best))
            found_cuts = len(self.cuts) > cuts_before
        return outcome

    def _allowance(self) -> float:
        """A number of transferring passengers to plan for: near the candidate's, or any that may pay."""
        problem, random, most = self.problem, self.annealer.random, self.problem.demand.passengers.sum()
        if self.candidate is None or problem.cost_weight == 1:
            return most * random.random()
        now = (self.candidate.objective - problem.objective(self.candidate.trips, 0)) / (
            1 - problem.cost_weight
        )
        if now > NOBODY and random.random() < NEAR_CANDIDATE:
            return now * random.lognormal(sigma=NEAR_SPREAD)
        largest = min(LARGEST_SHARE * self.candidate.objective / (1 - problem.cost_weight), most)
        return largest * ALLOWANCE_RANGE ** -random.random()

    def _round(
        self, start: Ints, allowance: float, steps: int, annealing: Deadline, deadline: Deadline
    ) -> None:
        """Anneal, and mend the result for as long as it is cheap and breaks cuts."""
        heat = self.annealer.random.uniform(MENDING, 1) if self.candidate else 1
        trips = self.annealer.cool(self._rows(start, allowance), start, steps, annealing, heat)
        while trips is not None and _beats(self.problem.objective(trips, 0), self.candidate):
            if self._consider(trips, allowance, deadline, may_exceed=allowance > 0):
                return
            if annealing():
                self._offer(self.router.plan(trips), deadline)
                return
            rows = self._rows(trips, allowance)
            mended = self.annealer.cool(rows, trips, int(steps * MENDING_STEPS), annealing, MENDING)
            trips = None if mended is None or np.array_equal(mended, trips) else mended

    def _rows(self, trips: Ints, allowance: float) -> Rows:
        """The loads and the cuts that bind most near `trips`; in whole trips where lines count alike."""
        cover, cuts = cover_rows(self.problem, self.problem.loads), self.cuts.rows()
        tightest = np.argsort(cuts.matrix @ trips - cuts.needed, kind="stable")[:TIGHTEST_CUTS]
        unit = self.problem.pool.capacity.max()
        matrix, needed = cuts.matrix[tightest] / unit, (cuts.needed[tightest] - allowance) / unit
        whole = abs(matrix - matrix.rint()).sum(axis=1) < TOLERANCE
        needed = np.where(whole, whole_units(needed), needed)
        return cover.plus(Rows(matrix, needed))

    def _consider(self, trips: Ints, allowance: float, deadline: Deadline, *, may_exceed: bool) -> bool:
        """Make the trips the candidate if they seem better. Whether they keep to the allowance."""
        unseated = estimate_unseated(self.cuts, trips, allowance, deadline)
        within, objective = unseated <= allowance + NOBODY, self.problem.objective(trips, unseated)
        if (within or may_exceed) and _beats(objective, self.candidate) and trips.tobytes() not in self.tried:
            self.candidate = Plan(trips, objective)
        return within

    def _confirm(self, deadline: Deadline) -> None:
        if self.candidate is None or self.candidate is self.best:
            return
        self.tried.add(self.candidate.trips.tobytes())
        self._offer(seat(self.cuts, self.router, self.candidate.trips, deadline), deadline)
        self.candidate = self.best

    def _offer(self, plan: Plan | None, deadline: Deadline) -> None:
        if plan and _beats(plan.objective, self.best):
            self.best = plan
            self.candidate = plan if _beats(plan.objective, self.candidate) else self.candidate
            deadline.report(plan.objective)


def _beats(objective: float, plan: Plan | None) -> bool:
    return objective < (plan.objective if plan else np.inf) - TOLERANCE
