"""Driving the tree kernel towards a target: as ever wider beams, or as one exact search."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asmdsl.jit import SLOWDOWN, Array
from asmdsl.model.arrays import Ints
from asmdsl.solvers.budget import CHUNK, Budget
from asmdsl.solvers.stations.direction import Direction
from asmdsl.solvers.stations.packing import Packing
from asmdsl.solvers.stations.tree import arrays
from asmdsl.solvers.stations.tree.arrays import ROOT, Tree
from asmdsl.solvers.stations.tree.kernel import grow
from asmdsl.solvers.stations.tree.weeding import Weeder

_WORK_A_SECOND = 130_000_000 // SLOWDOWN


@dataclass(frozen=True)
class Style:
    """How loads are ranked and how many are tried. Bonuses are in cycles of idle time."""

    length_bonus: float  # for long tasks, which are the hardest to place later
    tail_bonus: float  # for tasks with much work behind them
    availability_bonus: float
    keep: int
    steps: int
    noise: float

    @classmethod
    def drawn(cls, rng: random.Random) -> Style:
        return cls(
            length_bonus=rng.choice((0.02, 0.05, 0.15, 0.4)),
            tail_bonus=rng.choice((0, 0.02, 0.1)),
            availability_bonus=rng.choice((0, 0.002, 0.01)),
            keep=rng.choice((4, 8, 16)),
            steps=rng.choice((500, 2000)),
            noise=rng.choice((0.02, 0.2)),
        )


def load_kernel() -> None:
    grow(arrays.empty_tree(np.zeros(1, arrays.TASK), np.zeros(0, np.int32), 1, 1, nodes=1), 0)


class Explorer:
    """One line of attack on a balance. It takes up where it left off while the target stands."""

    def __init__(self, direction: Direction, is_exact: bool, memory: int, seed: int) -> None:
        self.direction, self.is_exact = direction, is_exact
        self._most_nodes = memory // arrays.bytes_a_node(direction.balance.size)
        self._rng, self._noise = random.Random(seed), np.random.default_rng(seed)
        self._tree: Tree | None = None
        self._weeder: Weeder | None = None
        self._target: tuple[Packing, int, int] | None = None
        self._ahead: Ints | None = None  # as in a tree, for this target
        self._width = 1.0
        self.refuted = False  # whether the last target is proven out of reach

    @cached_property
    def _task_arrays(self) -> tuple[Array, Array]:
        return arrays.task_arrays(self.direction)

    def search(self, packing: Packing, stations: int, budget: Budget) -> Ints | None:
        """Each task's station, on at most `stations`; or None if `refuted` or out of effort."""
        target = packing, packing.measures[1].limit, stations  # a new measure is worth a new start
        if self._target != target:
            self._target, self._tree, self.refuted = target, None, False
            self._width, self._ahead = max(1.0, self._width / 2), None
        while not budget.is_spent and not self.refuted:
            if self._tree is None:
                self._tree = self._plant(packing, stations, self._most_nodes)
                self._weeder = None
                budget.charge(3e-4 + 4e-7 * packing.balance.size)
            state = self._tree.state[0]
            if self._ahead is not None:
                self._tree.ahead[:-1] = self._ahead
            grow(self._tree, int(min(CHUNK, budget.seconds / 2) * _WORK_A_SECOND) + 1)
            budget.charge(state["work"] / _WORK_A_SECOND + 5e-5)
            if state["goal"]:
                tree, self._tree = self._tree, None
                return self._stations_of(tree, stations)
            if not state["open"] or state["is_full"]:
                self.refuted, self._tree = not state["is_partial"], None
                self._width = min(self._width * 1.6, self._most_nodes)
            elif self.is_exact and packing.has_programme:
                self._weeder = self._weeder or Weeder(self._tree)
                self._weeder.take_turn(budget)
        return None

    def meet(self, other: Explorer) -> None:
        """Learn from a search from the far end how much work the last stations can hold.

        Where it has tried every way to fill some stations, no plan has more work on them than its
        fullest. What they must leave idle, this search can no longer spend.
        """
        tree = other._tree
        if tree is None or other.direction is self.direction or other._target != self._target:
            return
        state, total = tree.state[0], tree.ahead[-1]
        if state["is_partial"] or not other.is_exact:
            return
        done = np.maximum.accumulate(tree.done[: tree.heaps.nonzero()[0][0] + 1]).tolist()
        while len(done) < len(tree.done):
            done.append(min(done[-1] + int(state["capacity"]), total))
        self._ahead = np.minimum(done[::-1], total if self._ahead is None else self._ahead)

    def _plant(self, packing: Packing, stations: int, nodes: int) -> Tree:
        style, direction = Style.drawn(self._rng), self.direction
        width = 1
        if not self.is_exact:
            width = max(1, min(math.ceil(self._width), nodes // (stations * style.keep)))
            nodes = min(nodes, stations * width * style.keep + 1)
        tree = arrays.empty_tree(*self._task_arrays, packing.capacity, stations, nodes)
        state = tree.state
        state["width"], state["is_one_pass"] = width, not self.is_exact
        state["keep"], state["steps"] = style.keep, style.steps
        state["availability_bonus"], state["revisit_penalty"] = style.availability_bonus, 0.01
        for index, measure in enumerate(packing.measures):
            tree.weights[:, index] = [*measure.weights, measure.limit]

        first, last = direction.windows(stations)
        due = np.minimum(last, stations - packing.tails[direction.is_backward])
        tree.tasks["first"], tree.tasks["due"] = first, due
        # A task is due no later than its followers, so this order is topological.
        tree.by_due[:] = np.lexsort((np.array(direction.topological), due))
        share = packing.balance.times / packing.capacity
        urgency = 1 - due / stations + direction.tail_times / max(1, direction.tail_times.max())
        tree.tasks["worth"] = share * (1 + style.length_bonus * share + style.tail_bonus * urgency)
        rank = share + 3 * style.tail_bonus * urgency
        tree.by_rank[:] = np.argsort(-rank * self._noise.lognormal(0, style.noise, len(rank)))
        return tree

    def _stations_of(self, tree: Tree, stations: int) -> Ints:
        balance = self.direction.balance
        station_of = np.zeros(balance.size, dtype=np.int64)
        node = tree.state[0]["goal"]
        while node != ROOT:
            parent = tree.nodes[node]["parent"]
            load = arrays.has_task(tree.sets[node] ^ tree.sets[parent], balance.size)
            station_of[load] = tree.nodes[node]["station"]
            node = parent
        if not self.direction.is_backward:
            return station_of
        return (stations - 1 if balance.has_windows else station_of.max()) - station_of
