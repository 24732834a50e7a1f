"""One annealing run, shared among threads by cutting the line into stretches.

Tasks on different stretches cannot get in each other's way, so every core works on the same plan.
The cuts move from round to round.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from asmdsl.jit import SLOWDOWN, chance
from asmdsl.jit.records import Links
from asmdsl.model.arrays import Ints
from asmdsl.solvers.budget import CHUNK, Budget
from asmdsl.solvers.stations.assignments import kernel
from asmdsl.solvers.stations.assignments.kernel import NOBODY, Stretch
from asmdsl.solvers.stations.packing import Packing

_MOVES_A_SECOND = 22_000_000 // SLOWDOWN
_HOT, _COLD = 0.02, 0.003
_HEAT_IF_COARSE = 0.6  # the measure takes its share of each difference in time
# Of a task's bulk. A plan near the bound wastes little of the strongest measure.
_MEASURE_SHARE = 0.4
_STATIONS_AN_EMPTY_ONE = 60
_SHORTEST_STRETCH = 30


class AssignmentAnnealer:
    """For a balance without windows: it renumbers stations freely."""

    def __init__(self, packing: Packing, start: Ints, seed: int) -> None:
        balance, capacity = packing.balance, packing.capacity
        self._capacity, self._rng = capacity, np.random.default_rng(seed)
        self._heat = _HEAT_IF_COARSE if packing.is_coarse else 1
        self._tasks, links = np.zeros(balance.size, dtype=kernel.TASK), Links()
        weights, limit = packing.strongest
        self._tasks["time"] = times = balance.times
        by_time = (1 - _MEASURE_SHARE) * times / capacity
        self._tasks["bulk"] = by_time + _MEASURE_SHARE * weights / limit
        for name in ("before", "later", "apart"):
            links.store_rows(getattr(balance, name), self._tasks, name)
        self._links = links.array()
        self._current = self.best = _compacted(start)
        self.moves = 0

    def load_kernel(self) -> None:
        kernel.anneal(self._stretch(self._current, 0, 1), _HOT, 0)

    def jobs(self, lanes: int, progress: float) -> list[Callable[[Budget], tuple[Stretch, int]]]:
        """A round at the temperature for `progress` from 0 to 1. Pass its results to `gather`."""
        used = int(self._current.max()) + 1
        gaps = self._rng.integers(0, used + 1, used // _STATIONS_AN_EMPTY_ONE + 1)
        station_of = self._current + np.bincount(gaps, minlength=used).cumsum()[self._current]
        count, length = max(1, min(lanes, used // _SHORTEST_STRETCH)), used + len(gaps)
        cuts = (np.arange(1, count) + self._rng.uniform(-0.3, 0.3)) * length / count
        temperature = self._heat * _HOT * (_COLD / _HOT) ** progress
        return [
            partial(_run, self._stretch(station_of, start, end), temperature)
            for start, end in pairwise([0, *map(int, cuts), length])
        ]

    def gather(self, results: list[tuple[Stretch, int]]) -> None:
        current, best = np.zeros((2, len(self._tasks)), dtype=np.int64)
        for stretch, moves in results:
            current[stretch.own] = stretch.tasks["station"][stretch.own]
            best[stretch.own] = stretch.best
            self.moves += moves
        self._current, best = _compacted(current), _compacted(best)
        if best.max() < self.best.max():
            self.best = best

    def _stretch(self, station_of: Ints, start: int, end: int) -> Stretch:
        tasks = self._tasks.copy()
        tasks["station"] = station_of
        stations = np.zeros(end, dtype=kernel.STATION)
        stations["head"] = NOBODY
        state = np.zeros(4, dtype=kernel.STATE)
        state["start"], state["end"], state["is_fresh"] = start, end, 1
        state["capacity"] = self._capacity
        own = np.flatnonzero((start <= station_of) & (station_of < end))
        random = chance.new_state(int(self._rng.integers(2**63)))
        return Stretch(tasks, self._links, stations, state, own, station_of[own], random)


def _run(stretch: Stretch, temperature: float, budget: Budget) -> tuple[Stretch, int]:
    moves = 0
    while not budget.is_spent:
        seconds = min(CHUNK, max(budget.seconds - budget.spent, 0) / 2 + 2e-4)
        kernel.anneal(stretch, temperature, chunk := int(seconds * _MOVES_A_SECOND))
        budget.charge(seconds)
        moves += chunk
    return stretch, moves


def _compacted(station_of: Ints) -> Ints:
    return np.unique(station_of, return_inverse=True)[1].astype(np.int64)
