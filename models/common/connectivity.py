"""Whether a scenario's network is in one piece."""

import networkx as nx

from transitplan.schemas.errors import Fault
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.demand import travelling

STOPS_NAMED = 5


def disconnection_faults(scenario: Scenario, settings: Settings) -> list[Fault]:
    """A fault for each part that is cut off from the largest while people want to cross.

    Given lines are exempt: what they leave unreachable is a result, and is counted.
    """
    tables = scenario.tables
    lines_are_given = "lines" in tables and not settings.lines.replan
    if lines_are_given or settings.demand.allow_disconnected:
        return []
    stops, links = tables["stops"], tables["links"]
    graph = nx.Graph(zip(links["from_stop"], links["to_stop"], strict=True))
    graph.add_nodes_from(stops["stop_id"])
    demand, faults = travelling(tables["demand"], settings), []
    for part in sorted(nx.connected_components(graph), key=len, reverse=True)[1:]:
        crossing = demand.loc[demand["origin"].isin(part) != demand["destination"].isin(part), "passengers"]
        if crossing.empty:
            continue
        members = stops.loc[stops["stop_id"].isin(part), "stop_id"]
        named = ", ".join(map(repr, members[:STOPS_NAMED])) + (", ..." if len(part) > STOPS_NAMED else "")
        problem = (
            f"the network is disconnected: no link joins {named} to the other stops, "
            f"but {crossing.sum():,.0f} passengers travel between them"
        )
        remedy = (
            f"Add the missing link to {scenario.files.get('links', 'links')}, "
            "or set demand.allow_disconnected to true to count them as unreachable."
        )
        faults.append(Fault(problem, remedy, scenario.files.get("stops"), int(members.index[0]), "stop_id"))
    return faults
