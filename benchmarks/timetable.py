"""Timetables through the command line, against the best known values and the textbook programme."""

import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import argument_parser, markdown_table, measure, measure_command

BEST_KNOWN = {
    "timpasslib/toy_2": 19_114,
    "timpasslib/grid": 48_827,
    "timpasslib/regional": 1_827_124,
    "timpasslib/Hamburg": 140_850_920,
    "timpasslib/Schweiz_Fernverkehr": 61_855_004,
    "pesplib/BL1.txt": 6_134_104,
    "pesplib/R1L1.txt": 29_824_049,
    "pesplib/R1L1v.txt": 42_391_128,
    "pesplib/R4L4.txt": 35_799_285,
}
CITIES = {"Athens": "lintim/athens", "Göttingen": "lintim/goevb"}
MODELS = ("timepass",)
SEEDS, THREADS, CITY_SECONDS = (0, 1, 2), 2, 20
Record = dict[str, float | None]


def score(scorer: Path, instance: Path, timetable: Path) -> float | None:
    if not timetable.exists():
        return None
    return float(subprocess.check_output([sys.executable, scorer, instance, timetable]))


def run_ours(scorer: Path, instance: Path, seconds: float, seed: int) -> Record:
    with tempfile.TemporaryDirectory() as folder:
        options = ("--time-limit", seconds, "--threads", THREADS, "--seed", seed)
        run = measure_command("timetable", instance, *options, out=Path(folder))
        scored = score(scorer, instance, Path(folder, "Timetable.csv"))
    return {"score": scored, "gap": run.json["gap"], "seconds": run.seconds, "mb": run.peak_mb}


def run_other(scorer: Path, instance: Path, seconds: float, method: str) -> Record:
    with tempfile.TemporaryDirectory() as folder:
        timetable = Path(folder, "Timetable.csv")
        run = measure("-m", "benchmarks.timetable_textbook", method, instance, seconds, THREADS, timetable)
        return {"seconds": run.json["seconds"], "score": score(scorer, instance, timetable)}


def run_city(scenario: Path, model: str, network: Path) -> Record:
    if not network.exists():
        _ = measure_command(
            "route", scenario, "--time-limit", CITY_SECONDS, "--threads", THREADS, out=network
        ).json
    options = ("--time-limit", CITY_SECONDS, "--threads", THREADS, "--set", f"timetable.model={model}")
    run = measure_command("timetable", network, *options)
    return {"score": run.json["objective"], "gap": run.json["gap"], "seconds": run.seconds, "mb": run.peak_mb}


def runs(data: Path, scorer: Path, work: Path, seconds: float) -> Iterator[tuple[str, Callable[[], Record]]]:
    for name in BEST_KNOWN:
        yield f"{name} first", partial(run_other, scorer, data / name, seconds, "first")
    for seed in SEEDS:
        for name in BEST_KNOWN:
            yield f"{name} {seed}", partial(run_ours, scorer, data / name, seconds, seed)
    for city, folder in CITIES.items():
        for model in MODELS:
            yield f"{city} {model}", partial(run_city, data / folder, model, work / Path(folder).name)
    for method in ("cp-sat", "highs"):
        for name in BEST_KNOWN:
            yield f"{name} {method}", partial(run_other, scorer, data / name, seconds, method)


def library_table(done: dict[str, Record]) -> str:
    rows = []
    for name, best in BEST_KNOWN.items():
        if not (ours := [done[key] for seed in SEEDS if (key := f"{name} {seed}") in done]):
            continue
        scores = sorted(run["score"] for run in ours)
        median = statistics.median(scores)
        rivals = (done.get(f"{name} {method}") for method in ("highs", "cp-sat"))
        rows.append(
            [
                *(Path(name).stem, f"{best:,}", f"{median:,.0f}", against(median, best)),
                ", ".join(against(value, best) for value in scores),
                f"{statistics.median(run['gap'] for run in ours):.1%}",
                f"{done[f'{name} first']['seconds']:.2f}",
                *(
                    f"{max(run[key] for run in ours):.{digits}f}"
                    for key, digits in (("seconds", 1), ("mb", 0))
                ),
                *(against(run["score"], best) if run else "not run" for run in rivals),
            ]
        )
    header = ["instance", "best known", "median", "against it", "each seed", "gap to own bound", "first, s"]
    return markdown_table([*header, "command, s", "peak MB", "HiGHS", "CP-SAT"], rows)


def city_table(done: dict[str, Record]) -> str:
    rows = [
        [
            city,
            f"`{model}`",
            f"{run['score']:,.0f}",
            f"{run['gap']:.2%}",
            f"{run['seconds']:.1f}",
            f"{run['mb']:.0f}",
        ]
        for city in CITIES
        for model in MODELS
        if (run := done.get(f"{city} {model}"))
    ]
    return markdown_table(["network", "model", "passenger-minutes", "gap", "command, s", "peak MB"], rows)


def against(value: float | None, best: float) -> str:
    return "none found" if value is None else f"{value / best - 1:+.2%}"


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--scorer", type=Path, default=Path("../shared/tools/score-timetable"))
    parser.add_argument("--seconds", type=float, default=60, help="time limit on the libraries' instances")
    parser.add_argument("--keep", type=Path, help="a folder for the results so far, to resume from")
    parser.add_argument("--runs", type=int, help="stop after this many runs")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = given.keep or Path(scratch)
        work.mkdir(parents=True, exist_ok=True)
        file = work / "results.json"
        done = json.loads(file.read_text()) if file.exists() else {}
        waiting = [run for run in runs(given.data, given.scorer, work, given.seconds) if run[0] not in done]
        for key, run in waiting[: given.runs]:
            done[key] = run()
            file.write_text(json.dumps(done, indent=1))
    print(library_table(done), city_table(done), sep="\n\n")


if __name__ == "__main__":
    main()
