"""A real line as its kernels read it."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from asmdsl.graphs import component_numbers, strong_components
from asmdsl.jit import Array
from asmdsl.jit.records import Links, record
from asmdsl.model.arrays import NO_HOME, NO_LIMIT, Model, Rows, ints

# A pair `x`, `x_end` is a slice of `links`. A `group` must share a station.
_TASK = record(
    "is_step first last home group group_size before before_end later later_end apart apart_end",
    real="mean group_mean",
)


class Floor(NamedTuple):
    """Times are in cycles, and uses in shares of their limits."""

    tasks: Array
    links: Array
    amounts: Array  # by task: each model's time, each model's squared reserve, then the uses
    shares: Array  # by model
    inverse_peak: float


class Layout(NamedTuple):
    """Each station's tasks in their order of work, and its copies."""

    stations: list[list[int]]
    copies: list[int]


class Tasks:
    """A model's steps, and after them any gates, under plain precedence."""

    def __init__(self, model: Model, before: Sequence[tuple[int, ...]]) -> None:
        assert model.measures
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

    def floor(self, cycle: Fraction, is_backward: bool = False) -> Floor:
        """At a cycle of so many ticks, as it is met from one end of the line."""
        tasks, links = self._records[is_backward]
        tasks, amounts, models = tasks.copy(), self._amounts.copy(), self.models
        amounts[:, :models] /= float(cycle)
        amounts[:, models : 2 * models] /= float(cycle) ** 2
        tasks["mean"] = amounts[:, :models] @ self._shares
        tasks["group_mean"] = np.bincount(self.group, tasks["mean"])[self.group]
        peak = self._measures.peak
        return Floor(tasks, links, amounts, self._shares, 0.0 if peak is None else float(1 / peak))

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
        turned = tasks.copy()
        for one, other in (("before", "later"), ("before_end", "later_end")):
            turned[one], turned[other] = tasks[other], tasks[one]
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
