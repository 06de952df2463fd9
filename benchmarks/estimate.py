"""Demand from counts: its fit on Madison, and its distance from the true matrix on BART."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import argument_parser, markdown_table, measure_command
from transitplan import import_gtfs, open_run
from transitplan.formats.scenario.read import read_scenario
from transitplan.models.score import score_service
from transitplan.schemas.store import stored_run
from transitplan.schemas.tables.scenario import DEMAND
from transitplan.schemas.views.demand import PAIR
from transitplan.schemas.views.estimate import agreement, at_stops
from transitplan.schemas.views.geometry import plane_km

PEAK_SHARE = 0.1
BART_KM = 20.3  # the mean journey of the true matrix
STRATEGIES = "existing,retimed,sequential,integrated"


def madison(data: Path, scratch: Path) -> str:
    """The two commands. The boardings are those of the run's own assignment, and not the import's claim."""
    counts = data / "demand/madison-boardings.csv"
    options = "--date", "2014-10-08", "--from", "07:00", "--to", "09:00", "--peak-share", PEAK_SHARE
    feed, scenario, out = data / "gtfs/madison-2014.zip", scratch / "madison", scratch / "madison-run"
    imported = measure_command("import", "gtfs", feed, *options, "--boardings", counts, out=scenario)
    summary = imported.json
    planned = measure_command("run", scenario, "--strategy", "existing", out=out)
    assert planned.json and (out / "report.html").is_file()
    boardings = open_run(out).table("boardings").groupby("stop_id")["boardings"].sum()
    tables = read_scenario(scenario).tables
    fit = at_stops(tables["estimate_fit"]).set_index("stop_id")
    fit = fit.reindex(fit.index.union(boardings.index)).assign(kind="boardings", modelled=boardings)
    found = agreement(fit.fillna({"counted": 0, "modelled": 0}))
    assert found is not None
    in_file = PEAK_SHARE * pd.read_csv(counts)["Weekday"].sum()
    rows = [
        ("import, wall time", f"{imported.seconds:.0f} s"),
        ("import, peak memory", f"{imported.peak_mb:,.0f} MB"),
        ("run of `existing` with its report, wall time", f"{planned.seconds:.0f} s"),
        ("pairs", f"{len(tables['demand']):,}"),
        ("journeys in the hour", f"{summary['planned_passengers']:,.0f}"),
        ("boardings in the file, for the hour", f"{in_file:,.0f}"),
        ("boardings as assigned", f"{found.modelled:,.0f} ({found.modelled / in_file - 1:+.1%})"),
        ("median error at the 100 busiest stops", f"{found.median_error:.1%}"),
        ("boardings at another stop than counted", f"{found.misplaced_share:.1%}"),
    ]
    return markdown_table(("Madison", "measured"), rows)


def bart_scenarios(data: Path, scratch: Path) -> tuple[Path, Path, Path]:
    """With the published matrix, with an estimate from its totals, and with one that knows its length."""
    feed, true, estimated = data / "gtfs/bart-2018.zip", scratch / "bart", scratch / "bart-estimated"
    options = {"date": "2018-06-06", "start": "07:00", "end": "09:00", "peak_share": PEAK_SHARE}
    matrix, codes = data / "demand/bart-2018-06-weekday.csv", data / "demand/bart-stop-codes.csv"
    import_gtfs(feed, true, demand=matrix, codes=codes, **options)
    demand = read_scenario(true).tables["demand"]
    entries, exits = (demand.groupby(end)["passengers"].sum() for end in PAIR)
    pd.DataFrame({"entries": entries, "exits": exits}).to_csv(scratch / "gates.csv", index_label="stop_id")
    import_gtfs(feed, estimated, boardings=scratch / "gates.csv", **options)
    import_gtfs(feed, scratch / "bart-km", boardings=scratch / "gates.csv", journey_km=BART_KM, **options)
    return true, estimated, scratch / "bart-km"


def distance_from_truth(*folders: Path) -> str:
    scenarios = [read_scenario(folder) for folder in folders]
    truth, estimate, informed = (each.tables["demand"].query("origin != destination") for each in scenarios)
    entries, exits = (truth.groupby(end, as_index=False)["passengers"].sum() for end in PAIR)
    blind = entries.merge(exits, how="cross").query("origin != destination")
    blind = blind.assign(passengers=blind["passengers_x"] * blind["passengers_y"])
    tables, settings = scenarios[0].tables, scenarios[0].settings
    places = plane_km(tables["stops"].set_index("stop_id"))
    today = {**tables, "trips": tables["today_trips"], "trip_stops": tables["today_trip_stops"]}

    def shares(demand: pd.DataFrame) -> pd.Series:
        return demand.groupby(PAIR)["passengers"].sum() / demand["passengers"].sum()

    def row(name: str, demand: pd.DataFrame) -> tuple[str, ...]:
        km = np.linalg.norm(np.subtract(*(places.loc[demand[end]].to_numpy() for end in PAIR)), axis=1)
        overlap = 1 - shares(demand).sub(shares(truth), fill_value=0).abs().sum() / 2
        _, figures = score_service(today | {"demand": DEMAND.frame(demand)}, settings)
        mean_km = np.average(km, weights=demand["passengers"])
        return (
            name,
            f"{overlap:.1%}",
            f"{mean_km:.1f}",
            f"{figures['direct_share']:.1%}",
            f"{figures['travel_minutes']:.2f}",
        )

    header = "BART", "passengers on the right pair", "mean km", "direct today", "minutes today"
    matrices = {
        "true matrix": truth,
        "estimate": estimate,
        f"estimate with --journey-km {BART_KM}": informed,
        "entries times exits, for comparison": blind,
    }
    return markdown_table(header, [row(name, demand) for name, demand in matrices.items()])


def ranking(true: Path, estimated: Path, scratch: Path, seconds: float) -> str:
    """Each strategy as planned for either demand. The estimate's plans are also scored on the truth."""
    plans = []
    for scenario in (true, estimated):
        out = scratch / f"{scenario.name}-run"
        assert measure_command(
            "compare", scenario, "--strategies", STRATEGIES, "--time-limit", seconds, out=out
        ).json
        plans.append({plan.name: plan for plan in stored_run.open_run(out).comparison().plans})
    truth = {"demand": read_scenario(true).tables["demand"]}
    minutes = pd.DataFrame(
        {
            "planned and scored on the truth": {
                name: plan.score.travel_minutes for name, plan in plans[0].items()
            },
            "planned and scored on the estimate": {
                name: plan.score.travel_minutes for name, plan in plans[1].items()
            },
            "planned on the estimate, scored on the truth": {
                name: score_service({**plan.tables, **truth}, plan.settings)[1]["travel_minutes"]
                for name, plan in plans[1].items()
            },
        }
    )
    cells = minutes.map("{:.2f}".format) + minutes.rank(method="min").map(" ({:.0f})".format)
    return markdown_table(("minutes (rank)", *cells.columns), cells.itertuples())


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", choices=("madison", "bart", "ranking"))
    parser.add_argument("--time-limit", type=float, default=20, help="for each stage of the ranking")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        if arguments.only in (None, "madison"):
            print(madison(arguments.data, scratch), end="\n\n", flush=True)
        if arguments.only != "madison":
            scenarios = bart_scenarios(arguments.data, scratch)
            if arguments.only != "ranking":
                print(distance_from_truth(*scenarios), end="\n\n", flush=True)
            if arguments.only != "bart":
                print(ranking(scenarios[0], scenarios[1], scratch, arguments.time_limit))


if __name__ == "__main__":
    main()
