"""A plan as a LinTim dataset: network, demand, line concept and periodic timetable, as far as it has them."""

from pathlib import Path

import numpy as np
import pandas as pd

from transitplan.formats.export.contents import line_calls, numbering, require_links, stop_names
from transitplan.formats.export.positions import positions
from transitplan.formats.export.timpasslib import activity_rows, event_rows
from transitplan.formats.libraries.timpasslib import write_timetable
from transitplan.formats.lintim import files as giv
from transitplan.formats.tabular.semicolon_file import quoted, write_rows
from transitplan.schemas.plan import Plan
from transitplan.schemas.views.demand import PAIR, period_demand
from transitplan.schemas.views.network import ENDS, directed_links, link_km

RESOLUTIONS = (1, 10, 60)
LINK_VALUES = ["minutes", "max_minutes", "km", "headway_minutes"]


def write(plan: Plan, path: Path) -> tuple[str, ...]:
    require_links(plan)
    calls = line_calls(plan)
    links, stops = _links(plan, calls), _from_one(plan.tables["stops"]["stop_id"])
    directed, rate = _is_directed(links, plan), _units_per_minute(links, plan)
    links, calls = _number_edges(links, stops, directed), _number_lines(calls, directed)
    places, place_notes = positions(plan, in_km=True)
    demand = period_demand(plan.tables["demand"], plan.settings)
    _write_stops(places, stops, plan, path)
    _write_edges(links.drop_duplicates("edge_id"), stops, rate, path)
    _write(giv.OD, demand.assign(**{end: demand[end].map(stops) for end in PAIR}), path)
    if len(calls):
        _write_lines(calls if directed else calls.query("direction == 0"), links, plan, path)
    write_rows(
        _config(plan, links, directed, rate), path / "basis/Config.cnf", ("setting-name", "setting-value")
    )
    if "events" in plan.tables:
        _write_timetabling(plan, stops, calls, path / "timetabling")
    return (*place_notes, *_notes(plan, links, directed, rate))


def _write(file: giv.LintimFile, rows: pd.DataFrame, path: Path) -> None:
    write_rows(rows[list(file.columns)], path / file.usual_path)


def _from_one(ids: pd.Series) -> pd.Series:
    """LinTim needs the numbers 1 to n. Ids that are numbers keep their order."""
    return numbering(ids).rank().astype("int64")


def _links(plan: Plan, calls: pd.DataFrame) -> pd.DataFrame:
    """By direction. A hop that skips stops needs an edge too; a walk gets one only where no vehicle runs."""
    hops = calls.assign(from_stop=calls.groupby("pattern_id")["stop_id"].shift(), to_stop=calls["stop_id"])
    hops = hops.dropna(subset="from_stop").rename(columns={"run_minutes": "minutes"})[
        [*ENDS, "minutes", "km"]
    ]
    links = pd.concat([directed_links(plan.tables["links"]), hops.assign(mode="transit")], ignore_index=True)
    links = links.sort_values("mode", kind="stable").drop_duplicates(ENDS)
    return links.assign(
        km=link_km(links, plan.settings),
        max_minutes=links["max_minutes"].fillna(links["minutes"]),
        headway_minutes=links["headway_minutes"].fillna(plan.settings.route.headway_minutes),
    )


def _is_directed(links: pd.DataFrame, plan: Plan) -> bool:
    forth, back = (
        set(links[[*ends, *LINK_VALUES]].itertuples(index=False, name=None)) for ends in (ENDS, ENDS[::-1])
    )
    return forth != back or ("lines" in plan.tables and bool(plan.tables["lines"]["one_way"].any()))


def _units_per_minute(links: pd.DataFrame, plan: Plan) -> float:
    if "clock" in plan.tables:
        return plan.tables["clock"]["units_per_minute"].item()
    exact = (rate for rate in RESOLUTIONS if _is_exact(links, rate))
    return plan.settings.route.units_per_minute or next(exact, RESOLUTIONS[-1])


def _is_exact(links: pd.DataFrame, rate: float) -> bool:
    units = links[["minutes", "max_minutes"]] * rate
    return np.allclose(units, units.round())


def _number_edges(links: pd.DataFrame, stops: pd.Series, directed: bool) -> pd.DataFrame:
    ends = np.column_stack([links[end].map(stops) for end in ENDS])
    keys = pd.DataFrame(ends if directed else np.sort(ends), index=links.index)
    return links.assign(edge_id=keys.groupby([0, 1]).ngroup() + 1).sort_values("edge_id", kind="stable")


def _number_lines(calls: pd.DataFrame, directed: bool) -> pd.DataFrame:
    """In a directed network each direction is a line of its own."""
    ids = calls["pattern_id" if directed and calls["direction"].any() else "line_id"]
    return calls.assign(line_number=ids.map(_from_one(ids)))


