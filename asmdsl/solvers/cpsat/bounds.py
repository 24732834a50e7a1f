"""What the `after` rules and the times alone say about stations.

Written apart from the bounds of the other solvers on purpose: each side checks the other.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

import numpy as np

from asmdsl.model.arrays import Ints, Model, Rows

# Beyond this many steps, weighing every step's ancestors takes longer than it can save.
MAX_WEIGHED_STEPS = 2000
MAX_PARTS = 24  # of a station, in `_rounded`
MAX_THRESHOLDS = 48
KEPT_MEASURES = 6


class Precedence:
    """The graph of the `after` rules. `order` is None if it has a loop."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.order: list[int] | None
        try:
            self.order = list(TopologicalSorter(dict(enumerate(model.after))).static_order())
        except CycleError:
            self.order = None

    @cached_property
    def ancestors(self) -> list[int]:
        """By step, as a bit set: the step itself and all that must come before it."""
        return _closure(self.model.after, self.order or [])

    @cached_property
    def descendants(self) -> list[int]:
        return _closure(self.model.followers, (self.order or [])[::-1])


class LineBounds:
    """Bounds for stations that hold `capacity` ticks, which no step may exceed.

    A measure gives each step a size such that the steps of any one station have at most `room`.
    """

    def __init__(self, graph: Precedence, capacity: int) -> None:
        model, order = graph.model, graph.order or []
        self._model, self._capacity = model, max(capacity, 1)
        self._apart_rules = [set(rules) for rules in model.apart.inverted(model.size)]
        self.measures = _best_measures(model.times, self._capacity)
        #: By step: the stations that must lie before its own, and after it.
        self.heads = self._depths(model.after, order, graph.ancestors, model.first_station.tolist())
        self.tails = self._depths(model.followers, order[::-1], graph.descendants, [0] * model.size)
        self.stations = max(
            *(head + 1 + tail for head, tail in zip(self.heads, self.tails, strict=True)),
            *(-(-int(sizes.sum()) // room) for sizes, room in self.measures),
            *map(len, model.apart),
        )

    def _depths(
        self, earlier: Rows, order: Sequence[int], closure: list[int], least: list[int]
    ) -> list[int]:
        size, times, rules = self._model.size, self._model.times.tolist(), self._apart_rules
        sizes = np.array([sizes for sizes, _ in self.measures])
        rooms = np.array([room for _, room in self.measures])
        depths = list(least)
        for step in order:
            if size <= MAX_WEIGHED_STEPS and earlier[step]:
                packed = np.frombuffer(closure[step].to_bytes(size // 8 + 1, "little"), np.uint8)
                members = np.flatnonzero(np.unpackbits(packed, bitorder="little"))
                filled = (sizes[:, members].sum(axis=1) - 1) // rooms
                depths[step] = max(depths[step], int(filled.max()))
            for other in earlier[step]:
                is_too_long = times[step] + times[other] > self._capacity
                is_later = is_too_long or not rules[step].isdisjoint(rules[other])
                depths[step] = max(depths[step], depths[other] + is_later)
        return depths


def _closure(earlier: Rows, order: Sequence[int]) -> list[int]:
    sets = [0] * len(earlier)
    for step in order:
        sets[step] = 1 << step
        for other in earlier[step]:
            sets[step] |= sets[other]
    return sets


def _best_measures(times: Ints, capacity: int) -> list[tuple[Ints, int]]:
    """The times themselves, then the measures by which the steps fill the most stations."""
    best: list[tuple[Ints, int]] = []
    for measure in all_measures(times, capacity):
        best.append(measure)
        if len(best) > 8 * KEPT_MEASURES:
            best = _fullest(best)
    return [(times, capacity), *_fullest(best)]


def _fullest(measures: list[tuple[Ints, int]]) -> list[tuple[Ints, int]]:
    by_stations = {int(sizes.sum()) / room: (sizes, room) for sizes, room in measures}
    return [by_stations[key] for key in sorted(by_stations, reverse=True)[:KEPT_MEASURES]]


def all_measures(times: Ints, capacity: int) -> Iterator[tuple[Ints, int]]:
    """Dual feasible functions of the times: Fekete and Schepers's two kinds, composed."""
    short = np.unique(np.minimum(times, capacity - times + 1))
    short = short[2 * short <= capacity]
    count = MAX_THRESHOLDS if len(times) <= MAX_WEIGHED_STEPS else 4
    for threshold in [0, *short[:: len(short) // count + 1].tolist()]:
        # Steps below the threshold vanish; a step that leaves room only for those takes it all.
        sizes = np.where(times > capacity - threshold, capacity, times * (times >= threshold))
        yield sizes, capacity
        for parts in range(2, min(MAX_PARTS, capacity, len(times)) + 1):
            yield _rounded(sizes, capacity, parts), parts * (parts - 1)


def _rounded(sizes: Ints, capacity: int, parts: int) -> Ints:
    """Steps that are not whole `parts` of a station leave room for one such part less."""
    whole, rest = np.divmod(sizes * parts, capacity)
    return np.where(rest == 0, whole * (parts - 1), whole * parts)
