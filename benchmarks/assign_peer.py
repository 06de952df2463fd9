"""The same uncrowded assignment in AequilibraE."""

import numpy as np
import pandas as pd
from aequilibrae.paths.public_transport import HyperpathGenerating

from transitplan.models.assign.problem import Problem


class Peer:
    """Its graph has a node for each stop and call, and a second one for setting out from each zone."""

    def __init__(self, problem: Problem) -> None:
        is_zone = problem.network.is_zone
        self._problem = problem
        self._leaving = np.where(is_zone, len(is_zone) + is_zone.cumsum() - 1, np.arange(len(is_zone)))
        self._on_board = len(is_zone) + is_zone.sum() + np.arange(len(problem.calls))
        self._origins = self._leaving[problem.demand.origin]
        self._destinations = np.empty_like(self._origins)
        pairs_to = problem.demand.pairs_to
        self._destinations[pairs_to.members] = np.repeat(np.arange(len(is_zone)), np.diff(pairs_to.start))
        self._plain = self._model(skims=None)

    def assign(self, threads: int) -> None:
        self._plain.assign(
            self._origins, self._destinations, self._problem.demand.passengers, threads=threads
        )

    def total_minutes(self) -> float:
        """From a pass of its own, since skimming would slow the timed ones."""
        model, passengers = self._model(skims=["trav_time"]), self._problem.demand.passengers
        model.assign(self._origins, self._destinations, passengers)
        rows = np.unique(self._origins, return_inverse=True)[1]
        columns = np.unique(self._destinations, return_inverse=True)[1]
        return float(model.skim_matrix.matrices[rows, columns, 0] @ passengers)

    def _model(self, skims: list[str] | None) -> HyperpathGenerating:
        return HyperpathGenerating(
            self._arcs(),
            skim_cols=skims,
            o_vert_ids=np.unique(self._origins),
            d_vert_ids=np.unique(self._destinations),
            nodes_to_indices=np.arange(self._on_board[-1] + 1),
        )

    def _arcs(self) -> pd.DataFrame:
        """For a scenario without dwell times, alighting times or weights."""
        network, on_board = self._problem.network, self._on_board
        arrives = np.flatnonzero(~network.is_first)
        departs, at = arrives - 1, network.call_stop
        minutes = self._problem.calls["run_minutes"].to_numpy()
        kinds = (
            (
                self._leaving[at[departs]],
                on_board[departs],
                0.0,
                network.frequency[departs] / network.wait_factor,
            ),
            (on_board[departs], on_board[arrives], minutes[arrives], np.inf),
            (on_board[arrives], at[arrives], 0.0, np.inf),
            (self._leaving[network.walk_from], network.walk_to, network.walk_minutes, np.inf),
        )
        columns = ("tail", "head", "trav_time", "freq")
        return pd.concat(
            [pd.DataFrame(dict(zip(columns, kind, strict=True))) for kind in kinds], ignore_index=True
        )
