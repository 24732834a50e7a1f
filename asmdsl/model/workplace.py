"""What a workplace holds, and whether that fits.

All plain code asks here. Kernels and CP-SAT models are copies, held to this by property tests.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from operator import le, or_

from asmdsl.model.arrays import Model
from asmdsl.model.measures import Load

Ticks = int | Fraction
Loads = Mapping[int, Load]
"""A station's, by each side that has an operator."""

EMPTY = Load()


def load_of(model: Model, steps: Iterable[int], after: Load = EMPTY) -> Load:
    """The work of steps, added to `after`. `timing` has the setups and waits between them."""
    if model.measures is None:
        return Load(after.ticks + sum(map(model.ticks.__getitem__, steps)))
    loads = [model.measures.loads[step] for step in steps]
    if not loads:
        return after
    ticks, *vectors, tools, _ = zip(*loads, *[after] * (after != EMPTY), strict=True)
    times, variances, uses = (tuple(map(sum, zip(*rows, strict=True))) for rows in vectors)
    return Load(sum(ticks), times, variances, uses, reduce(or_, tools))


def most_load(model: Model) -> Load:
    """No workplace has more: all the steps, each with the longest setup."""
    work = load_of(model, range(model.size))
    lost = model.size * model.measures.changeovers.longest if model.measures else 0
    return work._replace(ticks=work.ticks + lost, times=tuple(t + lost for t in work.times))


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
    if model.measures is None:
        return True
    return all(map(le, load.uses, model.measures.most_uses)) and keeps_tools(model, load)


def keeps_tools(model: Model, load: Load) -> bool:
    return model.product.tools is None or load.tools.bit_count() <= model.product.tools


def fits(model: Model, load: Load, cycle: Ticks | None = None) -> bool:
    """On as many copies as a station may have, at the model's cycle time or else at this one."""
    if model.measures is None:
        return load.ticks <= (model.capacity if cycle is None else cycle)
    return keeps_limits(model, load) and cycles_for(model, load, cycle) <= model.most_copies


def cycles_of(model: Model, loads: Loads, cycle: Ticks | None = None) -> int:
    """`cycles_for` a whole station."""
    return max(cycles_for(model, load, cycle) for load in loads.values())


def copies_of(model: Model, loads: Loads) -> int:
    """The fewest at which a station fits, or else the most allowed."""
    return 1 if model.most_copies == 1 else min(cycles_of(model, loads), model.most_copies)


def least_grains(model: Model, stations: Iterable[Loads]) -> int:
    """The shortest cycle at which the line's operators can do stations of these loads."""
    grain = model.grain / model.tick
    needs = [(cycles_of(model, loads, grain), len(loads)) for loads in stations]

    def is_staffed(grains: int) -> bool:
        return sum(-(-need // grains) * sides for need, sides in needs) <= model.operator_limit

    longest, _ = max(needs)
    return least_where(is_staffed, -(-longest // model.most_copies), longest)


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
