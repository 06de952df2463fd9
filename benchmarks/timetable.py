"""Timetables through the command line, against the best known values and the textbook programme."""

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import argument_parser, markdown_table, measure, measure_command

BEST_KNOWN = {
    "pesplib/R1L1v.txt": 42_391_128,
    "pesplib/R1L1.txt": 29_824_049,
    "pesplib/R4L4.txt": 35_799_285,
    "pesplib/BL1.txt": 6_134_104,
    "pesplib/R1L2.txt": 30_055_723,
    "pesplib/R4L1.txt": 46_345_944,
    "pesplib/BL2.txt": 6_282_830,
    "timpasslib/toy_2": 19_114,
    "timpasslib/grid": 48_827,
    "timpasslib/regional": 1_827_124,
    "timpasslib/Hamburg": 140_850_920,
    "timpasslib/Schweiz_Fernverkehr": 61_855_004,
}
CITIES = {"Athens": "lintim/athens", "Göttingen": "lintim/goevb"}
PARTS = ("minute", "long", "cities", "textbook")
SEEDS, THREADS = (0, 1, 2), 2
MINUTE, LONG, CITY_SECONDS = 60, 600, 20
RECORDS = Path(__file__).parent / "records"
Record = dict[str, float | None]


def score(scorer: Path, instance: Path, timetable: Path) -> float | None:
    if not timetable.exists():
        return None
    return float(subprocess.check_output([sys.executable, scorer, instance, timetable]))


def run_ours(scorer: Path, data: Path, name: str, seconds: float, seed: int) -> Record:
    """A timetable that beats the best known value, and the one kept so far, is kept in its place."""
    instance, record = data / name, RECORDS / f"{Path(name).stem}.csv"
    with tempfile.TemporaryDirectory() as folder:
        options = ("--time-limit", seconds, "--threads", THREADS, "--seed", seed)
        run = measure_command("timetable", instance, *options, out=Path(folder))
        gap, scored = run.json["gap"], score(scorer, instance, Path(folder, "Timetable.csv"))
        if scored < (score(scorer, instance, record) or BEST_KNOWN[name]):
            RECORDS.mkdir(exist_ok=True)
            shutil.copyfile(Path(folder, "Timetable.csv"), record)
    return {"score": scored, "gap": gap, "seconds": run.seconds, "mb": run.peak_mb}


def run_other(scorer: Path, instance: Path, method: str) -> Record:
    with tempfile.TemporaryDirectory() as folder:
        timetable = Path(folder, "Timetable.csv")
        run = measure("-m", "benchmarks.timetable_textbook", method, instance, MINUTE, THREADS, timetable)
        return {"seconds": run.json["seconds"], "score": score(scorer, instance, timetable)}


def run_city(scenario: Path, network: Path) -> Record:
    options = ("--time-limit", CITY_SECONDS, "--threads", THREADS)
    if not network.exists():
        _ = measure_command("route", scenario, *options, out=network).json
    run = measure_command("timetable", network, *options, "--set", "timetable.model=timepass")
    return {"score": run.json["objective"], "gap": run.json["gap"], "seconds": run.seconds, "mb": run.peak_mb}


def runs(part: str, data: Path, scorer: Path, work: Path) -> Iterator[tuple[str, Callable[[], Record]]]:
    if part == "cities":
        for city, folder in CITIES.items():
            yield city, partial(run_city, data / folder, work / Path(folder).name)
    for name in BEST_KNOWN:
        if part == "minute":
            for seed in SEEDS:
                yield f"{name} {seed}", partial(run_ours, scorer, data, name, MINUTE, seed)
        elif part == "long":
            yield f"{name} long", partial(run_ours, scorer, data, name, LONG, SEEDS[0])
        elif part == "textbook":
            for method in ("first", "highs", "cp-sat"):
                yield f"{name} {method}", partial(run_other, scorer, data / name, method)


def library_table(done: dict[str, Record]) -> str:
    rows = []
    for name, best in BEST_KNOWN.items():
        if not (ours := [done[key] for seed in SEEDS if (key := f"{name} {seed}") in done]):
            continue
        scores, long = [run["score"] for run in ours], done.get(f"{name} long")
        rows.append(
            [
                *(Path(name).stem, f"{best:,}"),
                *(against(pick(scores), best) for pick in (statistics.median, min, max)),
                *((f"{long['score']:,.0f}", against(long["score"], best)) if long else ("not run", "")),
                f"{long['seconds']:.0f}" if long else "",
                f"{statistics.median(run['gap'] for run in ours):.1%}",
                f"{max(run['mb'] for run in ours):.0f}",
            ]
        )
    header = ["instance", "best known", "60 s, median", "best seed", "worst seed", "600 s", "against it"]
    return markdown_table([*header, "ended after, s", "gap to own bound", "peak MB"], rows)


def textbook_table(done: dict[str, Record]) -> str:
    rows = [
        [
            Path(name).stem,
            f"{done[f'{name} first']['seconds']:.2f}",
            *(against(done[f"{name} {method}"]["score"], best) for method in ("highs", "cp-sat")),
        ]
        for name, best in BEST_KNOWN.items()
        if f"{name} cp-sat" in done
    ]
    return markdown_table(["instance", "our first timetable, s", "HiGHS", "CP-SAT"], rows)


def city_table(done: dict[str, Record]) -> str:
    rows = [
        [city, f"{run['score']:,.0f}", f"{run['gap']:.2%}", f"{run['seconds']:.1f}", f"{run['mb']:.0f}"]
        for city in CITIES
        if (run := done.get(city))
    ]
    return markdown_table(["network", "passenger-minutes", "gap", "command, s", "peak MB"], rows)


def against(value: float | None, best: float) -> str:
    return "none found" if value is None else "equal" if value == best else f"{value / best - 1:+.2%}"


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--scorer", type=Path, default=Path("../shared/tools/score-timetable"))
    parser.add_argument("--parts", nargs="*", choices=PARTS, default=PARTS)
    parser.add_argument("--only", default="", help="a part of the names of the instances to run")
    parser.add_argument("--keep", type=Path, help="a folder for the results so far, to resume from")
    parser.add_argument("--runs", type=int, help="stop after this many runs")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = given.keep or Path(scratch)
        work.mkdir(parents=True, exist_ok=True)
        file = work / "results.json"
        done = json.loads(file.read_text()) if file.exists() else {}
        wanted = (run for part in given.parts for run in runs(part, given.data, given.scorer, work))
        for key, run in [run for run in wanted if run[0] not in done and given.only in run[0]][: given.runs]:
            done[key] = run()
            file.write_text(json.dumps(done, indent=1))
    print(library_table(done), textbook_table(done), city_table(done), sep="\n\n")


if __name__ == "__main__":
    main()
