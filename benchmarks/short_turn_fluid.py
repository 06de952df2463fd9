"""How little waiting the Purple line could have over a day, if trains could be divided at will.

A linear programme chooses each zone's frequency for each quarter of an hour. Passengers wait half the joint
headway of the zones that serve them, and no train is full. No stop is skipped.
"""

from itertools import combinations, pairwise

import numpy as np

from benchmarks.harness import argument_parser, markdown_table
from transitplan.formats.scenario.read import read_scenario
from transitplan.models import solver
from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.inputs.corridor import build_line
from transitplan.models.short_turn.inputs.scope import find_scope
from transitplan.models.short_turn.output.outcome import confirm
from transitplan.models.short_turn.search.baseline import best_even_service
from transitplan.models.short_turn.search.hourly import best_hourly_service
from transitplan.schemas.settings.overrides import override

STEP = 15
TANGENTS = np.r_[
    0.05, 0.08, 0.11, np.geomspace(0.14, 0.3, 11), 0.36
]  # trains a minute, at which 1 / f is exact


def least_waiting(problem, turning, search):
    """Frequencies are by the time at which a train leaves its direction's first stop, or would."""
    program, far = solver.Program(), problem.stops - 1
    edges = np.arange(-STEP * np.ceil(problem.nominal.max() / STEP), problem.window + STEP, STEP)
    steps, points = np.arange(len(edges) - 1), [np.flatnonzero(each) for each in turning]
    zones = {
        (way, *zone): program.add_variables(len(steps))
        for way in (0, 1)
        for zone in combinations(points[way], 2)
    }
    for way in (0, 1):
        minutes = np.linspace(0, problem.window, problem.arrived.shape[1])
        for (start, next_start), (last_end, end) in sections(points[way]):
            come = problem.arrived[way, :, :, last_end + 1 : end + 1].sum(axis=2)
            passengers = sum(
                np.diff(np.interp(edges + problem.nominal[way, stop], minutes, come[:, stop]))
                for stop in range(start, next_start)
            )
            headway = program.add_variables(len(steps), cost=passengers / 2)
            serving = [
                each
                for (own, first, last), each in zones.items()
                if own == way and first <= start and last >= end
            ]
            for rate in TANGENTS:
                terms = [(steps, each, 1 / rate**2) for each in serving]
                program.add_rows(len(steps), (steps, headway, 1), *terms, lower=2 / rate)
    stock = program.add_variables(2)
    program.add_row(stock, upper=problem.fleet)
    for way in (0, 1):
        for stop in points[way][:-1]:
            leaving = [each for (own, first, _), each in zones.items() if own == way and first == stop]
            coming = [each for (own, _, last), each in zones.items() if own != way and last == far - stop]
            lag = problem.nominal[way, stop] - problem.nominal[1 - way, far - stop]
            lag += problem.least_dwell[way, stop] - problem.least_turn
            for time in edges:
                gone, back = (np.clip(until - edges[:-1], 0, STEP) for until in (time, time + lag))
                variables = np.r_[*leaving, *coming, stock[way]]
                factors = np.r_[np.tile(gone, len(leaving)), -np.tile(back, len(coming)), -float(stop == 0)]
                program.add_row(variables, factors, lower=-1 if stop else -np.inf, upper=0)
    return solver.solve(program, search, Deadline()).bound


def sections(points):
    parts = list(pairwise(points))
    return [(one, other) for place, one in enumerate(parts) for other in parts[place:]]


def main():
    scenario = read_scenario(argument_parser(__doc__).parse_args().data / "scenarios/bengaluru-purple")
    day = {"short_turn.start": "05:00", "short_turn.end": "23:00", "search.solver": "highs"}
    settings = override(scenario.settings, day, "the benchmark")
    line = build_line(*find_scope(scenario.tables, settings).tasks[0])
    problem, ends = line.problem, np.isin(range(line.problem.stops), [0, line.problem.stops - 1])
    even = best_even_service(problem, Deadline())
    by_the_clock = best_hourly_service(problem, line.window.start, even, Deadline(), by_the_clock=True)
    rows = [
        ("hourly headways by the clock at both terminals", confirm(line, by_the_clock).objective),
        ("divisible trains, full length", least_waiting(problem, [ends, ends], settings.search)),
        ("divisible trains, with short turns", least_waiting(problem, problem.can_turn, settings.search)),
    ]
    print(markdown_table(("service", "waiting"), [(name, f"{minutes:,.0f}") for name, minutes in rows]))


if __name__ == "__main__":
    main()
