"""Bin-packing bounds. A measure weighs tasks so that no station's weights pass a known limit."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from asmdsl.model.arrays import Ints

_MOST_PARTS = 20
_MOST_THRESHOLDS = 48


class Measure(NamedTuple):
    weights: Ints
    limit: int

    @property
    def stations(self) -> Fraction:
        return Fraction(int(self.weights.sum()), self.limit)


def dual_feasible_measures(times: Ints, capacity: int) -> list[Measure]:
    """Total time first; then Martello and Toth's measure and Fekete and Schepers's, best first.

    With one and two parts, the latter are the counts of tasks over a half and over a third.
    """
    sizes, size_of, counts = np.unique(times, return_inverse=True, return_counts=True)
    # A threshold drops the tasks below it, and gives a whole station to those that only they fit.
    thresholds = np.unique([0, *np.minimum(sizes, capacity - sizes + 1)])
    thresholds = thresholds[2 * thresholds <= capacity]
    thresholds = thresholds[:: len(thresholds) // _MOST_THRESHOLDS + 1, None]
    rounded = np.where(sizes > capacity - thresholds, capacity, sizes * (sizes >= thresholds))
    families = [(rounded, capacity)]
    for parts in range(1, _MOST_PARTS + 1):
        whole, rest = np.divmod(rounded * (parts + 1), capacity)
        families.append((whole * (parts + (rest > 0)), parts * (parts + 1)))
    best = [Measure(rows[(rows @ counts).argmax()][size_of], limit) for rows, limit in families]
    return [Measure(times, capacity), *sorted(best, key=lambda measure: -measure.stations)]
