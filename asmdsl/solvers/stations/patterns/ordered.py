"""A measure that respects precedence: two tasks share a station only with all between them."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from asmdsl.jit import SLOWDOWN, Array, loading
from asmdsl.model.arrays import Ints
from asmdsl.solvers.budget import Budget
from asmdsl.solvers.stations.direction import Direction
from asmdsl.solvers.stations.measures import Measure

_SCALE = _MOST_TICKS = 1 << 24  # so that floats order the weights a tick exactly
_MOST_TASKS_A_STATION = 4  # on average; with more, some load nearly always fills a station
_MOST_ROUNDS, _MOST_STEPS = 40, 30_000_000 // SLOWDOWN
_FIRST_PARTNERS = 5


def ordered_measure(
    direction: Direction, capacity: int, above: int, budget: Budget
) -> Measure | None:
    """The dual of the linear programme over such loads. None unless it shows over `above` stations.

    Floating point only proposes the weights. An exact search in whole numbers gives their limit.
    """
    times, size = direction.balance.times, direction.balance.size
    has_small_loads = size * capacity <= _MOST_TASKS_A_STATION * int(times.sum())
    if (
        not (has_small_loads and times.max() <= capacity < _MOST_TICKS)
        or direction.followers is None
    ):
        return None
    with loading(budget.control):
        from asmdsl.solvers.stations.patterns.pricing import heaviest_loads

        deepest = int((np.sort(times[times > 0]).cumsum() <= capacity).sum()) + 2
        stack, frames = np.zeros((deepest, size), np.int64), np.zeros((5, deepest), np.int64)
        loads, nothing = np.zeros((size, deepest), np.int64), np.zeros((1, 1), np.bool_)
        heaviest_loads(times, times, nothing, times[:0], stack, frames, loads, 0, 0, 0)
        programme = _Covering(size)
    follows = direction.followers.astype(np.float64)
    between = (follows * times) @ follows
    may_share = times[:, None] + times + between + between.T <= capacity
    programme.add(_first_loads(times, may_share))
    best = None
    for _ in range(_MOST_ROUNDS):
        if budget.is_spent or (prices := programme.prices()) is None:
            break
        weights = (prices.clip(0, 1) * (times > 0) * _SCALE).astype(np.int64)
        if weights.sum() <= above * _SCALE:  # further loads can only lower the programme's value
            break
        order = np.argsort(-weights / times.clip(min=1), kind="stable")[: np.count_nonzero(weights)]
        limit = heaviest_loads(
            times, weights, may_share, order, stack, frames, loads, capacity, _SCALE, _MOST_STEPS
        )
        budget.charge(2e-3 + 3e-5 * size)
        if limit < 0:
            break
        if (measure := Measure(weights, limit)).stations > above:
            best, above = measure, math.ceil(measure.stations)
        if limit == _SCALE:
            break
        programme.add(
            load[: load.index(-1)] for load in loads[: len(order)].tolist() if load[0] >= 0
        )
    return best


def _first_loads(times: Ints, may_share: Array) -> Iterable[list[int]]:
    """Each task alone, and with the longest that it can share with."""
    longest_first = np.argsort(-times, kind="stable")
    for task in range(len(times)):
        yield [task]
        partners = longest_first[may_share[task, longest_first]][:_FIRST_PARTNERS]
        yield from ([task, other] for other in partners.tolist())


class _Covering:
    """The fewest loads, in fractions, that hold each task."""

    def __init__(self, size: int) -> None:
        from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.SetSolverSpecificParametersAsString(
            "use_preprocessing:false max_number_of_iterations:10000"
        )
        self._rows = [self._solver.Constraint(1, math.inf) for _ in range(size)]

    def add(self, loads: Iterable[list[int]]) -> None:
        for load in loads:
            used = self._solver.NumVar(0, math.inf, "")
            self._solver.Objective().SetCoefficient(used, 1)
            for task in load:
                self._rows[task].SetCoefficient(used, 1)

    def prices(self) -> Array | None:
        if self._solver.Solve() != self._solver.OPTIMAL:
            return None
        return np.array([row.dual_value() for row in self._rows])
