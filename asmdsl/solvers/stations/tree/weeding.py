"""Closing the nodes near the root whose remaining tasks do not pack, and all below them."""

from __future__ import annotations

import math

import numpy as np

from asmdsl.jit import SLOWDOWN
from asmdsl.solvers.budget import Budget
from asmdsl.solvers.stations.patterns import pattern_measure
from asmdsl.solvers.stations.tree.arrays import ROOT, Tree, has_task

_MOST_CELLS = 20_000 // SLOWDOWN  # of a knapsack table
_PROGRAMMES_A_CHUNK, _NODES_A_PROGRAMME = 6, 8  # many nodes have the same times left
_NODES_A_CHUNK = 30_000  # to look through so many costs a small part of a chunk
_PATIENCE = 400  # programmes, after which it has closed some node or never will


class Weeder:
    """A linear programme costs as much as hundreds of nodes, so the lowest levels get them."""

    def __init__(self, tree: Tree) -> None:
        self._tree, self._chunks = tree, 0
        self._is_tested, self._is_closed = np.zeros((2, len(tree.nodes)), dtype=np.bool_)
        self._needs: dict[bytes, int] = {}  # stations, by the sorted times that remain
        self._is_useless = False

    def take_turn(self, budget: Budget) -> None:
        """After each chunk of the search."""
        count, self._chunks = int(self._tree.state[0]["nodes"]), self._chunks + 1
        if self._is_useless or self._chunks * _NODES_A_CHUNK < count:
            return
        nodes, is_closed = self._tree.nodes[:count], self._is_closed[:count]
        programmes, self._chunks = _PROGRAMMES_A_CHUNK * self._chunks, 0
        self._close_below(count)
        untested = ROOT + np.flatnonzero(~(self._is_tested[:count] | is_closed)[ROOT:])
        lowest = untested[nodes["level"][untested].argsort(kind="stable")]
        enough = len(self._needs) + programmes
        for node in lowest[: programmes * _NODES_A_PROGRAMME]:
            if self._is_useless or len(self._needs) == enough or budget.is_spent:
                break
            self._is_tested[node], is_closed[node] = True, self._is_hopeless(node, budget)
        budget.charge(5e-8 * count)
        self._is_useless |= len(self._needs) > _PATIENCE and not is_closed.any()

    def _is_hopeless(self, node: int, budget: Budget) -> bool:
        tree, state = self._tree, self._tree.state[0]
        times = np.sort(tree.tasks["time"][~has_task(tree.sets[node], len(tree.tasks))])
        if (key := times.tobytes()) not in self._needs:
            measure = pattern_measure(times, int(state["capacity"]), budget.control, _MOST_CELLS)
            self._needs[key] = math.ceil(measure.stations) if measure else 0
            self._is_useless = measure is None and node == ROOT
            budget.charge(7e-4)
        return bool(tree.nodes[node]["level"] + self._needs[key] > state["stations"])

    def _close_below(self, count: int) -> None:
        nodes, is_closed = self._tree.nodes[:count], self._is_closed[:count]
        if is_closed.any():
            above = nodes["parent"].copy()
            while above.any():  # each round doubles the reach
                is_closed |= is_closed[above]
                above = above[above]
            nodes["visits"][is_closed] = -1
