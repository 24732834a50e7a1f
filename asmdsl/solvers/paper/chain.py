"""One run of the paper's annealer, a chunk of steps at a time."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asmdsl.jit import helper, kernel
from asmdsl.model.arrays import Ints
from asmdsl.solvers.paper.energy import Tables, measure, working_space

PATIENCE = 20  # a run stops once its energy has not changed for this many steps a part
_NO_TIER = 1 << 62
_ROUNDING = 1e-12  # equal energies can be summed from different terms
_CURRENT, _MOVED, _SWAPPED, _BEST = range(4)
_STATE = np.dtype(
    [
        ("steps", np.int64),
        ("unchanged", np.int64),
        ("energy", np.float64),
        ("is_feasible", np.int64),
        ("best_tier", np.int64),
        ("best_value", np.float64),
    ]
)


class Chain:
    """A random permutation and what annealing has made of it."""

    def __init__(self, tables: Tables, temperature: float, rng: np.random.Generator) -> None:
        self._size = size = len(tables.times)
        self._tables, self._temperature, self._rng = tables, temperature, rng
        self._orders = np.tile(rng.permutation(size).astype(np.int64), (4, 1))
        self._space = working_space(size)
        self._state = np.array([(0, 0, 0.0, 0, _NO_TIER, 0.0)], dtype=_STATE)
        self.advance(0)

    def advance(self, steps: int) -> None:
        """Take this many steps, or fewer if the run settles."""
        draws = self._rng.random((steps, 3))
        _advance(self._tables, self._temperature, draws, self._orders, self._space, self._state)

    @property
    def steps(self) -> int:
        return int(self._state["steps"][0])

    @property
    def has_settled(self) -> bool:
        return self._size < 2 or bool(self._state["unchanged"][0] >= PATIENCE * self._size)

    @property
    def order(self) -> tuple[int, ...]:
        return tuple(self._orders[_CURRENT].tolist())

    @property
    def energy(self) -> float:
        return float(self._state["energy"][0])

    @property
    def is_feasible(self) -> bool:
        return bool(self._state["is_feasible"][0])

    @property
    def best_rank(self) -> tuple[int, float]:
        return int(self._state["best_tier"][0]), float(self._state["best_value"][0])

    @property
    def best(self) -> tuple[int, ...] | None:
        """The best feasible sequence visited, under the model's objective."""
        return None if self.best_rank[0] == _NO_TIER else tuple(self._orders[_BEST].tolist())


@kernel
def _advance(
    tables: Tables,
    initial_temperature: float,
    draws: NDArray[np.float64],
    orders: Ints,
    space: Ints,
    states: NDArray[Any],
) -> None:
    """A step for each row of `draws`: three uniform numbers, for i, j and the choice."""
    state, size = states[0], orders.shape[1]
    _visit(orders, _CURRENT, measure(tables, orders[_CURRENT], space), state)
    for step in range(len(draws)):
        if state["unchanged"] >= PATIENCE * size:
            return
        state["steps"] += 1
        temperature = initial_temperature / (1 + math.log((state["steps"] + size - 1) // size))
        i = int(draws[step, 0] * size)
        j = int(draws[step, 1] * (size - 1))
        _propose(orders, i, j + (j >= i))
        moved = measure(tables, orders[_MOVED], space)
        swapped = measure(tables, orders[_SWAPPED], space)
        energy = state["energy"]
        least = min(energy, moved[0], swapped[0])
        stay = math.exp((least - energy) / temperature)
        move = math.exp((least - moved[0]) / temperature)
        swap = math.exp((least - swapped[0]) / temperature)
        choice = draws[step, 2] * (stay + move + swap)
        if choice >= stay + move:
            _visit(orders, _SWAPPED, swapped, state)
        elif choice >= stay:
            _visit(orders, _MOVED, moved, state)
        has_changed = abs(state["energy"] - energy) > _ROUNDING * energy
        state["unchanged"] = 0 if has_changed else state["unchanged"] + 1


@helper
def _propose(orders: Ints, i: int, j: int) -> None:
    for place in range(orders.shape[1]):
        orders[_MOVED, place] = orders[_SWAPPED, place] = orders[_CURRENT, place]
    way = 1 if i < j else -1
    for place in range(i, j, way):
        orders[_MOVED, place] = orders[_CURRENT, place + way]
    orders[_MOVED, j] = orders[_SWAPPED, j] = orders[_CURRENT, i]
    orders[_SWAPPED, i] = orders[_CURRENT, j]


@helper
def _visit(orders: Ints, row: int, measured: tuple[float, bool, int, float], state: Any) -> None:
    state["energy"], is_feasible, tier, value = measured
    state["is_feasible"] = is_feasible
    is_best = is_feasible and (
        tier < state["best_tier"] or (tier == state["best_tier"] and value < state["best_value"])
    )
    if is_best:
        state["best_tier"], state["best_value"] = tier, value
    for place in range(orders.shape[1]):
        orders[_CURRENT, place] = orders[row, place]
        if is_best:
            orders[_BEST, place] = orders[row, place]
