"""A real line as its kernels read it."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from asmdsl.graphs import component_numbers, strong_components
from asmdsl.jit import Array
from asmdsl.jit.records import Links, record
from asmdsl.model.arrays import NO_HOME, NO_LIMIT, Model, Rows, ints
from asmdsl.model.measures import limits_tools

# A pair `x`, `x_end` is a slice of `links`, or of `partners`. A `group` must share a station.
# `sides` has a bit for each. On its `last` station, a task starts by `latest`.
_TASK = record(
    "is_step first last home group group_size before before_end later later_end apart apart_end "
    "sides tool waits waits_end setups setups_end",
    real="mean group_mean latest shortest_later",
)
_MOST_IN_FULL_ROWS = 1100  # tasks, up to which a setup is looked up and not searched for


class Floor(NamedTuple):
    """Times are in cycles, and uses in shares of their limits."""

    tasks: Array
    links: Array
    amounts: Array  # by task: each model's time, each model's squared reserve, then the uses
    shares: Array  # by model
    inverse_peak: float
    has: Array  # by task and model
    partners: Array  # the second task of each setup
    setups: Array  # in ticks: a row within a unit, and a row back
    tick: float
    toolchange: float
    most_tools: int
    sides: int
    is_ordered: bool


class Layout(NamedTuple):
    """Each station's tasks in their order of work, its copies, and a bit for each staffed side."""

    stations: list[list[int]]
    side_of: list[int]
    copies: Sequence[int] = ()
    staffed: Sequence[int] = ()


