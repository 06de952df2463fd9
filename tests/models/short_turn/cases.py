"""Small lines, a letter for each stop. A capital marks a turning point."""

from itertools import pairwise

from transitplan.models.short_turn.inputs.corridor import build_line
from transitplan.models.short_turn.inputs.periodic import with_periodic_trips
from transitplan.models.short_turn.inputs.scope import find_scope
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.tables import TABLES

OPENS = 420


def lone_line(stops, demand, minutes=2, capacity=100, window=20, **rules):
    """Tables and settings. `demand` maps two letters to the passengers in the window."""
    content = {
        "stops": [{"stop_id": stop, "kind": "turn" if stop.isupper() else "stop"} for stop in stops],
        "links": [{"from_stop": a, "to_stop": b, "minutes": minutes} for a, b in pairwise(stops)],
        "demand": [
            {"origin": a, "destination": b, "passengers": count, "start": OPENS, "end": OPENS + window}
            for (a, b), count in demand.items()
        ],
    }
    rules = {"start": "07:00", "end": f"07:{window:02d}", "fleet": 2, "dwell_minutes": (1, 2)} | rules
    changes = {"short_turn": rules, "vehicle.capacity": capacity, "search.threads": 1}
    return {name: TABLES[name].frame(rows) for name, rows in content.items()}, changed(Settings(), changes)


def changed(settings, changes):
    return override(settings, changes, "test")


def lines_of(tables, settings):
    return [build_line(*each) for each in find_scope(with_periodic_trips(tables, settings), settings).tasks]


def line_of(tables, settings):
    return lines_of(tables, settings)[0]


def service_stops(*services):
    """From texts such as `A0 b2-3 c~5 D7`: stops with minutes after 07:00, `~` where one is skipped."""
    rows = []
    for number, service in enumerate(services, start=1):
        for sequence, call in enumerate(service.split(), start=1):
            times = [OPENS + float(time) for time in call[1:].lstrip("~").split("-")]
            rows.append(
                {
                    "service_id": f"s{number}",
                    "sequence": sequence,
                    "stop_id": call[0],
                    "arrival": times[0],
                    "departure": times[-1],
                    "skipped": "~" in call,
                }
            )
    table = TABLES["service_stops"].frame(rows)
    return table.set_axis(table.index + 2)
