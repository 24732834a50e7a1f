"""Runs of the annealer on a real line: how they cool."""

from __future__ import annotations

import math
import random
from fractions import Fraction

import numpy as np

from asmdsl.jit import SLOWDOWN, Array, chance
from asmdsl.model.arrays import NO_LIMIT
from asmdsl.solvers.budget import CHUNK, Budget
from asmdsl.solvers.workplaces import shifting
from asmdsl.solvers.workplaces.clock import new_clock
from asmdsl.solvers.workplaces.floor import Floor, Layout, Tasks
from asmdsl.solvers.workplaces.shifting import (
    COPIED,
    EXCESS_MOVES,
    EXTRA,
    MISPLACED,
    MOVES,
    OVERLOAD,
    SQUARES,
    TERMS,
    Best,
    Line,
)

_TASKS_RATED_A_SECOND = 50_000_000 // SLOWDOWN
_STAGES = 12  # of cooling, at least
_FORBIDDING = 1e3


class Run:
    """A hunt is for any line without faults. Other runs cool one figure, and hold earlier ones."""

    def __init__(
        self, tasks: Tasks, cycle: Fraction, start: Layout, is_hunt: bool, seed: int
    ) -> None:
        self._model, self._rng, self._is_hunt = tasks.model, random.Random(seed), is_hunt
        self.floor: Floor = tasks.floor(cycle)
        model, count = tasks.model, len(start.stations)
        longest = min(tasks.size + 1, 2 * max(map(len, start.stations)) + 8)
        settings = np.zeros(1, dtype=shifting.SETTINGS)
        settings["stations"], settings["most_copies"] = count, model.most_copies
        settings["ideal_stations"] = min(max(1, math.ceil(model.total / cycle)), NO_LIMIT)
        max_moves = model.goal.max_moves
        settings["max_moves"] = NO_LIMIT if max_moves is None else min(max_moves, NO_LIMIT)
        settings["is_smooth"], settings["is_fresh"] = model.goal.smooth, 1
        settings["is_hunt"] = is_hunt
        self.line = line = Line(
            settings,
            tasks=np.zeros((count + 2, longest + 1), dtype=np.int32),
            sizes=np.array([*map(len, start.stations), 0, 0], dtype=np.int32),
            copies=np.array([*start.copies, 1, 1], dtype=np.int32),
            staffed=np.array(start.staffed, dtype=np.int32),
            terms=np.zeros((count + 2, TERMS)),
            totals=np.zeros(TERMS),
            station_of=np.zeros(tasks.size, dtype=np.int32),
            side_of=np.array(start.side_of, dtype=np.int32),
            moved=np.zeros((2, 16), dtype=np.int32),
            seen=np.zeros(len(model.apart) + tasks.size, dtype=np.int32),
            clock=new_clock(self.floor, model.side_count + 1),
            random=chance.new_state(seed),
        )
        for station, members in enumerate(start.stations):
            line.tasks[station, : len(members)], line.station_of[members] = members, station
        self.best = Best(
            line.tasks.copy(), line.sizes.copy(), line.side_of.copy(), np.full(TERMS, math.inf)
        )
        self._moves_a_second = (
            _TASKS_RATED_A_SECOND / (3 + tasks.size / count) / (1 + tasks.is_ordered)
        )

    def run(self, budget: Budget) -> Layout | None:
        size, best = len(self.floor.tasks), self.best
        while not budget.is_spent and not (self._is_hunt and best.rank[OVERLOAD] < 1):
            seconds = (5000 + 30 * size**3) * self._rng.uniform(1, 4) / self._moves_a_second
            self._cool(seconds if seconds < budget.left / 2 else budget.left, budget)
        if best.rank[OVERLOAD] > 1:
            return None
        rows = zip(best.tasks[:-2].tolist(), best.sizes.tolist(), strict=False)
        return Layout([row[:size] for row, size in rows], best.side_of.tolist())

    def _cool(self, seconds: float, budget: Budget) -> None:
        (hot, cold), begun = self._weights(), budget.spent
        chunk = min(CHUNK, seconds / _STAGES)
        ratio = np.divide(cold, hot, out=np.zeros_like(hot), where=hot > 0)
        while (passed := budget.spent - begun) < seconds and not budget.is_spent:
            weights, moves = hot * ratio ** (passed / seconds), int(chunk * self._moves_a_second)
            shifting.anneal(self.floor, self.line, weights, moves + 1, self.best)
            budget.charge(chunk + 2e-5)
            if self._is_hunt and self.best.rank[OVERLOAD] < 1:
                return

    def _weights(self) -> Array:
        """Over the temperature, at the start and at the end."""
        model, rng, span = self._model, self._rng, np.zeros((2, TERMS + 1))
        typical = max(float(self.floor.tasks["mean"].mean()), 1e-6)
        heat = math.exp(rng.uniform(math.log(2), math.log(30)))
        span[:, OVERLOAD] = heat / typical, 120 / typical
        span[:, MISPLACED] = span[:, EXCESS_MOVES] = min(heat / 2, 6), 30
        asked = {COPIED: model.most_copies > 1, MOVES: model.goal.home is not None}
        asked |= {SQUARES: model.goal.smooth}
        figures = [figure for figure, is_asked in asked.items() if is_asked]
        pull = rng.uniform(0.3, 1) * math.log(model.size + 2)
        if self._is_hunt:
            span[:, MOVES] = asked[MOVES] * pull, asked[MOVES] * 4
            return span
        focus = rng.choice([*figures * 3, EXTRA])
        if focus in (COPIED, MOVES):
            span[:, focus] = pull, 8
            span[1, OVERLOAD] *= 4
        else:
            span[:, focus] = (1, 30) if focus == EXTRA else (2 / typical, 2000 / typical)
            span[:, focus] /= typical
        span[:, [figure for figure in figures if figure < focus]] = _FORBIDDING
        return span
