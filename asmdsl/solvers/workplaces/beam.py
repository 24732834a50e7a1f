"""Beam search, a station at a time. One that never had to drop a node is exact."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np

from asmdsl.jit import SLOWDOWN, Array
from asmdsl.model.arrays import NO_LIMIT
from asmdsl.solvers.budget import Budget
from asmdsl.solvers.workplaces.floor import Layout, Tasks
from asmdsl.solvers.workplaces.loads import Nodes
from asmdsl.solvers.workplaces.walker import Walker, hurry
from asmdsl.solvers.workplaces.weighing import Style, Weights

_SECONDS_A_CALL, _SECONDS_A_LOAD = 2e-4, 1e-6
_BYTES = 40_000_000  # for the nodes of one beam; sorting takes as much again
_SLACK = 1e-7  # of sums of weights, in favour of keeping a node
_MOVE_COSTS = (0.003, 0.01, 0.03, 0.1, 0.3)  # in operators
_MOST_KEPT, _MOST_TRIES, _MOST_OPTIONS = 4096, 400_000 // SLOWDOWN, 256


@dataclass(frozen=True)
class Aim:
    """A line within these limits. The cycle is in ticks."""

    cycle: Fraction
    operators: int
    copied: int = NO_LIMIT
    moves: int = NO_LIMIT
    stations: int = NO_LIMIT

    @property
    def is_of_operators_alone(self) -> bool:
        return self.copied == self.moves == self.stations == NO_LIMIT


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
    staff: Array
    parents: Array
    reaches: Array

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
        self._stations = min(model.station_limit, aim.stations)
        self._is_short = self._stations < model.operator_limit  # so that stations count too
        self._is_backward = is_backward and tasks.is_reversible and aim.moves == NO_LIMIT
        self._floor = floor = tasks.floor(aim.cycle, self._is_backward)
        self._style = style = Style.drawn(rng, tasks)
        if is_exact:
            tries = min(50 * width, _MOST_TRIES)
            style = replace(style, keep=min(width, _MOST_KEPT), tries=tries, walks=1)
            self._style = style = replace(style, is_exact=True, breadth=_MOST_OPTIONS)
        elif aim.copied < NO_LIMIT:
            self._style = style = replace(style, copy_cost=style.copy_cost * rng.choice((3, 10)))
        self._move_cost = rng.choice(_MOVE_COSTS) * (aim.moves < NO_LIMIT)
        self._weights = Weights(tasks, floor, style, self._is_backward)
        needed = int(np.ceil(self._weights.table[:, self._weights.time].max() + 0.2))
        self._most_copies = min(model.most_copies if aim.copied else 1, aim.operators)
        if not is_exact and not self._is_short:
            self._most_copies = min(self._most_copies, max(2, needed) + rng.randint(0, 1))
        self.is_whole = self._most_copies == min(model.most_copies, aim.operators)
        self.is_whole &= is_exact or tasks.has_all or floor.sides == 1  # else waste is a guess
        shortest = np.sort(floor.tasks["mean"]).cumsum()
        most = self._most_copies * model.side_count
        longest = int(np.searchsorted(shortest, most + _SLACK, side="right")) + 1
        stations = min(self._stations, aim.operators)
        chains = hurry(tasks, floor, aim.cycle, stations, self._is_backward)
        self._walker = Walker(tasks, floor, self._weights, style, chains, longest, seed)
        self._walker.settings["move_cost"] = self._move_cost
        a_node = sum(column[0].nbytes for column in self._walker.loads)
        levels = min(aim.operators, tasks.size)
        room = _BYTES // (3 * most * a_node + levels * (2 * longest + 16))
        self.width = max(1, min(width, room))
        self._staffings = list(product(range(1, self._most_copies + 1), range(1, floor.sides + 1)))
        self._seconds = self._search()

    def run(self, budget: Budget) -> None:
        """Goes on where it stopped."""
        while not (budget.is_spent or self.is_over):
            seconds = next(self._seconds, None)
            self.is_over = seconds is None or (self._is_exact and not self.is_whole)
            budget.charge(seconds or _SECONDS_A_CALL)

    def _search(self) -> Iterator[float]:
        """Yields the nominal seconds of each piece of work."""
        yield 1e-3 + 5e-6 * self._tasks.size
        loads, zero = self._walker.loads, np.zeros(1, dtype=np.int32)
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
            for copies, workplaces in self._staffings:
                if (total := operators + copies * workplaces) > self.aim.operators:
                    continue
                for children, seconds in self._children(level, total, copies, workplaces):
                    if len(children.sets):
                        (found := waiting[total]).append(children)
                        if sum(len(each.sets) for each in found) > 2 * self.width + 512:
                            found[:] = [self._best_of(found)]
                    yield seconds

    def _children(
        self, level: _Level, operators: int, copies: int, workplaces: int
    ) -> Iterator[tuple[_Level, float]]:
        weights, loads, model = self._weights, self._walker.loads, self._tasks.model
        settings, spare = self._walker.settings, self.aim.operators - operators
        settings["copies"], settings["workplaces"], settings["node"] = copies, workplaces, 0
        settings["may_wait"] = self._tasks.has_windows or self._move_cost > 0
        settings["step_cost"] = self._style.copy_cost * (copies > 1)
        if self._tasks.is_ordered and not self._is_exact:
            self._walker.spread(self.width, len(level.sets))
        room = (self._stations - 1.0 - level.stations) * model.most_operators
        least = level.left[:, 0] - np.minimum(spare, room) - _SLACK
        nodes = Nodes(level.sets, level.stations, weights.prices(level.left), least)
        while settings["node"] < len(level.sets):
            seconds = self._walker.fill(nodes)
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
            by_side = np.ceil(left[:, weights.sides] - _SLACK)
            work = np.maximum(work, by_side.sum(axis=1))
            is_kept = (np.maximum(work, uses) <= spare) & (copied <= self.aim.copied)
            is_kept &= moves <= self.aim.moves
            needed = np.maximum(work / model.most_copies, uses) / model.side_count
            needed = np.maximum(needed, by_side.max(axis=1, initial=0) / model.most_copies)
            is_kept &= stations + needed <= self._stations
            staff = np.full(count, copies * workplaces, dtype=np.int32)
            last = loads.tasks[:count], sizes, staff, parents, loads.reaches[:count]
            children = _Level(loads.sets[:count], left, stations, copied, moves, placed, *last)
            yield children.only(is_kept), seconds + _SECONDS_A_CALL + count * _SECONDS_A_LOAD

    def _best_of(self, found: list[_Level]) -> _Level:
        level = _Level(*map(np.concatenate, zip(*found, strict=True))) if found[1:] else found[0]
        model, keys = self._tasks.model, level.sets
        outlook = self._weights.outlook(level.left) + self._style.copy_cost * level.copied
        outlook += self._move_cost * level.moves + self._style.station_cost * level.stations
        if self._is_short and model.side_count > 1:
            outlook += self._lateness(level)
        elif self._is_short and model.most_copies > 1:
            spare = self._stations - level.stations
            outlook += np.maximum(0, 1 + level.left[:, 0] / model.most_copies - spare)
        if self._tasks.has_windows or self._move_cost or self._is_short:
            keys = np.column_stack([keys, level.stations.astype(np.uint32)])
        ranking = np.lexsort((outlook, level.placed < self._tasks.size))
        rows = np.ascontiguousarray(keys[ranking]).view(f"V{keys[0].nbytes}")
        distinct = np.sort(np.unique(rows, return_index=True)[1])
        self.is_whole &= len(distinct) <= self.width
        return level.only(ranking[distinct[: self.width]])

    def _lateness(self, level: _Level) -> Array:
        """In operators: by how much the rest of the work threatens to pass the line's end."""
        model = self._tasks.model
        work = np.maximum(
            level.left[:, 0] / model.side_count, level.left[:, self._weights.sides].max(axis=1)
        )
        needed = np.maximum(work / model.most_copies, level.reaches) * (1 + self._style.haste)
        late = level.stations + needed - self._stations
        return model.most_operators * 0.1 * np.logaddexp(0, late / 0.1)

    def _layout(self, trail: dict[int, _Level], operators: int, node: int) -> Layout:
        stations, side_of = [], [0] * self._tasks.size
        while operators:
            level = trail[operators]
            entries = level.tasks[node, : level.sizes[node]].tolist()
            stations.append([entry // self._floor.sides for entry in entries])
            for task, entry in zip(stations[-1], entries, strict=True):
                side_of[task] = entry % self._floor.sides
            operators, node = operators - int(level.staff[node]), level.parents[node]
        if self._is_backward:
            return Layout([tasks[::-1] for tasks in stations], side_of)
        return Layout(stations[::-1], side_of)