def _write_stops(places: pd.DataFrame, stops: pd.Series, plan: Plan, path: Path) -> None:
    rows = (
        places.rename_axis(None)
        .assign(stop_id=stops, short_name=places.index.map(quoted), name=stop_names(plan).map(quoted))
        .sort_values("stop_id", ignore_index=True)
    )
    _write(giv.STOP, rows.round({"x": 4, "y": 4}), path)
    if plan.tables["stops"]["lat"].notna().any():
        _write(giv.GEO, rows, path)


def _write_edges(edges: pd.DataFrame, stops: pd.Series, rate: float, path: Path) -> None:
    rows = edges.assign(
        **{end: edges[end].map(stops) for end in ENDS},
        length=edges["km"].round(6),
        lower_bound=(edges["minutes"] * rate).round(),
        upper_bound=(edges["max_minutes"] * rate).round(),
        headway=(edges["headway_minutes"] * rate).round(),
    )
    _write(giv.EDGE, rows, path)
    _write(giv.HEADWAY, rows, path)


def _write_lines(calls: pd.DataFrame, links: pd.DataFrame, plan: Plan, path: Path) -> None:
    """The pool is the planned lines."""
    steps = calls.assign(from_stop=calls.groupby("pattern_id")["stop_id"].shift(), to_stop=calls["stop_id"])
    trips = np.floor(steps["trips_per_hour"] * plan.settings.period_minutes / 60 + 0.5).clip(lower=1)
    steps = steps.assign(line_id=steps["line_number"], edge_order=steps["sequence"] - 1, frequency=trips)
    steps = steps.merge(links[[*ENDS, "edge_id"]])
    costs = steps.groupby("line_id", as_index=False).agg(length=("km", "sum"))
    costs = costs.assign(trip_cost=costs["length"] * plan.settings.lines.cost_per_km).round(6)
    _write(giv.POOL, steps, path)
    _write(giv.POOL_COST, costs, path)
    _write(giv.LINE_CONCEPT, steps, path)


def _config(plan: Plan, links: pd.DataFrame, directed: bool, rate: float) -> pd.DataFrame:
    settings, route = plan.settings, plan.settings.route
    minutes = {
        "period_length": settings.period_minutes,
        "ean_change_penalty": route.transfer_penalty_minutes,
        "ean_default_minimal_change_time": route.min_transfer_minutes,
        "ean_default_maximal_change_time": route.min_transfer_minutes + settings.period_minutes - 1 / rate,
        "ean_default_minimal_waiting_time": route.dwell_minutes[0],
        "ean_default_maximal_waiting_time": route.dwell_minutes[1],
        "ptn_stop_waiting_time": route.dwell_minutes[0],
        "vs_turn_over_time": route.min_turnaround_minutes,
    }
    config = {
        "include_if_exists": quoted("../../Global-Config.cnf"),
        "ptn_name": quoted(settings.name or plan.name),
        "ptn_is_undirected": str(not directed).lower(),
        "time_units_per_minute": f"{rate:g}",
        **{key: round(value * rate) for key, value in minutes.items()},
        # The events of each trip are written out, so LinTim must not repeat them.
        "ean_model_frequency": quoted("FREQUENCY_AS_MULTIPLICITY"),
        "ean_construction_target_model_frequency": quoted("FREQUENCY_AS_MULTIPLICITY"),
        "ean_construction_target_model_headway": quoted(
            "SIMPLE" if links["headway_minutes"].any() else "NO_HEADWAYS"
        ),
        "gen_passengers_per_vehicle": f"{settings.vehicle.capacity:g}",
        "gen_vehicle_speed": f"{settings.vehicle.speed_kmh:g}",
        "gen_conversion_length": 1,
        "gen_conversion_coordinates": 1,
    }
    return pd.DataFrame(config.items())


def _write_timetabling(plan: Plan, stops: pd.Series, calls: pd.DataFrame, folder: Path) -> None:
    events, activities = plan.tables["events"], plan.tables["activities"]
    rows = event_rows(
        events, stops, events["pattern_id"].map(calls.groupby("pattern_id")["line_number"].first())
    )
    rows.insert(4, "passengers", 0)
    write_rows(rows, folder / "Events-periodic.giv")
    write_rows(
        activity_rows(activities).assign(passengers=activities["passengers"]),
        folder / "Activities-periodic.giv",
    )
    if "timetable" in plan.tables:
        write_timetable(plan.tables["timetable"], folder / "Timetable-periodic.tim")


def _notes(plan: Plan, links: pd.DataFrame, directed: bool, rate: float) -> list[str]:
    notes = {
        "LinTim numbers its stops and lines; a stop's short name is its id.": True,
        "The network is directed, so each direction of a line is a line of its own.": directed,
        f"Running times are rounded to whole time units, {rate:g} a minute.": not _is_exact(links, rate),
        "A hop that skips stops becomes an edge of its own.": links["one_way"].isna().any(),
        "Walk links become edges that no line uses.": (links["mode"] == "walk").any(),
        "The kinds of stops are left out.": plan.tables["stops"]["kind"].notna().any(),
        "The short-turn services are left out.": "services" in plan.tables,
    }
    return [note for note, applies in notes.items() if applies]
