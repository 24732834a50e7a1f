"""The strongest measure of an instance: the dual of its bin-packing linear programme."""

from __future__ import annotations

import numpy as np

from asmdsl.control import Control
from asmdsl.jit import SLOWDOWN, loading
from asmdsl.model.arrays import Ints
from asmdsl.solvers.stations.measures import Measure

_MOST_SIZES = 150
_MOST_CELLS = 1_000_000 // SLOWDOWN
_MOST_WORK = 400_000_000 // SLOWDOWN
_SCALE = 1 << 24


def pattern_measure(
    times: Ints, capacity: int, control: Control, most_cells: int = _MOST_CELLS
) -> Measure | None:
    """None where the programme is too large.

    Floating point only proposes the weights. Their limit is an exact integer knapsack, so the
    measure is valid however badly the programme was solved.
    """
    sizes, size_of, counts = np.unique(times, return_inverse=True, return_counts=True)
    copies = np.minimum(counts, capacity // sizes.clip(min=1)) * (sizes > 0)
    items = np.repeat(np.arange(len(sizes)), copies)
    cells = len(items) * (capacity + 1)
    if len(sizes) > _MOST_SIZES or not 0 < cells <= most_cells:
        return None
    from asmdsl.solvers.stations.patterns.kernel import solve_dual

    # The first basis packs each size alone, as often as it fits.
    alone = copies.clip(min=1)
    inverse, usage, dual = np.diag(1 / alone), counts * (sizes > 0) / alone, np.zeros(len(sizes))
    scratch = np.zeros((len(items) + 1, capacity + 1), dtype=np.float32), np.zeros((2, len(sizes)))
    with loading(control):
        solve_dual(sizes, items, inverse, usage, dual, *scratch, 0)
    solve_dual(sizes, items, inverse, usage, dual, *scratch, _MOST_WORK // cells)
    weights = (np.nan_to_num(dual).clip(0, 1) * (sizes > 0) * _SCALE).astype(np.int64)
    heaviest = np.zeros(capacity + 1, dtype=np.int64)
    for item in items:
        size = sizes[item]
        heaviest[size:] = np.maximum(heaviest[size:], heaviest[:-size] + weights[item])
    return Measure(weights[size_of], max(1, int(heaviest[-1])))
