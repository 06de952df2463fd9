"""Plans against the agencies' own feeds, by the outside judge score-feed: docs/benchmarks/pipeline.md."""

import tempfile
from pathlib import Path
from typing import Any

from benchmarks.cities import FEEDS, scenario_of
from benchmarks.harness import argument_parser, markdown_table, measure, measure_command

HEADER = (
    "city",
    "service",
    "minutes",
    "against today",
    "capped",
    "under way",
    "fleet",
    "our minutes",
    "our fleet",
    "seconds",
    "MB",
)


def judged(
    city: str, scenario: Path, feed: Path, data: Path, window: tuple[str, str] | None = None
) -> dict[str, float]:
    source = FEEDS[city]
    demand = data / source.judged if source.judged else scenario
    return measure(
        data.parent / "tools/score-feed", demand, feed, source.date, *(window or source.window)
    ).json


def row(
    city: str, service: str, found: dict[str, float], today: dict[str, float], *ours: Any
) -> tuple[str, ...]:
    change = "" if found is today else f"{found['minutes'] / today['minutes'] - 1:+.1%}"
    figures = f"{found['capped']:.2%}", f"{found['vehicles']:.1f}", f"{found['fleet']:.0f}"
    return city, service, f"{found['minutes']:.2f}", change, *figures, *ours, *[""] * (4 - len(ours))


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("city", choices=FEEDS)
    parser.add_argument("--strategies", help="as for `compare`; by default all")
    parser.add_argument("--time-limit", default=20)
    parser.add_argument("--seed", default=0)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the scenario and the run")
    options = parser.parse_args()
    city, data = options.city, options.data.resolve()
    with tempfile.TemporaryDirectory() as temporary:
        scratch = options.keep or Path(temporary)
        scenario, run = (
            Path(scenario_of(city, data, scratch)[0]),
            scratch / f"{city}-{options.time_limit}-{options.seed}",
        )
        chosen = ("--strategies", options.strategies) if options.strategies else ()
        limits = "--time-limit", options.time_limit, "--seed", options.seed
        compared = measure_command("compare", scenario, *chosen, *limits, out=run)
        today = judged(city, scenario, data / FEEDS[city].path, data)
        rows = [
            row(
                city,
                "the agency's feed",
                today,
                today,
                "",
                "",
                f"{compared.seconds:.0f}",
                f"{compared.peak_mb:,.0f}",
            )
        ]
        for name, strategy in compared.json["strategies"].items():
            feed, score = Path(temporary) / f"{name}.zip", strategy["score"]
            assert measure_command("export", "gtfs", run, "--strategy", name, out=feed).json
            ours = f"{score['travel_minutes']:.2f}", f"{score['vehicles']:.0f}"
            rows.append(row(city, f"`{name}`", judged(city, scenario, feed, data), today, *ours))
    print(markdown_table(HEADER, rows))


if __name__ == "__main__":
    main()
