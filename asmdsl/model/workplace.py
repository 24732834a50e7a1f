"""What a station holds, and whether that fits.

All plain code asks here. Kernels and CP-SAT models are copies, held to this by property tests.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from operator import le

from asmdsl.model.arrays import Model
from asmdsl.model.measures import Load

Ticks = int | Fraction

EMPTY = Load()


def load_of(model: Model, steps: Iterable[int], after: Load = EMPTY) -> Load:
    """The load of steps in their order of work, following those that made `after`."""
    if model.measures is None:
        return Load(after.ticks + sum(map(model.ticks.__getitem__, steps)))
    loads = [model.measures.loads[step] for step in steps]
    if not loads:
        return after
    ticks, *vectors = zip(*loads, *[after] * (after != EMPTY), strict=True)
    return Load(sum(ticks), *(tuple(map(sum, zip(*rows, strict=True))) for rows in vectors))


def cycles_for(model: Model, load: Load, cycle: Ticks | None = None) -> int:
    """How many cycles the work needs, at least 1: so many copies, at the model's cycle time."""
    cycle = model.cycle_ticks if cycle is None else cycle
    needed, measures = max(1, -(-load.ticks * cycle.denominator // cycle.numerator)), model.measures
    if measures is None or measures.peak is None:
        return needed
    # In parts of a tick so small that a cycle at its peak is whole, a root can be rounded up.
    parts = cycle.denominator * measures.peak.denominator
    allowed, reserve = cycle.numerator * measures.peak.numerator, measures.reserve
    for time, variance in zip(load.times, load.variances, strict=True):
        square = -(-(parts**2) * reserve.numerator * variance // reserve.denominator)
        needed = max(
            needed, -(-(parts * time + (square and math.isqrt(square - 1) + 1)) // allowed)
        )
    return needed


def keeps_limits(model: Model, load: Load) -> bool:
    return model.measures is None or all(map(le, load.uses, model.measures.most_uses))


def fits(model: Model, load: Load, cycle: Ticks | None = None) -> bool:
    """On as many copies as a station may have, at the model's cycle time or else at this one."""
    if model.measures is None:
        return load.ticks <= (model.capacity if cycle is None else cycle)
    return keeps_limits(model, load) and cycles_for(model, load, cycle) <= model.most_copies


def copies_of(model: Model, load: Load) -> int:
    """The fewest at which it fits, or else the most allowed."""
    return 1 if model.most_copies == 1 else min(cycles_for(model, load), model.most_copies)


def least_grains(model: Model, loads: Iterable[Load]) -> int:
    """The shortest cycle at which the line's operators can do stations of these loads."""
    grain = model.grain / model.tick
    needs = [cycles_for(model, load, grain) for load in loads]

    def is_staffed(grains: int) -> bool:
        return sum(-(-need // grains) for need in needs) <= model.operator_limit

    return least_where(is_staffed, -(-max(needs) // model.most_copies), max(needs))


def least_where(holds: Callable[[int], bool], low: int, high: int) -> int:
    """By bisection; `high` if it holds nowhere below. Unlike a range's, the gap has no limit."""
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return high


def members_of(
    order: Iterable[int], station_of: Sequence[int] | Mapping[int, int]
) -> dict[int, list[int]]:
    """Each station's steps, in their order of work."""
    members = defaultdict(list)
    for step in order:
        members[station_of[step]].append(step)
    return members
