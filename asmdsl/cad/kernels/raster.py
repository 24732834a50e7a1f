"""Where a triangle crosses the lines of a grid. Faces that share an edge leave no gap."""

from __future__ import annotations

import math

from asmdsl.jit import Array, helper


@helper
def project(triangle: Array, frame: Array, corners: Array) -> float:
    """Fill `corners` with column, row and depth, by rising row. Returns twice the signed area.

    A row of `frame` has the factors of x, y and z, and an offset.
    """
    for corner in range(3):
        for axis in range(3):
            total = frame[axis, 3]
            for along in range(3):
                total += frame[axis, along] * triangle[corner, along]
            corners[corner, axis] = total
    area = (corners[1, 0] - corners[0, 0]) * (corners[2, 1] - corners[0, 1])
    area -= (corners[2, 0] - corners[0, 0]) * (corners[1, 1] - corners[0, 1])
    for lower in (0, 1, 0):
        if corners[lower, 1] > corners[lower + 1, 1]:
            for axis in range(3):
                kept = corners[lower, axis]
                corners[lower, axis], corners[lower + 1, axis] = corners[lower + 1, axis], kept
    return float(area)


@helper
def lines_within(low: float, high: float, count: int) -> tuple[int, int]:
    return math.ceil(min(max(low, 0.0), count)), math.ceil(min(max(high, 0.0), count))


@helper
def span(corners: Array, row: int, columns: int) -> tuple[int, int, float, float]:
    """The first column and the end, the depth at column 0, and its slope."""
    lower = 0 if row < corners[1, 1] else 1
    long = (row - corners[0, 1]) / (corners[2, 1] - corners[0, 1])
    short = (row - corners[lower, 1]) / (corners[lower + 1, 1] - corners[lower, 1])
    one = corners[0, 0] + long * (corners[2, 0] - corners[0, 0])
    other = corners[lower, 0] + short * (corners[lower + 1, 0] - corners[lower, 0])
    first, end = lines_within(min(one, other), max(one, other), columns)
    if first >= end:
        return 0, 0, 0.0, 0.0
    depth = corners[0, 2] + long * (corners[2, 2] - corners[0, 2])
    other_depth = corners[lower, 2] + short * (corners[lower + 1, 2] - corners[lower, 2])
    slope = (other_depth - depth) / (other - one)
    return first, end, depth - slope * one, slope
