"""What no set of routes can beat, and the rules that none can keep."""

import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra, minimum_spanning_tree

from transitplan.models.lines.network import TOLERANCE
from transitplan.models.lines.routes.problem import Problem, link_graph
from transitplan.schemas.errors import InfeasibleError


def lower_bound(problem: Problem) -> float:
    """Everybody takes a shortest path, and changes only where no route is long enough or left for them."""
    passengers, hops = problem.passengers, problem.most_stops - 1
    if not passengers.any():
        return 0.0
    graph, travel = link_graph(problem.minutes), passengers > 0
    changes = np.ceil(dijkstra(graph, unweighted=True) / hops) - 1
    minutes = passengers[travel] @ (dijkstra(graph) + problem.penalty * changes)[travel]
    may_be_direct = np.sort(np.triu((passengers + passengers.T) * (changes == 0)), axis=None)[::-1]
    direct_pairs = problem.route_count * problem.most_stops * hops // 2
    return float(minutes + problem.penalty * may_be_direct[direct_pairs:].sum()) / passengers.sum()


def require_possible(problem: Problem) -> None:
    mean = (problem.minutes + problem.minutes.T) / 2
    graph, hops = link_graph(mean), problem.most_stops - 1
    sizes = np.bincount(connected_components(graph)[1])
    if sizes.min() < problem.fewest_stops:
        raise InfeasibleError(
            f"No routes exist: the links join only {sizes.min()} stops in one part of the network, but a "
            f"route has at least {problem.fewest_stops}. Lower the fewest of lines.stops."
        )
    if problem.route_count < (needed := int(np.ceil((sizes - 1) / hops).sum())):
        raise InfeasibleError(
            f"No routes exist: joining {sizes.sum()} stops with at most {problem.most_stops} on a route "
            f"takes at least {needed} routes. Raise lines.count or the most of lines.stops."
        )
    if problem.may_end.sum() < 2:
        raise InfeasibleError("No routes exist: they need two stops of kind terminal or turn to end at.")
    shortest_route = np.sort(mean[np.triu_indices(len(mean))])[: problem.fewest_stops - 1].sum()
    least = max(minimum_spanning_tree(graph).sum(), problem.route_count * shortest_route)
    if least > problem.most_route_minutes * (1 + TOLERANCE) + TOLERANCE:
        raise InfeasibleError(
            f"No routes exist: together they take at least {least:,.6g} minutes. "
            f"Raise lines.max_route_minutes ({problem.most_route_minutes:,g})."
        )
