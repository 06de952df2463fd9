"""Sequential against integrated planning at equal means, on six cities: docs/benchmarks/pipeline.md."""

import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.cities import CITIES, scenario_of
from benchmarks.harness import argument_parser, markdown_table, measure_command

SIX_CITIES = ("Seville", "Mandl", "Athens", "Rivera", "BART", "Bengaluru")
STRATEGIES = ("sequential", "integrated")
HEADER = (
    "city",
    "seed",
    "sequential, min",
    "integrated, min",
    "difference",
    "vehicles",
    "vehicle hours",
    "fullest",
    "seconds",
)


def row(city: str, seed: int, scores: list[dict[str, Any]], seconds: float) -> tuple[str, ...]:
    def both(measure: str, style: str) -> str:
        return ", ".join(format(score[measure], style) for score in scores)

    sequential, integrated = (score["travel_minutes"] for score in scores)
    return (
        *(city, str(seed), f"{sequential:.2f}", f"{integrated:.2f}", f"{integrated / sequential - 1:+z.1%}"),
        *(both("vehicles", ".0f"), both("vehicle_hours", ".1f"), both("peak_load_factor", ".0%")),
        f"{seconds:.0f}",
    )


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--city", action="append", choices=CITIES, help="by default six")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--time-limit", default=5)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the scenarios and runs")
    options = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as temporary:
        scratch = options.keep or Path(temporary)
        for city in options.city or SIX_CITIES:
            scenario, _ = scenario_of(city, options.data, scratch)
            for seed in options.seeds:
                chosen = "--strategies", ",".join(STRATEGIES)
                limits = "--time-limit", options.time_limit, "--seed", seed
                run = scratch / f"{city}-equal-{options.time_limit}-{seed}"
                compared = measure_command("compare", scenario, *chosen, *limits, out=run)
                scores = [compared.json["strategies"][name]["score"] for name in STRATEGIES]
                rows.append(row(city, seed, scores, compared.seconds))
                print(*rows[-1], file=sys.stderr)
    print(markdown_table(HEADER, rows))


if __name__ == "__main__":
    main()
