"""The one definition of which changes can be made, and how long they take at least."""

import pandas as pd

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.trips import CHANGE_RULES
from transitplan.schemas.views.network import ENDS

SIDES = ("from", "to")
# As in GTFS, a rule for one trip comes before one for two routes.
PRECEDENCE = {"route": 1, "trip": 3}


def change_times(
    arrivals: pd.DataFrame, departures: pd.DataFrame, walks: pd.DataFrame, tables: Tables, settings: Settings
) -> pd.DataFrame:
    """`from_row`, `to_row`, `minutes`: each change from a row of `arrivals` to a row of `departures`.

    Both have `stop`, `route` and `trip`; a blank matches only the rules that leave it open. `walks` are
    those that may serve for a change. Nobody changes at a zone.
    """
    stops, rules = tables["stops"], tables.get("change_rules", CHANGE_RULES.frame())
    places = stops.loc[stops["kind"] != "zone", "stop_id"]
    usual = pd.concat([pd.DataFrame({"from_stop": places, "to_stop": places, "minutes": 0.0}), walks])
    usual = usual[ENDS].assign(minutes=usual["minutes"].clip(lower=settings.route.min_transfer_minutes))
    ways = pd.concat([usual, rules[ENDS]]).drop_duplicates(ENDS)
    changes = ways[ways["from_stop"].isin(places) & ways["to_stop"].isin(places)]
    for side, calls in zip(SIDES, (arrivals, departures), strict=True):
        rows = calls[["stop", *PRECEDENCE]].assign(row=range(len(calls)))
        changes = changes.merge(rows.add_prefix(f"{side}_"))
    ruled = _ruling(changes, rules).reindex(changes.index)
    minutes = ruled["minutes"].fillna(changes["minutes"]).mask(ruled["possible"].eq(False))
    return changes[["from_row", "to_row"]].assign(minutes=minutes).dropna().reset_index(drop=True)


def as_rules_see(calls: pd.DataFrame, side: str, tables: Tables) -> pd.DataFrame:
    """`stop`, `route` and `trip`, with those left blank that no rule names on this side of a change there."""
    rules = tables.get("change_rules", CHANGE_RULES.frame())
    for kind in PRECEDENCE:
        named = pd.MultiIndex.from_frame(rules[[f"{side}_stop", f"{side}_{kind}"]].dropna())
        is_named = len(named) > 0 and pd.MultiIndex.from_frame(calls[["stop", kind]]).isin(named)
        calls = calls.assign(**{kind: calls[kind].where(pd.Series(is_named, calls.index)).astype("str")})
    return calls


def _ruling(changes: pd.DataFrame, rules: pd.DataFrame) -> pd.DataFrame:
    """For each change that has one, the most specific rule; of two such, the stricter."""
    weights = pd.Series({f"{side}_{kind}": weight for side in SIDES for kind, weight in PRECEDENCE.items()})
    given = rules[weights.index].notna()
    rules, changes = rules.assign(rank=given @ weights), changes.drop(columns="minutes").reset_index()
    matches = [rules.iloc[:0].assign(index=0)]
    for names, alike in rules.groupby([given[name] for name in given]):
        key = [*ENDS, *weights.index[list(names)]]
        matches.append(changes[["index", *key]].dropna().merge(alike, on=key))
    ranked = pd.concat(matches).sort_values(["rank", "possible", "minutes"], ascending=[False, True, False])
    return ranked.drop_duplicates("index").set_index("index")[["minutes", "possible"]]
