"""Short-turn schedules against the best even-headway service, through the command line."""

from benchmarks.harness import argument_parser, markdown_table, measure, measure_command

HEADER = (
    *("case", "limit, s", "waiting", "baseline", "change", "bound", "journey time"),
    *("worst stop, min", "left behind", "train-km", "wall, s", "MB"),
)
WHOLE_DAY = ("start=05:00", "end=23:00")
RETIMING_ONLY = ("short_turning=false", "stop_skipping=false")
CASES = (
    ("metro-6", "metro-6", 20, ()),
    ("metro-6, whole minutes", "metro-6", 20, ("step_seconds=60",)),
    ("metro-6, exact", "metro-6", 40, ("model=exact",)),
    ("Purple line, 07:00 to 11:00", "bengaluru-purple", 60, ()),
    ("Purple line, 07:00 to 11:00", "bengaluru-purple", 5, ()),
    ("the same, no short turns or skips", "bengaluru-purple", 20, RETIMING_ONLY),
    ("Purple line, 05:00 to 23:00", "bengaluru-purple", 60, WHOLE_DAY),
)


def row(label, scenario, seconds, settings):
    options = [part for setting in settings for part in ("--set", f"short_turn.{setting}")]
    run = measure_command("short-turn", scenario, "--time-limit", seconds, "--solver", "highs", *options)
    result, figures = run.json, run.json["figures"]

    def change(name):
        return f"{figures[name] / figures[f'baseline_{name}'] - 1:+.1%}"

    def beside_baseline(name, style=",.0f"):
        return f"{figures[name]:{style}} ({figures[f'baseline_{name}']:{style}})"

    return (
        *(
            label,
            seconds,
            f"{result['objective']:,.0f}",
            f"{result['baseline']:,.0f}",
            change("waiting_minutes"),
        ),
        "" if result["bound"] is None else f"{result['bound']:,.0f}",
        change("journey_minutes"),
        beside_baseline("worst_stop_wait_minutes", ".1f"),
        beside_baseline("left_behind_passengers"),
        beside_baseline("train_km"),
        *(f"{run.seconds:.0f}", f"{run.peak_mb:.0f}"),
    )


def main():
    scenarios = argument_parser(__doc__).parse_args().data / "scenarios"
    measure("-c", "from transitplan.models.short_turn import warm_up; warm_up()")
    print(markdown_table(HEADER, [row(label, scenarios / name, *rest) for label, name, *rest in CASES]))


if __name__ == "__main__":
    main()
