"""Beam search, a station at a time. One that never had to drop a node is exact."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from asmdsl.jit import SLOWDOWN, Array, chance
from asmdsl.model.arrays import NO_LIMIT
from asmdsl.solvers.budget import CHUNK, Budget
from asmdsl.solvers.workplaces.filling import DEPTH, SETTINGS, Filling, Loads, Nodes, fill
from asmdsl.solvers.workplaces.floor import Layout, Tasks
from asmdsl.solvers.workplaces.weighing import Style, Weights

_WORK_A_SECOND = 60_000_000 // SLOWDOWN
_SECONDS_A_CALL, _SECONDS_A_LOAD = 2e-4, 1e-6
_BYTES = 40_000_000  # for the nodes of one beam; sorting takes as much again
_SLACK = 1e-7  # of sums of weights, in favour of keeping a node
_MOVE_COSTS = (0.003, 0.01, 0.03, 0.1, 0.3)  # in operators
_MOST_KEPT, _MOST_TRIES = 4096, 400_000 // SLOWDOWN


@dataclass(frozen=True)
class Aim:
    """A line within these limits. The cycle is in ticks."""

    cycle: Fraction
    operators: int
    copied: int = NO_LIMIT
    moves: int = NO_LIMIT

    @property
    def is_of_operators_alone(self) -> bool:
        return self.copied == self.moves == NO_LIMIT


class _Level(NamedTuple):
    """Nodes with the same number of operators, each with the last of its stations."""

    sets: Array
    left: Array
    stations: Array
    copied: Array
    moves: Array
    placed: Array
    tasks: Array
    sizes: Array
    copies: Array
    parents: Array

    def only(self, rows: Array) -> _Level:
        return _Level(*(column[rows] for column in self))


class Beam:
    """Once `is_over`, it may have a `layout`. If `is_whole`, none within the aim has fewer
    operators than `fewest`."""

    def __init__(
        self, tasks: Tasks, aim: Aim, width: int, is_backward: bool, is_exact: bool, seed: int
    ) -> None:
        self.aim, self.is_whole, self.is_over = aim, True, False
        self.layout: Layout | None = None
        self.fewest = aim.operators + 1
        rng, model = random.Random(seed), tasks.model
        self._tasks, self._is_exact = tasks, is_exact
        self._is_backward = is_backward and not tasks.has_windows and aim.moves == NO_LIMIT
        self._floor = floor = tasks.floor(aim.cycle, self._is_backward)
        self._style = style = Style.drawn(rng)
        if is_exact:
            tries = min(50 * width, _MOST_TRIES)
            self._style = style = replace(style, keep=min(width, _MOST_KEPT), tries=tries, walks=1)
        elif aim.copied < NO_LIMIT:
            self._style = style = replace(style, copy_cost=style.copy_cost * rng.choice((3, 10)))
        self._move_cost = rng.choice(_MOVE_COSTS) * (aim.moves < NO_LIMIT)
        self._weights = Weights(tasks, floor, style, self._is_backward)
        needed = int(np.ceil(self._weights.table[:, self._weights.time].max() + 0.2))
        self._most_copies = min(model.most_copies, aim.operators)
        if not is_exact and model.station_limit >= model.operator_limit:
            self._most_copies = min(self._most_copies, max(2, needed) + rng.randint(0, 1))
        self.is_whole = self._most_copies == min(model.most_copies, aim.operators)
        shortest = np.sort(floor.tasks["mean"]).cumsum()
        longest = int(np.searchsorted(shortest, self._most_copies + _SLACK, side="right")) + 1
        self._filling, self._loads = self._buffers(longest, seed)
        a_node = sum(column[0].nbytes for column in self._loads)
        levels = min(aim.operators, tasks.size)
        room = _BYTES // (3 * self._most_copies * a_node + levels * (2 * longest + 16))
        self.width = max(1, min(width, room))
        self._seconds = self._search()

    def run(self, budget: Budget) -> None:
        """Goes on where it stopped."""
        while not (budget.is_spent or self.is_over):
            seconds = next(self._seconds, None)
            self.is_over = seconds is None or (self._is_exact and not self.is_whole)
            budget.charge(seconds or _SECONDS_A_CALL)

    def _buffers(self, longest: int, seed: int) -> tuple[Filling, Loads]:
        size, style, table = self._tasks.size, self._style, self._weights.table
        settings = np.zeros(1, dtype=SETTINGS)
        settings["keep"], settings["tries"], settings["walks"] = (
            style.keep,
            style.tries,
            style.walks,
        )
        settings["noise"], settings["move_cost"] = style.noise, self._move_cost
        filling = Filling(
            settings,
            table,
            self._weights.urgency,
            waiting=np.zeros(size, dtype=np.int32),
            ready=np.zeros(size, dtype=np.int32),
            keys=np.zeros(size),
            present=np.zeros(len(self._tasks.model.apart), dtype=np.int32),
            begun=np.zeros(size, dtype=np.int32),
            depths=np.zeros(longest + 1, dtype=DEPTH),
            held=np.zeros((longest + 1, self._floor.amounts.shape[1])),
            random=chance.new_state(seed),
        )
        rows = max(2 * style.keep, min(2048, 1_000_000 // size))
        return filling, Loads(
            nodes=np.zeros(rows, dtype=np.int32),
            worths=np.zeros(rows),
            sizes=np.zeros(rows, dtype=np.int32),
            moves=np.zeros(rows, dtype=np.int32),
            tasks=np.zeros((rows, longest), dtype=np.uint16 if size < 1 << 16 else np.int32),
            sets=np.zeros((rows, size // 32 + 1), dtype=np.uint32),
            weights=np.zeros((rows, table.shape[1])),
        )

    def _search(self) -> Iterator[float]:
        """Yields the nominal seconds of each piece of work."""
        yield 1e-3 + 5e-6 * self._tasks.size
        loads, zero = self._loads, np.zeros(1, dtype=np.int32)
        left = self._weights.table.sum(axis=0)[None]
        root = _Level._make([zero] * len(_Level._fields))
        root = root._replace(sets=0 * loads.sets[:1], left=left, tasks=loads.tasks[:1])
        waiting: dict[int, list[_Level]] = defaultdict(list, {0: [root]})
        trail: dict[int, _Level] = {}
        while waiting:
            operators = min(waiting)
            level = self._best_of(waiting.pop(operators))
            trail[operators] = level._replace(sets=None, left=None)
            if len(done := np.flatnonzero(level.placed == self._tasks.size)):
                self.layout = self._layout(
                    trail, operators, done[np.lexsort((level.moves[done], level.copied[done]))[0]]
                )
                self.fewest = operators
                return
            for copies in range(1, min(self._most_copies, self.aim.operators - operators) + 1):
                for children, seconds in self._children(level, operators + copies, copies):
                    if len(children.sets):
                        (found := waiting[operators + copies]).append(children)
                        if sum(len(each.sets) for each in found) > 2 * self.width + 512:
                            found[:] = [self._best_of(found)]
                    yield seconds

    def _children(
        self, level: _Level, operators: int, copies: int
    ) -> Iterator[tuple[_Level, float]]:
        weights, loads, model = self._weights, self._loads, self._tasks.model
        settings, spare = self._filling.settings[0], self.aim.operators - operators
        settings["copies"], settings["node"] = copies, 0
        settings["may_wait"] = self._tasks.has_windows or self._move_cost > 0
        settings["step_cost"] = self._style.copy_cost * (copies > 1)
        least = level.left[:, 0] - spare - _SLACK
        nodes = Nodes(level.sets, level.stations, weights.prices(level.left), least)
        while settings["node"] < len(level.sets):
            fill(self._floor, self._filling, nodes, loads, int(CHUNK * _WORK_A_SECOND))
            self.is_whole &= not settings["is_partial"]
            count = int(settings["count"])
            parents, sizes = loads.nodes[:count], loads.sizes[:count]
            left = level.left[parents] - loads.weights[:count]
            stations, placed = level.stations[parents] + 1, level.placed[parents] + sizes
            copied = level.copied[parents] + sizes * (copies > 1)
            moves = level.moves[parents] + loads.moves[:count]
            work = left[:, weights.time].max(axis=1, initial=0) - _SLACK
            uses = left[:, weights.uses].max(axis=1, initial=0) - _SLACK
            uses = np.maximum(uses, placed < self._tasks.size)
            is_kept = (np.maximum(work, uses) <= spare) & (copied <= self.aim.copied)
            is_kept &= moves <= self.aim.moves
            is_kept &= stations + np.maximum(work / model.most_copies, uses) <= model.station_limit
            last = loads.tasks[:count], sizes, np.full(count, copies, dtype=np.int32), parents
            children = _Level(loads.sets[:count], left, stations, copied, moves, placed, *last)
            seconds = settings["work"] / _WORK_A_SECOND + _SECONDS_A_CALL + count * _SECONDS_A_LOAD
            yield children.only(is_kept), seconds

    def _best_of(self, found: list[_Level]) -> _Level:
        level = _Level(*map(np.concatenate, zip(*found, strict=True))) if found[1:] else found[0]
        model, keys = self._tasks.model, level.sets
        outlook = self._weights.outlook(level.left) + self._style.copy_cost * level.copied
        outlook += self._move_cost * level.moves
        if model.station_limit < model.operator_limit and model.most_copies > 1:
            spare = model.station_limit - level.stations
            outlook += np.maximum(0, 1 + level.left[:, 0] / model.most_copies - spare)
        if self._tasks.has_windows or self._move_cost or model.station_limit < model.operator_limit:
            keys = np.column_stack([keys, level.stations.astype(np.uint32)])
        ranking = np.lexsort((outlook, level.placed < self._tasks.size))
        rows = np.ascontiguousarray(keys[ranking]).view(f"V{keys[0].nbytes}")
        distinct = np.sort(np.unique(rows, return_index=True)[1])
        self.is_whole &= len(distinct) <= self.width
        return level.only(ranking[distinct[: self.width]])

    def _layout(self, trail: dict[int, _Level], operators: int, node: int) -> Layout:
        stations, copies = [], []
        while operators:
            level = trail[operators]
            tasks = level.tasks[node, : level.sizes[node]].tolist()
            stations.append(tasks[::-1] if self._is_backward else tasks)
            copies.append(int(level.copies[node]))
            operators, node = operators - copies[-1], level.parents[node]
        way = 1 if self._is_backward else -1
        return Layout(stations[::way], copies[::way])
