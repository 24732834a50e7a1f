"""Drawing triangles, the nearest on top."""

from __future__ import annotations

import math

from asmdsl.cad.kernels.raster import lines_within, project, span
from asmdsl.jit import Array, helper, kernel

DEPTH, LIGHT, OWNER = range(3)


@kernel
def paint(triangles: Array, frame: Array, owner: float, canvas: Array, corners: Array) -> None:
    """`canvas` goes by row, column and the three names above. All of `frame` is in pixels."""
    rows, columns, _ = canvas.shape
    for index in range(len(triangles)):
        if not project(triangles[index], frame, corners):
            continue
        first_row, end_row = lines_within(corners[0, 1], corners[2, 1], rows)
        light = _light(corners) if first_row < end_row else 0.0
        for row in range(first_row, end_row):
            first, end, start, slope = span(corners, row, columns)
            for column in range(first, end):
                depth = start + slope * column
                if depth < canvas[row, column, DEPTH]:
                    canvas[row, column, DEPTH], canvas[row, column, LIGHT] = depth, light
                    canvas[row, column, OWNER] = owner


@helper
def _light(corners: Array) -> float:
    """From 0 to 1, for a lamp above the viewer's left shoulder."""
    a0, a1, a2 = (
        corners[1, 0] - corners[0, 0],
        corners[1, 1] - corners[0, 1],
        corners[1, 2] - corners[0, 2],
    )
    b0, b1, b2 = (
        corners[2, 0] - corners[0, 0],
        corners[2, 1] - corners[0, 1],
        corners[2, 2] - corners[0, 2],
    )
    x, y, z = a1 * b2 - a2 * b1, a2 * b0 - a0 * b2, a0 * b1 - a1 * b0
    facing = math.copysign(1, z) * (0.35 * x + 0.65 * y + 0.67 * z)
    return float(0.5 + 0.5 * facing / math.sqrt(x * x + y * y + z * z))
