"""The buffers of a beam, and the kernel that fills them."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from asmdsl.jit import SLOWDOWN, Array, chance
from asmdsl.model.arrays import NO_LIMIT
from asmdsl.solvers.budget import CHUNK
from asmdsl.solvers.chains import reaches
from asmdsl.solvers.workplaces import filling, scheduling
from asmdsl.solvers.workplaces.clock import new_clock
from asmdsl.solvers.workplaces.floor import Floor, Tasks
from asmdsl.solvers.workplaces.loads import DEPTH, SETTINGS, Filling, Loads, Nodes
from asmdsl.solvers.workplaces.weighing import Style, Weights

_WORK_A_SECOND = 60_000_000 // SLOWDOWN
_REMEMBERED = 1 << 15
_MOST_KEPT, _MOST_WALKS = 256, 1000
_FULL_EFFORT_FROM = 8  # nodes a level
_ROUNDING = 1e-9


def kernel_for(tasks: Tasks) -> Callable[..., None]:
    return scheduling.fill if tasks.is_ordered else filling.fill


def hurry(tasks: Tasks, floor: Floor, cycle: Fraction, stations: int, is_backward: bool) -> Array:
    """Set when each task is due, for its chain to end in time. Returns the chains, in stations."""
    model = tasks.model
    if model.side_count == 1 or not tasks.has_all:
        return np.zeros(tasks.size)
    room, times = max(1, math.floor(cycle * model.most_copies)), model.ticks
    later, order = (tasks.before, tasks.order) if is_backward else (tasks.later, tasks.order[::-1])
    ahead = reaches(later, order, times, room)
    due = np.array([stations - 1 - max(0, reach - 1) // room for reach in ahead])
    last = np.full(tasks.size, NO_LIMIT)  # alike within a group
    np.minimum.at(last, tasks.group, np.minimum(due, floor.tasks["last"]))
    latest = np.array([(-reach % room if reach else room) / cycle for reach in ahead], dtype=float)
    floor.tasks["last"] = last[tasks.group]
    floor.tasks["latest"] = np.where(due == floor.tasks["last"], latest + _ROUNDING, np.inf)
    return np.array([reach / room for reach in ahead])


class Walker:
    """`loads` has the first `settings["count"]` that the last call of `fill` found."""

    def __init__(
        self,
        tasks: Tasks,
        floor: Floor,
        weights: Weights,
        style: Style,
        chains: Array,
        longest: int,
        seed: int,
    ) -> None:
        """No station has `longest` tasks."""
        size, table, settings = tasks.size, weights.table, np.zeros(1, dtype=SETTINGS)
        for name in ("keep", "tries", "walks", "noise", "thrift", "margin", "is_exact"):
            settings[name] = getattr(style, name)
        self._style = style
        self._floor, self._kernel, self.settings = floor, kernel_for(tasks), settings[0]
        self._filling = Filling(
            settings,
            table,
            weights.urgency,
            waiting=np.zeros(size, dtype=np.int32),
            ready=np.zeros(size, dtype=np.int32),
            keys=np.zeros(size),
            present=np.zeros(len(tasks.model.apart), dtype=np.int32),
            begun=np.zeros(size, dtype=np.int32),
            depths=np.zeros(longest + 1, dtype=DEPTH),
            random=chance.new_state(seed),
        )
        rows = max(2 * max(style.keep, _MOST_KEPT * tasks.is_ordered), min(2048, 1_000_000 // size))
        entry = np.uint16 if size * floor.sides < 1 << 16 else np.int32
        self.loads = Loads(
            nodes=np.zeros(rows, dtype=np.int32),
            worths=np.zeros(rows),
            sizes=np.zeros(rows, dtype=np.int32),
            moves=np.zeros(rows, dtype=np.int32),
            tasks=np.zeros((rows, longest), dtype=entry),
            sets=np.zeros((rows, size // 32 + 1), dtype=np.uint32),
            weights=np.zeros((rows, table.shape[1])),
            means=np.zeros(rows),
            reaches=np.zeros(rows),
        )
        clock = new_clock(floor, longest + 1)
        self._scratch: Any = clock.held
        if tasks.is_ordered:
            breadth = min(style.breadth, size * floor.sides)
            self._scratch = scheduling.Schedule(
                clock,
                tops=np.zeros(floor.sides, dtype=np.int32),
                hopeful=np.zeros(size, dtype=np.int32),
                options=np.zeros((longest + 1, breadth), dtype=np.int32),
                scores=np.zeros(breadth),
                codes=np.random.default_rng(seed).integers(1 << 62, size=(size, 3)),
                seen=np.full(_REMEMBERED, -1),
                wastes=np.zeros(_REMEMBERED),
                by_reach=(-chains).argsort(kind="stable")[: np.count_nonzero(chains)],
                reaches=chains,
                has_all=tasks.has_all,
            )

    def spread(self, width: int, nodes: int) -> None:
        """Share a level's effort among its nodes. The narrowest beams are for a first plan."""
        walks = self._style.walks * min(1, width / _FULL_EFFORT_FROM) * width / nodes
        self.settings["keep"] = min(self._style.keep * width / nodes, _MOST_KEPT)
        self.settings["walks"] = min(math.ceil(walks), _MOST_WALKS)

    def fill(self, nodes: Nodes) -> float:
        """Go on from `settings["node"]`. Returns the nominal seconds."""
        work = int(CHUNK * _WORK_A_SECOND)
        self._kernel(self._floor, self._filling, self._scratch, nodes, self.loads, work)
        return float(self.settings["work"] / _WORK_A_SECOND)