class Tasks:
    """A model's steps, and after them any gates, under plain precedence."""

    def __init__(
        self, model: Model, before: Sequence[tuple[int, ...]], waits: Rows | None = None
    ) -> None:
        """A step `waits` for some that are earlier on its station: by default, its `after`."""
        assert model.measures
        self._waits = (waits or model.after) if model.side_count > 1 else Rows([()] * model.size)
        self.is_ordered = model.is_ordered or limits_tools(model.product)
        self._setups = cache(self._setup_rows)
        self.has_all = all(map(all, model.measures.has))
        self.model, self.size, self._measures = model, len(before), model.measures
        self.before = Rows(before)
        self.later = self.before.inverted(self.size)
        self.order = [task for component in strong_components(before) for task in component]
        linked = list(before)
        for group in model.together:
            for step, other in pairwise((*group, group[0])):
                linked[step] += (other,)
        self.group = ints(component_numbers(linked))  # numbered in an order of work
        self.first, self.last = self._windows()
        self.has_windows = bool(self.first.any() or (self.last < NO_LIMIT).any())
        shares = list(model.product.shares.values()) or [Fraction(1)]
        self._shares, self.models = np.array(shares, dtype=float), len(shares)

    @cached_property
    def is_reversible(self) -> bool:
        """Whether a line fits just as well from its end. Across sides, a wait is not a load."""
        if self.model.side_count == 1:
            return not self.has_windows
        is_simple = self.models == 1 and not (
            self._measures.reserve or self._measures.changeovers.longest
        )
        return is_simple and not self.has_windows and self.model.has_only_precedence

    def in_order_of(self, sequence: Sequence[int]) -> list[int]:
        """The tasks in an order of work that is the sequence's, as far as that is one."""
        done: dict[int, None] = {}
        waiting = [*range(self.model.size, self.size), *reversed(sequence)]
        while waiting:
            if missing := [other for other in self.before[waiting[-1]] if other not in done]:
                waiting += missing
            else:
                done[waiting.pop()] = None
        return list(done)

    def floor(self, cycle: Fraction, is_backward: bool = False) -> Floor:
        """At a cycle of so many ticks, as it is met from one end of the line."""
        tasks, links = self._records[is_backward]
        tasks, amounts, models = tasks.copy(), self._amounts.copy(), self.models
        amounts[:, :models] /= float(cycle)
        amounts[:, models : 2 * models] /= float(cycle) ** 2
        tasks["mean"] = amounts[:, :models] @ self._shares
        tasks["group_mean"] = np.bincount(self.group, tasks["mean"])[self.group]
        if self.is_ordered:
            later = self.before if is_backward else self.later
            tasks["shortest_later"] = np.inf
            owners = np.repeat(np.arange(self.size), np.diff(later.starts))
            np.minimum.at(tasks["shortest_later"], owners, tasks["mean"][later.items])
        peak, starts, partners, setups = self._measures.peak, *self._setups(is_backward)
        tasks["setups"], tasks["setups_end"] = starts[:-1], starts[1:]
        return Floor(
            tasks,
            links,
            amounts,
            self._shares,
            0.0 if peak is None else float(1 / peak),
            self._has,
            partners,
            setups,
            tick=float(1 / cycle),
            toolchange=float(self._measures.changeovers.toolchange / cycle),
            most_tools=self.model.product.tools or NO_LIMIT,
            sides=self.model.side_count,
            is_ordered=self.is_ordered,
        )

    @cached_property
    def _has(self) -> Array:
        has = np.zeros((self.size, self.models), dtype=np.bool_)
        has[: self.model.size] = self._measures.has
        return has

    def _setup_rows(self, is_backward: bool) -> tuple[Array, Array, Array]:
        """Where each task's row starts, its partners, and their times."""
        changeovers, size = self._measures.changeovers, self.size
        a, b = np.divmod(changeovers.pairs, self.model.size)[:: -1 if is_backward else 1]
        pairs, times = a * size + b, np.array([changeovers.forward, changeovers.back], dtype=float)
        if len(pairs) and size <= _MOST_IN_FULL_ROWS:
            tools = self._records[0][0]["tool"]
            full = np.tile(
                (tools[:, None] != tools).ravel() * float(changeovers.toolchange), (2, 1)
            )
            full[:, pairs] = times
            pairs, times = np.arange(size * size), full
        else:
            pairs, times = np.sort(pairs), np.ascontiguousarray(times[:, pairs.argsort()])
        starts = pairs.searchsorted(np.arange(size + 1) * size)
        return starts, (pairs % size).astype(np.int32), times

    @cached_property
    def _amounts(self) -> Array:
        measures = self._measures
        limits = [max(most, 0.5) for most in measures.most_uses]
        rows = [(*load.times, *load.variances, *load.uses) for load in measures.loads]
        amounts = np.zeros((self.size, len(rows[0])))
        amounts[: len(rows)] = np.array(rows, dtype=float)
        amounts[:, self.models : 2 * self.models] *= float(measures.reserve)
        amounts[:, 2 * self.models :] /= np.array(limits, dtype=float)
        return amounts

    @cached_property
    def _records(self) -> list[tuple[Array, Array]]:
        model, tasks, links = self.model, np.zeros(self.size, dtype=_TASK), Links()
        tasks["is_step"][: model.size], tasks["home"] = 1, NO_HOME
        if model.goal.home is not None:
            tasks["home"][: model.size] = model.goal.home
        tasks["first"], tasks["last"], tasks["group"] = self.first, self.last, self.group
        tasks["group_size"] = np.bincount(self.group)[self.group]
        links.store_rows(self.before, tasks, "before")
        links.store_rows(self.later, tasks, "later")
        links.store_rows(model.apart.inverted(self.size), tasks, "apart")
        steps, tasks["sides"], tasks["latest"] = tasks[: model.size], 1, np.inf
        steps["sides"] = [sum(1 << side for side in sides) for sides in model.sides]
        steps["tool"] = self._measures.changeovers.tools
        links.store_rows(self._waits, steps, "waits")
        turned = tasks.copy()
        for one, other in (("before", "later"), ("before_end", "later_end")):
            turned[one], turned[other] = tasks[other], tasks[one]
        if model.side_count > 1:
            turned["waits"], turned["waits_end"] = turned["before"], turned["before_end"]
        return [(tasks, links.array()), (turned, links.array())]

    def _windows(self) -> tuple[Array, Array]:
        """Narrowed along the precedence, and alike within a group."""
        model, group = self.model, self.group
        first, last = np.zeros(self.size, dtype=np.int64), np.full(self.size, NO_LIMIT)
        np.maximum.at(first, group[: model.size], model.first_station)
        np.minimum.at(last, group[: model.size], model.last_station)
        ranked = group.argsort().tolist() if model.has_station_rules else []
        for task in ranked:
            first[group[task]] = first[group[[task, *self.before[task]]]].max()
        for task in reversed(ranked):
            last[group[task]] = last[group[[task, *self.later[task]]]].min()
        return first[group], last[group]
