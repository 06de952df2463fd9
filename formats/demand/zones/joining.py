"""Zones as stops of the scenario, with walk links to the stops around them."""

import pandas as pd

from transitplan.formats.demand.coordinates import stops_within
from transitplan.formats.demand.matching import id_key
from transitplan.formats.demand.rows.headed import listed
from transitplan.formats.demand.source import Reading
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import LINKS, STOPS
from transitplan.schemas.views.demand import PAIR

PREFIX = "zone-"


def zone_stops(zones: pd.DataFrame, stops: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """By the zones' own ids. Those are also their `stop_id`, unless a stop has one of them."""
    ids = zones["zone"]
    taken, prefix = set(stops["stop_id"].map(id_key)), ""
    while (prefix + ids).map(id_key).isin(taken).any():
        prefix += PREFIX
    if prefix:
        notes.append(f"Zones and stops share ids, so zone {ids.iloc[0]} is {prefix}{ids.iloc[0]}, and so on.")
    return STOPS.frame(zones.assign(stop_id=prefix + ids, kind="zone")).set_axis(ids)


def with_zones(
    tables: Tables, zones: pd.DataFrame, settings: Settings, reading: Reading
) -> dict[str, pd.DataFrame]:
    """`stops` and `links`. A zone with no stop within a walk has no link."""
    stops, walk_km = tables["stops"], settings.walking.access_km or 0
    zones = zones.reset_index(drop=True)
    near = stops_within(zones, stops, walk_km)
    if near.empty:
        remedy = "Check that latitude and longitude are not swapped, or allow a longer walk with --walk-km."
        raise InputError(
            Fault(f"no zone has a stop within {walk_km:g} km", remedy, str(reading.source.zones))
        )
    links = near.assign(
        from_stop=zones["stop_id"].to_numpy()[near["place"]],
        to_stop=near["stop_id"],
        km=near["km"].round(3),
        minutes=(near["km"] * settings.walking.minutes_per_km).round(2),
        mode="walk",
    )
    _note_reach(zones["stop_id"], links["from_stop"], tables["demand"], walk_km, reading.notes)
    return {
        "stops": pd.concat([stops, zones], ignore_index=True),
        "links": pd.concat([tables["links"], LINKS.frame(links)], ignore_index=True),
    }


def _note_reach(
    zones: pd.Series, joined: pd.Series, demand: pd.DataFrame, km: float, notes: list[str]
) -> None:
    beyond = zones[~zones.isin(joined)]
    notes.append(
        f"{len(zones) - len(beyond):,} of {len(zones):,} zones have a stop within {km:g} km of the centroid."
    )
    if len(beyond):
        is_cut_off = demand[PAIR].isin(list(beyond)).any(axis=1) & (demand["origin"] != demand["destination"])
        count, total = demand.loc[is_cut_off, "passengers"].sum(), demand["passengers"].sum()
        notes.append(
            f"Zones out of reach ({len(beyond):,}): {listed(beyond)}. Their {count:,.0f} passengers "
            f"({count / total:.1%}) stay in the demand and count as unreachable; the report maps them. "
            "--walk-km allows a longer walk."
        )
