"""Mistakes in the input of the stage that show without solving anything."""

from collections.abc import Iterator

from transitplan.models.design.inputs.candidates import has_lines, has_work, needs_proposals
from transitplan.models.design.inputs.geometry import positions
from transitplan.schemas.errors import Fault, did_you_mean
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.design import DesignSettings
from transitplan.schemas.views.network import ENDS, directed_links

SETTINGS_FILE = "scenario.yaml"


def input_faults(tables: Tables, settings: Settings) -> list[Fault]:
    if not has_work(tables, settings):
        return []
    return [
        *_missing_values(tables, settings.design),
        *_misnamed_stops(tables, settings.design),
        *_unbuildable(tables),
    ]


def _missing_values(tables: Tables, design: DesignSettings) -> Iterator[Fault]:
    stops = tables["stops"]
    if design.budget is None:
        yield Fault(
            "there are stops or links to build, but no budget",
            "Set design.budget, or give an existing network: links, and no build_cost.",
            SETTINGS_FILE,
        )
    if design.objective == "population" and stops["population"].isna().all():
        remedy = "Fill it in, or set design.objective to trips."
        yield Fault("no stop has a population to maximise", remedy, "stops", column="population")
    if needs_proposals(tables):
        stations = stops[stops["kind"] != "zone"]
        for row, stop_id in stations.loc[positions(stations).isna().to_numpy(), "stop_id"].items():
            problem = f"links cannot be proposed for stop {stop_id!r}, which has no coordinates"
            yield Fault(problem, "Give lat and lon, or x and y, or the candidate links.", "stops", row)


def _misnamed_stops(tables: Tables, design: DesignSettings) -> Iterator[Fault]:
    kinds = tables["stops"].set_index("stop_id")["kind"]
    named = {
        "lines": [stop for ends in design.lines for stop in (*ends.from_stops, *ends.to_stops)],
        "required_stops": list(design.required_stops),
        "forbidden_stops": list(design.forbidden_stops),
    }
    for key, stop_ids in named.items():
        for stop_id in dict.fromkeys(stop_ids):
            if stop_id not in kinds:
                remedy = f"{did_you_mean(stop_id, kinds.index)}Use a stop_id of the stops table."
                yield Fault(f"design.{key} names the unknown stop {stop_id!r}", remedy, SETTINGS_FILE)
            elif kinds[stop_id] == "zone":
                remedy = "No line calls at a zone: name a stop."
                yield Fault(f"design.{key} names the zone {stop_id!r}", remedy, SETTINGS_FILE)
    for stop_id in sorted({*design.required_stops} & {*design.forbidden_stops}):
        problem = f"stop {stop_id!r} is in both design.required_stops and design.forbidden_stops"
        yield Fault(problem, "Remove it from one.", SETTINGS_FILE)


def _unbuildable(tables: Tables) -> Iterator[Fault]:
    stops, links = (tables[name].dropna(subset="build_cost") for name in ("stops", "links"))
    remedy = "Leave its build_cost blank."
    for row in stops.index[stops["kind"] == "zone"]:
        yield Fault("a zone cannot be built", remedy, "stops", row, "build_cost")
    for row in links.index[links["mode"] == "walk"]:
        yield Fault("a walk link cannot be built", remedy, "links", row, "build_cost")
    if not has_lines(tables):
        return
    calls = tables["line_stops"].sort_values(["line_id", "sequence"])
    for row in stops.index[stops["stop_id"].isin(calls["stop_id"])]:
        yield Fault("a given line calls at this candidate stop", remedy, "stops", row, "build_cost")
    hops = calls.assign(from_stop=calls.groupby("line_id")["stop_id"].shift(), to_stop=calls["stop_id"])
    existing = directed_links(tables["links"].drop(links.index), "transit")[ENDS]
    unsupported = hops[ENDS].merge(existing, how="left_anti")
    for row in directed_links(links.reset_index(names="row"), "transit").merge(unsupported)["row"].unique():
        yield Fault("a given line runs on this candidate link", remedy, "links", int(row), "build_cost")
