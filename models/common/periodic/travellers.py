"""The passengers who are scored and the walks that they can make, as the kernels read them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.connections import Ways
from transitplan.models.common.periodic.labels import BLOCK, NEVER, Pairs
from transitplan.models.common.periodic.sampling import with_fewer_pairs, with_fewer_places
from transitplan.models.common.periodic.service import Ticks
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.changes import change_times
from transitplan.schemas.views.demand import PAIR
from transitplan.schemas.views.walks import walks
from transitplan.schemas.views.window import cap_minutes, window_demand

MOST_PAIRS = 10_000
# Labelling takes time in proportion to places times events.
LABELS, FEWEST_PLACES, MOST_PLACES = 12_000_000, 256, 1024
# With fewer pairs than this, each is taken several times at other moments, so that none goes unseen.
ENOUGH_PAIRS = 2000
# With this many, every tick of an hour is looked at equally often.
PHASES = 75
# Of the score's cap. Counting a little beyond it tells a poor journey from none.
LONGEST_JOURNEY = 1.5


class End(NamedTuple):
    """The origins or the destinations."""

    place: Array  # of each pair
    on_foot: Array  # a row for each block of places, with a vector for each stop
    changes: Ways  # from each stop towards this end


@dataclass(frozen=True)
class Travellers:
    stop_ids: pd.Index
    ticks: Ticks
    walks: pd.DataFrame  # `tail`, `head`, `minutes`, `at_ends`, `for_change`; every stop leads to itself
    pairs: Pairs
    pair_stops: Array  # each pair's origin and destination
    origins: End
    destinations: End
    access: Ways  # from each stop to the origins that can walk to it
    penalty: int

    @property
    def count(self) -> float:
        return float(self.pairs.passengers.sum())

    def without_cap(self) -> "Travellers":
        """Only those who have no journey at all then count as capped."""
        return replace(self, pairs=self.pairs._replace(cap=int(self.pairs.cap * LONGEST_JOURNEY) - 1))


def read_travellers(tables: Tables, settings: Settings, ticks: Ticks, events: int) -> Travellers:
    """`events` is about how many calls the services will make in a period."""
    ids, ways = pd.Index(tables["stops"]["stop_id"]), _walks(tables, settings)
    pairs = _demand(
        tables, settings, ways, int(np.clip(LABELS // max(events, 1), FEWEST_PLACES, MOST_PLACES))
    )
    at_ends, changes = ways[ways["at_ends"]], _changes(tables, settings, ways)
    origins, access = _end(pairs["origin"], _reversed(at_ends), _reversed(changes), ticks, len(ids))
    destinations, _ = _end(pairs["destination"], at_ends, changes, ticks, len(ids))
    cap = min(int(ticks.down(cap_minutes(tables, settings))), int(NEVER / LONGEST_JOURNEY))
    direct = pairs.merge(at_ends, how="left", left_on=PAIR, right_on=["tail", "head"])["minutes"]
    longest = np.fmin(direct.to_numpy() * ticks.per_minute, cap * LONGEST_JOURNEY)
    moments = (np.arange(BLOCK) + np.arange(PHASES)[:, None] / PHASES) * ticks.period / BLOCK
    scored = Pairs(
        origin=origins.place,
        destination=destinations.place,
        passengers=np.array(pairs["passengers"], np.float64),
        longest=longest.round().astype(np.int32),
        phase=np.array(pairs["phase"] * BLOCK, np.int32),
        moments=moments.astype(np.uint16).ravel(),
        first_of_block=np.searchsorted(destinations.place, BLOCK * np.arange(len(destinations.on_foot) + 1)),
        cap=cap,
    )
    penalty = int(ticks.up(settings.route.transfer_penalty_minutes))
    return Travellers(
        ids, ticks, ways, scored, pairs[PAIR].to_numpy(), origins, destinations, access, penalty
    )


def by_stop(ways: pd.DataFrame, ticks: Ticks, stops: int) -> Ways:
    """From `tail` to `head`, shortest first."""
    ways = ways.sort_values(["tail", "minutes"])
    first = np.searchsorted(ways["tail"], np.arange(stops + 1)).astype(np.int32)
    return Ways(first, np.array(ways["head"], np.int32), np.minimum(ticks.up(ways["minutes"]), NEVER))


def _walks(tables: Tables, settings: Settings) -> pd.DataFrame:
    ids, found = pd.Index(tables["stops"]["stop_id"]), walks(tables, settings)
    found = found.assign(tail=ids.get_indexer(found["from_stop"]), head=ids.get_indexer(found["to_stop"]))
    here, is_stop = np.arange(len(ids)), (tables["stops"]["kind"] != "zone").to_numpy()
    stay = pd.DataFrame({"tail": here, "head": here, "minutes": 0.0, "at_ends": True, "for_change": is_stop})
    return pd.concat([found[stay.columns], stay], ignore_index=True).astype(stay.dtypes)


def _changes(tables: Tables, settings: Settings, ways: pd.DataFrame) -> pd.DataFrame:
    """Of the rules for changes, only those for all routes: the search knows stops, not who calls there."""
    ids = pd.Index(tables["stops"]["stop_id"])
    anybody = pd.DataFrame({"stop": ids, "route": None, "trip": None}).astype("str")
    on_foot = ways[ways["for_change"]].assign(
        from_stop=lambda w: ids[w["tail"]], to_stop=lambda w: ids[w["head"]]
    )
    changes = change_times(anybody, anybody, on_foot, tables, settings)
    return changes.rename(columns={"from_row": "tail", "to_row": "head"})


def _demand(tables: Tables, settings: Settings, ways: pd.DataFrame, most_places: int) -> pd.DataFrame:
    ids, random = pd.Index(tables["stops"]["stop_id"]), np.random.default_rng(settings.search.seed)
    pairs = window_demand(tables, settings)
    pairs = pairs.assign(**{end: ids.get_indexer(pairs[end]) for end in PAIR})[[*PAIR, "passengers"]]
    is_stop = (tables["stops"]["kind"] != "zone").to_numpy()
    between_stops = ways[ways["at_ends"] & is_stop[ways["tail"]] & is_stop[ways["head"]]]
    pairs = with_fewer_pairs(with_fewer_places(pairs, between_stops, most_places), MOST_PAIRS, random)
    copies = next(n for n in (1, 3, 5, 15, 25, PHASES) if n * len(pairs) >= ENOUGH_PAIRS or n == PHASES)
    phases = random.integers(PHASES, size=(len(pairs), 1)) + np.arange(copies) * (PHASES // copies)
    pairs = pairs.iloc[np.arange(len(pairs)).repeat(copies)]
    pairs = pairs.assign(passengers=pairs["passengers"] / copies, phase=phases.ravel() % PHASES)
    return pairs.sort_values(["destination", "origin"], ignore_index=True)


def _end(
    stop: pd.Series, to_it: pd.DataFrame, changes: pd.DataFrame, ticks: Ticks, stops: int
) -> tuple[End, Ways]:
    place, places = pd.factorize(stop, sort=True)
    to_it = to_it.assign(head=places.get_indexer(to_it["head"])).query("head >= 0")
    ways = by_stop(to_it, ticks, stops)
    on_foot = np.full((-(-len(places) // BLOCK), stops * BLOCK), NEVER, np.uint16)
    tail = np.arange(stops).repeat(np.diff(ways.first))
    on_foot[ways.place // BLOCK, tail * BLOCK + ways.place % BLOCK] = ways.ticks
    return End(place.astype(np.int32), on_foot, by_stop(changes, ticks, stops)), ways


def _reversed(ways: pd.DataFrame) -> pd.DataFrame:
    return ways.rename(columns={"tail": "head", "head": "tail"})
