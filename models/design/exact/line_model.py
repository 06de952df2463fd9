"""Lines as a mixed-integer programme. Cycles apart from a line are cut off as they appear."""

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from transitplan.models.design.problem import Flags, Floats, Indices, Plan, Problem
from transitplan.models.solver import Program

FLOW_UNITS = 10_000
LEAST_VIOLATION = 0.05


class LineModel:
    """The objective is linear in the built stops and edges; more may be added to `program`."""

    def __init__(self, problem: Problem, stop_gain: Floats, edge_gain: Floats, integer: bool) -> None:
        self.problem, self.program = problem, Program(maximise=True)
        track, add = problem.track, self.program.add_variables
        shape = track.may_pass.shape
        self.runs = add((problem.line_count, len(edge_gain)), upper=1, integer=integer)
        self.calls = add(shape, upper=1, integer=integer)
        self.starts = add(shape, upper=track.may_start, integer=integer)
        self.ends = add(shape, upper=track.may_end, integer=integer)
        self.built_stops = add(len(stop_gain), lower=problem.limits.required, upper=1, cost=stop_gain)
        self.built_edges = add(len(edge_gain), upper=1, cost=edge_gain)
        for line in range(problem.line_count):
            self._form_path(line)
        self._build_what_is_used(self.built_stops, self.calls)
        self._build_what_is_used(self.built_edges, self.runs)
        self._join_built_stops()
        if not problem.limits.share_edges:
            self._keep_lines_apart()

    def keep_budget(self) -> None:
        limits = self.problem.limits
        terms = (0, self.built_stops, limits.stop_cost), (0, self.built_edges, limits.edge_cost)
        self.program.add_rows(1, *terms, upper=limits.budget)

    def forbid_cycles(self, cycles: list[Flags]) -> None:
        """Within a set of stops, a line has fewer edges than stops."""
        tails, heads = self.problem.edge_ends
        for inside in cycles:
            rows = np.arange(inside.sum())
            for runs, calls in zip(self.runs, self.calls, strict=True):
                self.program.add_rows(
                    len(rows),
                    (rows[:, None], runs[inside[tails] & inside[heads]], 1),
                    (rows[:, None], calls[inside], np.eye(len(rows)) - 1),
                    upper=0,
                )

    def cycles(self, values: Floats) -> list[Flags]:
        """Sets of stops that a line, whole or fractional, serves more than it connects to its ends."""
        found = {
            inside.tobytes(): inside
            for line in range(len(self.runs))
            for inside in self._cut_off(line, values)
        }
        return list(found.values())

    def values_of(self, plan: Plan) -> Floats:
        values = np.full(self.program.variable_count, np.nan)
        for line, path in enumerate(plan):
            edges = self.problem.track.edge[path[:-1], path[1:]]
            chosen = (self.runs, edges), (self.calls, path), (self.starts, path[0]), (self.ends, path[-1])
            for variables, indices in chosen:
                values[variables[line]] = 0
                values[variables[line, indices]] = 1
        return values

    def plan_of(self, values: Floats) -> Plan:
        """The lines of a whole solution, without its cycles."""
        return [
            nx.shortest_path(
                nx.Graph(self.problem.edge_ends.T[values[runs] > 0.5].tolist()),
                int(values[starts].argmax()),
                int(values[ends].argmax()),
            )
            for runs, starts, ends in zip(self.runs, self.starts, self.ends, strict=True)
        ]

    def _form_path(self, line: int) -> None:
        add, edge_ends = self.program.add_rows, self.problem.edge_ends
        stops, edges = np.arange(self.problem.stop_count), np.arange(edge_ends.shape[1])
        runs, calls = self.runs[line], self.calls[line]
        termini = (stops, self.starts[line], 1), (stops, self.ends[line], 1)
        self.program.add_row(self.starts[line], lower=1, upper=1)
        self.program.add_row(self.ends[line], lower=1, upper=1)
        add(len(stops), (edge_ends, runs, 1), *termini, (stops, calls, -2), lower=0, upper=0)
        passing = self.problem.track.may_pass[line]
        add(len(stops), *termini, (stops, calls, -1), lower=np.where(passing, -1, 0), upper=0)
        for end in edge_ends:
            add(len(edges), (edges, runs, 1), (edges, calls[end], -1), upper=0)

    def _build_what_is_used(self, built: Indices, used: Indices) -> None:
        rows = np.arange(len(built))
        self.program.add_rows(len(rows), (rows, built, 1), (rows, used, -1), upper=0)
        for by_line in used:
            self.program.add_rows(len(rows), (rows, built, 1), (rows, by_line, -1), lower=0)

    def _keep_lines_apart(self) -> None:
        edges = np.arange(len(self.built_edges))
        self.program.add_rows(len(edges), (edges, self.runs, 1), (edges, self.built_edges, -1), upper=0)

    def _join_built_stops(self) -> None:
        """Implied for whole lines, but without it fractions of lines would share the cost of a link."""
        stops = np.arange(self.problem.stop_count)
        self.program.add_rows(
            len(stops),
            (self.problem.edge_ends, self.built_edges, 1),
            (stops, self.starts, 1),
            (stops, self.ends, 1),
            (stops, self.built_stops, -2),
            lower=0,
        )

    def _cut_off(self, line: int, values: Floats) -> list[Flags]:
        count, calls = self.problem.stop_count, values[self.calls[line]]
        capacity = np.zeros((count + 1, count + 1))
        capacity[tuple(self.problem.edge_ends)] = values[self.runs[line]]
        capacity[:count, count] = values[self.starts[line]] + values[self.ends[line]]
        graph = sparse.csr_array(((capacity + capacity.T) * FLOW_UNITS).round().astype(np.int32))
        found: list[Flags] = []
        for stop in np.argsort(-calls)[: np.count_nonzero(calls > LEAST_VIOLATION)]:
            if any(inside[stop] for inside in found):
                continue
            flow = csgraph.maximum_flow(graph, stop, count)
            if flow.flow_value < (2 * calls[stop] - LEAST_VIOLATION) * FLOW_UNITS:
                reached = csgraph.breadth_first_order(graph - flow.flow > 0, stop, return_predecessors=False)
                found.append(np.isin(np.arange(count), reached))
        return found
