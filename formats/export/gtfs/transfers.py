"""transfers.txt: staying seated, the rules for changes, and the walks that a map would not show."""

import pandas as pd

from transitplan.formats.gtfs.geometry import km_between
from transitplan.formats.gtfs.service.rules import NO_TRANSFER
from transitplan.formats.gtfs.service.seated import STAY_SEATED
from transitplan.schemas.plan import Plan
from transitplan.schemas.tables.trips import CHANGE_RULES
from transitplan.schemas.views.network import ENDS, directed_links
from transitplan.schemas.views.trips import runs_as_today

RECOMMENDED, WITH_LEAST_TIME = 0, 2
KEY = [*ENDS, "from_route", "to_route", "from_trip", "to_trip"]
ROUNDING_MINUTES = 0.11


def transfers(trips: pd.DataFrame, served: pd.Index, plan: Plan) -> pd.DataFrame:
    rows = pd.concat([_seated(trips), _rules(trips, plan), _walks(plan)]).reindex(
        columns=[*KEY, "type", "minutes"]
    )
    rows = rows[rows[ENDS].isin(list(served)).all(axis=1)].drop_duplicates(KEY)
    ids = rows[KEY].add_suffix("_id")
    seconds = (rows["minutes"].astype(float) * 60).round().astype("Int64")
    return ids.assign(transfer_type=rows["type"].astype(int), min_transfer_time=seconds)


def _seated(trips: pd.DataFrame) -> pd.DataFrame:
    going_on = trips.dropna(subset="continues_as")
    return pd.DataFrame(
        {
            "from_stop": going_on["last_stop"].to_numpy(),
            "to_stop": trips.loc[going_on["continues_as"], "first_stop"].to_numpy(),
            "from_trip": going_on.index,
            "to_trip": going_on["continues_as"].to_numpy(),
            "type": STAY_SEATED,
        }
    )


def _rules(trips: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """Those for routes that still run. A rule for a trip is for one of today's."""
    rules = plan.tables.get("change_rules", CHANGE_RULES.frame())
    todays = trips.index if runs_as_today(plan.tables, plan.settings) else []
    for kind, known in (("route", trips["route_id"].unique()), ("trip", todays)):
        named = rules[[f"from_{kind}", f"to_{kind}"]]
        rules = rules[(named.isna() | named.isin(list(known))).all(axis=1)]
    types = rules["minutes"].notna().map({True: WITH_LEAST_TIME, False: RECOMMENDED})
    return rules.assign(
        type=types.where(rules["possible"], NO_TRANSFER), minutes=rules["minutes"].where(rules["possible"])
    )


def _walks(plan: Plan) -> pd.DataFrame:
    """A journey planner finds the plain walk to a stop nearby for itself."""
    walks, walking = directed_links(plan.tables["links"], "walk"), plan.settings.walking
    km = km_between(plan.tables["stops"].set_index("stop_id"), walks["from_stop"], walks["to_stop"])
    plain = (walks["minutes"] - km * walking.minutes_per_km).abs() <= ROUNDING_MINUTES
    nearby = km <= walking.change_km if walking.change_km else False
    return walks[~(plain & nearby)].assign(type=WITH_LEAST_TIME)
