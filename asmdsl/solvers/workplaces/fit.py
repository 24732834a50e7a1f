"""`model/workplace.py` for kernels. A row of `held` has the summed amounts of some tasks."""

from __future__ import annotations

import math

from asmdsl.jit import Array, helper
from asmdsl.solvers.workplaces.floor import Floor

# Rounding must never turn a load away, or a search that finds nothing would prove nothing.
LEEWAY = 1e-11


@helper
def add(floor: Floor, held: Array, source: int, to: int, task: int) -> None:
    for column in range(held.shape[1]):
        held[to, column] = held[source, column] + floor.amounts[task, column]


@helper
def mean_of(floor: Floor, held: Array, row: int) -> float:
    mean = 0.0
    for model in range(len(floor.shares)):
        mean += floor.shares[model] * held[row, model]
    return mean


@helper
def cycles_of(floor: Floor, held: Array, row: int) -> float:
    """How many the work needs, not rounded up."""
    models, longest = len(floor.shares), 0.0
    for model in range(models):
        longest = max(longest, held[row, model] + math.sqrt(held[row, models + model]))
    return max(mean_of(floor, held, row), longest * floor.inverse_peak)


@helper
def overuse_of(floor: Floor, held: Array, row: int) -> float:
    overuse = 0.0
    for column in range(2 * len(floor.shares), held.shape[1]):
        overuse += max(0.0, held[row, column] - 1 - LEEWAY)
    return overuse
