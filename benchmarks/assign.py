"""The assignment: one pass against AequilibraE, and equilibria through the command line."""

import statistics
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.assign_peer import Peer
from benchmarks.assign_tenfold import write_tenfold
from benchmarks.harness import argument_parser, markdown_table, measure_command
from transitplan.formats.scenario.read import read_scenario
from transitplan.models.assign import warm_up
from transitplan.models.assign.costs import uncrowded_costs
from transitplan.models.assign.problem import Problem, build_problem
from transitplan.models.assign.strategies.response import Responder
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.views.network import line_patterns

ROUNDS = 3


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", choices=("passes", "equilibria"), help="print one table")
    arguments = parser.parse_args()
    city = arguments.data / "scenarios" / "city-605"
    warm_up()
    with tempfile.TemporaryDirectory() as scratch:
        tenfold = write_tenfold(city, Path(scratch) / "tenfold")
        if arguments.only != "equilibria":
            print(passes_table(city, tenfold), end="\n\n")
        if arguments.only != "passes":
            print(equilibria_table(city, tenfold))


def passes_table(city: Path, tenfold: Path) -> str:
    small, large = problem_of(city), problem_of(tenfold)
    peer = Peer(small)
    programs = {
        "AequilibraE, city-605": (peer.assign, peer.total_minutes()),
        "transitplan, city-605": (partial(one_pass, small), one_pass(small, 2)),
        "transitplan, tenfold": (partial(one_pass, large), one_pass(large, 2)),
    }
    # The programs take turns, so that other work on the machine slows them alike.
    seconds: dict[str, dict[int, list[float]]] = {name: {1: [], 2: []} for name in programs}
    for threads in (1, 2) * ROUNDS:
        for name, (run, _) in programs.items():
            seconds[name][threads].append(timed(partial(run, threads)))
    rows = [
        (name, f"{total:,.2f}", *(f"{statistics.median(times):.3f}" for times in seconds[name].values()))
        for name, (_, total) in programs.items()
    ]
    return markdown_table(("one pass", "total minutes", "1 thread (s)", "2 threads (s)"), rows)


def problem_of(folder: Path) -> Problem:
    scenario = read_scenario(folder)
    patterns = line_patterns(scenario.tables, scenario.settings)
    return build_problem({**scenario.tables, **patterns}, scenario.settings)


def one_pass(problem: Problem, threads: int) -> float:
    costs = uncrowded_costs(problem)
    with ThreadPoolExecutor(threads) as pool:
        response = Responder(problem, pool).respond(costs, Deadline())
    assert response is not None
    return costs.total(response.flows)


def timed(run: Callable[[], object]) -> float:
    started = time.perf_counter()
    run()
    return time.perf_counter() - started


def equilibria_table(city: Path, tenfold: Path) -> str:
    frank_wolfe = "assignment.method=frank_wolfe"
    cases = {
        "three-lines": ("three-lines",),
        "three-lines, Frank-Wolfe": ("three-lines", frank_wolfe),
        "city-605, no crowding": (city, "assignment.crowding=false"),
        "city-605": (city,),
        "city-605, Frank-Wolfe": (city, frank_wolfe),
        "city-605, to 1e-6": (city, "assignment.target_gap=1e-6"),
        "city-605, to 1e-6, Frank-Wolfe": (city, "assignment.target_gap=1e-6", frank_wolfe),
        "city-605, demand x 3": (city, "demand.scale=3"),
        "city-605, demand x 10": (city, "demand.scale=10"),
        "tenfold, no crowding": (tenfold, "assignment.crowding=false"),
        "tenfold": (tenfold, "search.time_limit_seconds=60"),
    }
    header = ("case", "objective", "gap", "iterations", "stage (s)", "command (s)", "peak MB")
    return markdown_table(header, [(name, *equilibrium_row(*case)) for name, case in cases.items()])


def equilibrium_row(scenario: Path | str, *changes: str) -> tuple[object, ...]:
    with tempfile.TemporaryDirectory() as out:
        options = [word for change in changes for word in ("--set", change)]
        run = measure_command("assign", scenario, *options, "--threads", 2, out=Path(out))
        result = run.json
        iterations = len(pd.read_parquet(next(Path(out).rglob("convergence.parquet"))))
    seconds = (f"{seconds:.1f}" for seconds in (result["seconds"], run.seconds))
    return f"{result['objective']:,.2f}", f"{result['gap']:.1e}", iterations, *seconds, f"{run.peak_mb:.0f}"


if __name__ == "__main__":
    main()
