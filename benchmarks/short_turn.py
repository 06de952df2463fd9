"""Short-turn schedules against what operators run: docs/benchmarks/short-turn.md."""

import tempfile
from pathlib import Path

from benchmarks.cities import scenario_of
from benchmarks.harness import argument_parser, markdown_table, measure, measure_command
from benchmarks.judged import judged

LINE_HEADER = (
    *("case", "limit, s", "waiting", "hourly", "against it", "constant", "against it", "journey time"),
    *("worst stop, min", "left behind", "train-km", "wall, s", "MB"),
)
WHOLE_DAY = ("start=05:00", "end=23:00")
RETIMING_ONLY = ("short_turning=false", "stop_skipping=false")
LINE_CASES = (
    ("metro-6", "metro-6", 20, ()),
    ("the same, no skips", "metro-6", 20, RETIMING_ONLY[1:]),
    ("the same, no short turns or skips", "metro-6", 20, RETIMING_ONLY),
    ("metro-6, exact", "metro-6", 30, ("model=exact",)),
    ("Purple line, 07:00 to 11:00", "bengaluru-purple", 30, ()),
    ("the same, no short turns or skips", "bengaluru-purple", 30, RETIMING_ONLY),
    ("Purple line, 05:00 to 23:00", "bengaluru-purple", 90, WHOLE_DAY),
    ("the same, no short turns or skips", "bengaluru-purple", 45, WHOLE_DAY + RETIMING_ONLY),
)
NETWORK_HEADER = (
    *("lines", "demand.scale", "limit, s", "periodic, minutes", "scheduled, minutes", "fleet"),
    *("under way", "left behind", "short services", "wall, s", "MB"),
)
PLANS = {"today's": "lines.replan=false", "planned": "lines.model=travel_time"}
NETWORK_CASES = (("today's", 0.1, 120), ("planned", 0.1, 60), ("today's", 0.17, 120), ("planned", 0.17, 120))
PLAN_SECONDS, FEEDS_FLEET = 15, 71


def setting(*pairs):
    return [part for pair in pairs for part in ("--set", pair)]


def line_row(label, scenario, seconds, settings):
    options = setting(*(f"short_turn.{each}" for each in settings))
    run = measure_command("short-turn", scenario, "--time-limit", seconds, "--solver", "highs", *options)
    figures, bound = run.json["figures"], run.json["bound"]

    def change(name, rival="hourly"):
        return f"{figures[name] / figures[f'{rival}_{name}'] - 1:+.1%}"

    def beside_hourly(name, style=",.0f"):
        return f"{figures[name]:{style}} ({figures[f'hourly_{name}']:{style}})"

    return (
        *(
            label if bound is None else f"{label}: bound {bound:,.0f}",
            seconds,
            f"{figures['waiting_minutes']:,.0f}",
        ),
        *(f"{figures['hourly_waiting_minutes']:,.0f}", change("waiting_minutes")),
        *(f"{figures['baseline']:,.0f}", change("waiting_minutes", "baseline"), change("journey_minutes")),
        beside_hourly("worst_stop_wait_minutes", ".1f"),
        *(beside_hourly("left_behind_passengers"), beside_hourly("train_km")),
        *(f"{run.seconds:.0f}", f"{run.peak_mb:.0f}"),
    )


def network_row(plan, scale, seconds, data, scratch):
    scenario = Path(scenario_of("BART", data, scratch)[0])
    periodic, out = (scratch / f"{plan}-{scale}-{service}" for service in ("periodic", "scheduled"))
    options = setting(PLANS[plan], "timetable.model=score", f"demand.scale={scale}")
    assert measure_command("timetable", scenario, "--time-limit", PLAN_SECONDS, *options, out=periodic).json
    options = setting(f"short_turn.fleet={FEEDS_FLEET}")
    run = measure_command("short-turn", periodic, "--time-limit", seconds, *options, out=out)
    figures, verdicts = run.json["figures"], []
    for service in (periodic, out):
        assert measure_command("export", "gtfs", service, out=service.with_name(f"{service.name}.zip")).json
        verdicts.append(judged("BART", scenario, service.with_name(f"{service.name}.zip"), data))
    before, after = verdicts
    return (
        *(plan, scale, seconds, f"{before['minutes']:.2f}", f"{after['minutes']:.2f}"),
        *(
            f"{after[name]:{style}} ({before[name]:{style}})"
            for name, style in (("fleet", ".0f"), ("vehicles", ".1f"))
        ),
        f"{figures['left_behind_passengers']:,.0f} ({figures['periodic_left_behind_passengers']:,.0f})",
        f"{figures['short_services']:.0f} of {figures['services']:.0f}",
        *(f"{run.seconds:.0f}", f"{run.peak_mb:.0f}"),
    )


def main():
    parser = argument_parser(__doc__)
    parser.add_argument("--parts", nargs="*", choices=("lines", "network"), default=("lines", "network"))
    parser.add_argument("--keep", type=Path, help="a folder in which to keep BART's scenario and runs")
    given = parser.parse_args()
    data = given.data.resolve()
    measure("-c", "from transitplan.models.short_turn.warm_up import *; warm_up(); warm_up_network()")
    if "lines" in given.parts:
        rows = [line_row(label, data / "scenarios" / name, *rest) for label, name, *rest in LINE_CASES]
        print(markdown_table(LINE_HEADER, rows), end="\n\n", flush=True)
    if "network" in given.parts:
        with tempfile.TemporaryDirectory() as scratch:
            rows = [network_row(*case, data, given.keep or Path(scratch)) for case in NETWORK_CASES]
        print(markdown_table(NETWORK_HEADER, rows))


if __name__ == "__main__":
    main()
