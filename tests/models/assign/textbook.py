"""The expanded graph, and the linear programme of Spiess and Florian on it."""

import math
from itertools import pairwise

import networkx as nx
import numpy as np
from scipy.optimize import linprog


def expanded_graph(tables, weights, loads=None):
    """With `loads`, a segment_loads table, the arcs cost what the default crowding makes them cost."""
    stops = tables["stops"]
    zones = set(stops["stop_id"][stops["kind"] == "zone"])
    graph = nx.DiGraph(zones=zones)
    graph.add_nodes_from(stops["stop_id"])
    calls = list(tables["pattern_stops"].itertuples())
    crowds = {} if loads is None else {(row.pattern_id, row.sequence): row for row in loads.itertuples()}
    for line in tables["patterns"].itertuples():
        for start, end in pairwise(call for call in calls if call.pattern_id == line.pattern_id):
            board, ride = _crowding(crowds.get((line.pattern_id, start.sequence)))
            leave, arrive = ("leave", start.Index), ("arrive", end.Index)
            wait = weights["wait_weight"] * weights["wait_factor"] * 60 / line.trips_per_hour
            if start.may_board:
                boarding = weights["boarding_penalty_minutes"] + board
                graph.add_edge(start.stop_id, leave, cost=boarding, wait=wait)
            graph.add_edge(leave, arrive, cost=weights["ride_weight"] * end.run_minutes + ride)
            if end.stop_id not in zones:
                graph.add_edge(arrive, ("leave", end.Index), cost=weights["ride_weight"] * end.dwell_minutes)
            if end.may_alight:
                graph.add_edge(arrive, end.stop_id, cost=weights["alight_minutes"])
    for walk in tables["links"].sort_values("minutes", ascending=False).itertuples():
        graph.add_edge(walk.from_stop, walk.to_stop, cost=weights["walk_weight"] * walk.minutes)
    return graph


def _crowding(row):
    if row is None:
        return 0, 0
    riders, boarders = row.passengers / row.capacity, row.boardings / row.capacity
    return (0.8 * riders + 0.2 * boarders) ** 2, (riders + 0.2 * boarders) ** 2


def graph_towards(graph, destination):
    """No zone but the destination can be entered."""
    towards = graph.copy()
    towards.remove_edges_from(graph.in_edges(graph.graph["zones"] - {destination}))
    return towards


def least_total_cost(tables, graph):
    """Of the passengers who can reach their destination."""
    total = 0
    for destination, rows in tables["demand"].groupby("destination"):
        towards = graph_towards(graph, destination)
        served = rows[[nx.has_path(towards, origin, destination) for origin in rows["origin"]]]
        if len(served):
            total += _programme(towards, destination, served.groupby("origin")["passengers"].sum().to_dict())
    return total


def _programme(graph, destination, setting_out):
    """Minimise c.v + sum of w, with flow conserved, and v x (the wait for the arc alone) <= w of its tail."""
    nodes, arcs = list(graph), list(graph.edges(data=True))
    supply = setting_out | {destination: -math.fsum(setting_out.values())}
    incidence = np.array([[(tail == node) - (head == node) for tail, head, _ in arcs] for node in nodes])
    solution = linprog(
        [arc["cost"] for *_, arc in arcs] + [1] * len(nodes),
        A_ub=np.hstack([np.diag([arc.get("wait", 0) for *_, arc in arcs]), -1.0 * (incidence.T > 0)]),
        b_ub=np.zeros(len(arcs)),
        A_eq=np.hstack([incidence, np.zeros((len(nodes), len(nodes)))]),
        b_eq=[supply.get(node, 0) for node in nodes],
    )
    return solution.fun
