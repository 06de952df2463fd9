"""Route design on the Mandl and Mumford instances, beside the best published results.

The three parts take about 10, 30 and 15 minutes.
"""

from pathlib import Path
from statistics import median
from typing import NamedTuple

import pandas as pd

from benchmarks.harness import argument_parser, markdown_table, measure_command


class Instance(NamedTuple):
    routes: int
    stops: tuple[int, int]
    best_published: float


INSTANCES = {
    "mandl1": Instance(6, (2, 8), 10.18),
    "mumford0": Instance(12, (2, 15), 13.80),
    "mumford1": Instance(15, (10, 30), 21.21),
    "mumford3": Instance(60, (12, 25), 26.74),
}
# The seconds and seeds of each part.
PARTS = {"minute": (60, [0, 1, 2]), "long": (600, [0]), "fronts": (15, [0])}
# Along a published front, from its least route time to its greatest.
FRONT_POINTS = (0.1, 0.3, 0.5, 0.7, 0.9)


def solve(options, name, seconds, seed, cap=None):
    instance = INSTANCES[name]
    rules = {"model": "routes", "count": instance.routes, "stops": list(instance.stops)}
    rules |= {"max_route_minutes": cap} if cap else {}
    changes = [part for key, value in rules.items() for part in ("--set", f"lines.{key}={value}")]
    out = options.keep and options.keep / f"{name}-{seconds:g}s-seed{seed}-cap{cap}"
    folder = options.data / "tndp" / name
    run = measure_command("lines", folder, "--time-limit", seconds, "--seed", seed, *changes, out=out)
    return run.json | {"peak_mb": run.peak_mb}


def uncapped_table(options, names, seconds, seeds):
    rows = []
    for name in names:
        runs = [solve(options, name, seconds, seed) for seed in seeds]
        minutes = [run["objective"] for run in runs]
        figures = (median(minutes), min(minutes), max(minutes))
        published, bound = f"{INSTANCES[name].best_published:.2f}", f"{runs[0]['bound']:.2f}"
        effort = (f"{max(run[key] for run in runs):,.0f}" for key in ("seconds", "peak_mb"))
        rows.append([name, *(f"{figure:.3f}" for figure in figures), published, bound, *effort])
    header = ["instance", "median", "best", "worst", "best published", "bound", "s", "peak MB"]
    return markdown_table(header, rows)


def front_table(options, names, seconds, seeds):
    rows = []
    for name in names:
        front = pd.read_csv(options.data / "tndp" / f"{name}-published-front.csv").sort_values("Co")
        for share in FRONT_POINTS:
            wanted = front["Co"].min() + share * (front["Co"].max() - front["Co"].min())
            point = front[front["Co"] >= wanted].iloc[0]
            cap = int(point["Co"])
            minutes = median(solve(options, name, seconds, seed, cap)["objective"] for seed in seeds)
            rows.append(
                [name, cap, f"{point['Cp']:.3f}", f"{minutes:.3f}", f"{minutes / point['Cp'] - 1:+.1%}"]
            )
    return markdown_table(["instance", "cap on route minutes", "published", "ours", "difference"], rows)


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--instances", nargs="+", choices=INSTANCES, default=list(INSTANCES))
    parser.add_argument("--seeds", nargs="+", type=int, help="instead of each part's own")
    parser.add_argument("--seconds", type=float, help="instead of each part's own")
    parser.add_argument(
        "--keep", type=Path, help="folder that keeps the plans, to score them with other tools"
    )
    options = parser.parse_args()
    for part in options.parts:
        seconds, seeds = options.seconds or PARTS[part][0], options.seeds or PARTS[part][1]
        names = [name for name in options.instances if part == "minute" or name != "mandl1"]
        table = front_table if part == "fronts" else uncapped_table
        print(
            f"{part}: {seconds:g} s, seeds {seeds}\n\n{table(options, names, seconds, seeds)}\n", flush=True
        )


if __name__ == "__main__":
    main()
