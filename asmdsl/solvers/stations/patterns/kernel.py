"""Gilmore and Gomory's column generation, by the revised simplex method."""

from __future__ import annotations

from asmdsl.jit import Array, helper, kernel

_TINY = 1e-7
_WORTH_A_PIVOT = 1 + 1e-5


@helper
def _best_pattern(sizes: Array, items: Array, dual: Array, table: Array, pattern: Array) -> float:
    """The load of one station that is worth most at the dual prices."""
    for index in range(len(items)):
        size, price = sizes[items[index]], table.dtype.type(dual[items[index]])
        before, after = table[index], table[index + 1]
        for room in range(size):
            after[room] = before[room]
        without, with_it = before[size:], after[size:]
        for room in range(len(with_it)):
            with_it[room] = max(without[room], before[room] + price)
    room = table.shape[1] - 1
    for row in range(len(sizes)):
        pattern[row] = 0
    for index in range(len(items) - 1, -1, -1):
        if table[index + 1, room] > table[index, room]:
            pattern[items[index]] += 1
            room -= sizes[items[index]]
    return float(table[-1, -1])


@kernel
def solve_dual(
    sizes: Array,
    items: Array,
    inverse: Array,
    usage: Array,
    dual: Array,
    table: Array,
    columns: Array,
    pivots: int,
) -> None:
    """Pivot from the basis given by its `inverse` and `usage`, and leave the prices in `dual`."""
    count, pattern, column = len(sizes), columns[0], columns[1]
    for _ in range(pivots):
        for size in range(count):
            dual[size] = 0
        for row in range(count):
            for size in range(count):
                dual[size] += inverse[row, size]
        if _best_pattern(sizes, items, dual, table, pattern) < _WORTH_A_PIVOT:
            return
        leaving, ratio = -1, 1e30
        for row in range(count):
            entry = 0.0
            for size in range(count):
                entry += inverse[row, size] * pattern[size]
            column[row] = entry
            if entry > _TINY and usage[row] / entry < ratio:
                leaving, ratio = row, usage[row] / entry
        if leaving < 0:
            return
        for size in range(count):
            inverse[leaving, size] /= column[leaving]
        for row in range(count):
            if row != leaving and column[row] != 0:
                usage[row] -= ratio * column[row]
                for size in range(count):
                    inverse[row, size] -= column[row] * inverse[leaving, size]
        usage[leaving] = ratio
