"""The one shape of problem that the station searches solve, and two ways to get it from a model.

A *relaxed* balance keeps only rules that every plan obeys, so its bounds hold for the model. A
*frozen* one adds the choices that one good sequence made, so its solutions are plans of the model.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from asmdsl.graphs import component_numbers
from asmdsl.model.arrays import NO_LIMIT, Ints, Model, Rows, ints
from asmdsl.model.plan import Plan
from asmdsl.solvers.freezing import frozen_order


@dataclass(frozen=True, eq=False)
class Balance:
    """Tasks in a topological order. Steps that must share a station are one task."""

    times: Ints
    before: Rows
    first: Ints
    last: Ints  # or NO_LIMIT
    apart: Rows  # by task: its `apart` rules
    task_of: Ints  # by step

    @property
    def size(self) -> int:
        return len(self.times)

    @cached_property
    def later(self) -> Rows:
        return self.before.inverted(self.size)

    @cached_property
    def has_windows(self) -> bool:
        return bool(self.first.any() or (self.last < NO_LIMIT).any())

    @cached_property
    def is_contradictory(self) -> bool:
        """Whether some task cannot be placed, whatever the cycle."""
        splits_itself = any(len(set(rules)) < len(rules) for rules in self.apart)
        return splits_itself or bool((self.first > self.last).any())

    def within(self, first: Ints, last: Ints) -> Balance:
        """The balance with these windows, narrowed along its precedence as the searches expect."""
        lows, highs = first.tolist(), last.tolist()
        for task, earlier in enumerate(self.before):
            lows[task] = max(lows[other] for other in (task, *earlier))
        for task in reversed(range(self.size)):
            for other in self.before[task]:
                highs[other] = min(highs[other], highs[task])
        return replace(self, first=ints(lows), last=ints(highs))

    def task_stations(self, station_of: Sequence[int]) -> Ints:
        """A plan's stations by task. A task without steps follows those before it."""
        stations = np.zeros(self.size, dtype=np.int64)
        stations[self.task_of] = station_of
        for task in np.setdiff1d(np.arange(self.size), self.task_of):
            stations[task] = stations[list(self.before[task])].max(initial=0)
        return stations


def relaxed(model: Model) -> Balance:
    return _contract(model, list(model.after))


def frozen(plan: Plan) -> Balance:
    """Any solution, taken in the plan's order within each station, is feasible and as stable."""
    return _contract(plan.model, frozen_order(plan))


def _contract(model: Model, before: list[tuple[int, ...]]) -> Balance:
    """Merge each `together` group, with all that lies between its steps, into one task."""
    linked = list(before)
    for group in model.together:
        for step, other in pairwise((*group, group[0])):
            linked[step] += (other,)
    component = component_numbers(linked)
    size, task_of = max(component) + 1, ints(component[: model.size])
    earlier: list[set[int]] = [set() for _ in range(size)]
    for task, row in zip(component, before, strict=True):
        earlier[task].update(map(component.__getitem__, row))
        earlier[task].discard(task)
    times, first = np.zeros((2, size), dtype=np.int64)
    last = np.full(size, NO_LIMIT, dtype=np.int64)
    np.add.at(times, task_of, model.times)
    np.maximum.at(first, task_of, model.first_station)
    np.minimum.at(last, task_of, model.last_station)
    apart = Rows([component[step] for step in group] for group in model.apart).inverted(size)
    balance = Balance(times, Rows(map(sorted, earlier)), first, last, apart, task_of)
    return balance.within(first, last) if model.has_station_rules else balance
