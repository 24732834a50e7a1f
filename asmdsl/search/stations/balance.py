"""The one shape of problem that the station searches solve, and two ways to get it from a model.

A *relaxed* balance keeps only rules that every plan obeys, so its bounds hold for the model. A
*frozen* one adds the choices that one good sequence made, so its solutions are plans of the model.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from asmdsl.directions import to_mask
from asmdsl.model.arrays import NO_LIMIT, Ints, Model, Rows, ints
from asmdsl.model.plan import Plan
from asmdsl.search.construct.stacking import Stacking

Arc = tuple[int, int]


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
    arcs = [(earlier, step) for step, row in enumerate(model.after) for earlier in row]
    return _contract(model, arcs, model.size)


def frozen(plan: Plan) -> Balance:
    """Any solution, taken in the plan's order within each station, is feasible and as stable."""
    model, position = plan.model, {step: index for index, step in enumerate(plan.order)}
    directions = [0] * model.size
    for step, planned in zip(plan.order, plan.steps, strict=True):
        directions[step] = to_mask([planned.direction or "-z"])
    arcs: list[Arc] = []
    for step, groups in enumerate(Stacking.of_order(model, plan.order).needs(model, directions)):
        needed: set[int] = set()
        for group in sorted(groups, key=len):
            if not any(other in needed and position[other] < position[step] for other in group):
                needed.add(min(group, key=position.__getitem__))
        arcs += [(other, step) for other in needed]
    # A gate of no time stands at each turn, so that the same rigid subassembly is turned.
    gate = model.size
    if model.has_liaisons and plan.blocked_turn is None and any(s.turn for s in plan.steps):
        everywhere = (1 << len(model.poses)) - 1
        for step, planned in zip(plan.order, plan.steps, strict=True):
            if planned.turn:
                arcs.append((gate, gate := gate + 1))
            if model.is_part[step] or model.pose_masks[model.insert[step]] != everywhere:
                arcs += [(gate, step), (step, gate + 1)]
        gate += 2
    return _contract(model, arcs, gate)


def _contract(model: Model, arcs: list[Arc], nodes: int) -> Balance:
    """Merge each `together` group, with all that lies between its steps, into one task."""
    rings = [arc for group in model.together for arc in pairwise((*group, group[0]))]
    component = _components(nodes, arcs + rings)
    size, task_of = max(component) + 1, ints(component[: model.size])
    before: list[set[int]] = [set() for _ in range(size)]
    for tail, head in arcs:
        if component[tail] != component[head]:
            before[component[head]].add(component[tail])
    times, first = np.zeros((2, size), dtype=np.int64)
    last = np.full(size, NO_LIMIT, dtype=np.int64)
    np.add.at(times, task_of, model.times)
    np.maximum.at(first, task_of, model.first_station)
    np.minimum.at(last, task_of, model.last_station)
    apart = Rows([component[step] for step in group] for group in model.apart).inverted(size)
    balance = Balance(times, Rows(map(sorted, before)), first, last, apart, task_of)
    return balance.within(first, last) if model.has_station_rules else balance


def _components(nodes: int, arcs: Iterable[Arc]) -> list[int]:
    """Each node's strongly connected component, numbered in a topological order (Kosaraju)."""
    heads: list[list[int]] = [[] for _ in range(nodes)]
    tails: list[list[int]] = [[] for _ in range(nodes)]
    for tail, head in arcs:
        heads[tail].append(head)
        tails[head].append(tail)
    component, count = [-1] * nodes, 0
    for root in reversed(_finishing_order(heads)):
        pending, is_new = [root], component[root] < 0
        while pending:
            if component[node := pending.pop()] < 0:
                component[node] = count
                pending += tails[node]
        count += is_new
    return component


def _finishing_order(heads: Sequence[list[int]]) -> list[int]:
    seen, finished = [False] * len(heads), []
    pending = list(range(len(heads)))  # a negative entry marks a node whose heads are done
    while pending:
        if (node := pending.pop()) < 0:
            finished.append(~node)
        elif not seen[node]:
            seen[node] = True
            pending += (~node, *heads[node])
    return finished
