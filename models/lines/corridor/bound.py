"""A lower bound on a corridor, in which cuts stand for the passengers."""

import numpy as np

from transitplan.models.lines.corridor.cuts import Cuts
from transitplan.models.lines.cover.search import Rows
from transitplan.models.lines.exact.master import Master
from transitplan.models.lines.network import TOLERANCE, Ints, whole_units
from transitplan.models.lines.rules import Service, term
from transitplan.models.solver import Program
from transitplan.models.solver.program import Floats


class CorridorMaster(Master):
    """The last variable counts the passengers who transfer."""

    def __init__(self, cuts: Cuts) -> None:
        super().__init__(cuts.corridor.problem, cuts.corridor.problem.loads)
        self.cuts, self.capacity = cuts, cuts.capacity.max()

    def _program(self) -> tuple[Program, Service]:
        (program, service), problem, rows = super()._program(), self.problem, self.cuts.rows()
        most = np.inf if problem.max_rides > 1 else 0
        transferring = int(program.add_variables(1, upper=most, cost=1 - problem.cost_weight)[0])
        relief = (np.arange(len(rows.needed)), transferring, 1)
        program.add_rows(len(rows.needed), term(rows.matrix, service.trips), relief, lower=rows.needed)
        for variables, trips in ((service.trips, 1), (service.runs, problem.frequencies[-1])):
            places = rows._replace(matrix=rows.matrix * trips)
            _add_rounded(program, places, variables, self.capacity * trips, transferring)
        return program, service

    def _sets(self) -> Rows:
        if self.problem.max_rides > 1:
            return super()._sets()
        places, passengers = self.cuts.rows()
        single = places.max(axis=1).toarray() <= self.capacity + TOLERANCE
        return (
            super()._sets().plus(Rows(places[single].sign(), whole_units(passengers[single] / self.capacity)))
        )

    def _separate(self, service: Service, values: Floats) -> bool:
        known = len(self.cuts)
        self.cuts.separate(values[service.trips], values[-1])
        return super()._separate(service, values) or len(self.cuts) > known


def _add_rounded(program: Program, rows: Rows, variables: Ints, unit: float, transferring: int) -> None:
    """Whole units: to save the last one, all of its passengers must transfer (mixed-integer rounding)."""
    units = whole_units(rows.needed / unit)
    in_last_unit = rows.needed - (units - 1) * unit
    row, variable, places = term(rows.matrix, variables)
    relief = (np.arange(len(units)), transferring, 1 / in_last_unit)
    program.add_rows(len(units), (row, variable, whole_units(places / unit)), relief, lower=units)
