"""The oblique directions that are worth a try: a solid's own normals and axes."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from asmdsl.cad.blocking import AXES
from asmdsl.cad.solids import Floats, Solid, face_normals
from asmdsl.directions import Vector

_MOST_OF_A_KIND = 3
_LEAST_SHARE = 0.015  # of the area, or of the edges' length
_SAME = 2e-4  # the sine of the angle up to which two axes are one
_ALIKE = 2e-3
_SAMPLE = 400


def own_axes(solid: Solid) -> list[Vector]:
    """The normals of its flat faces, the directions of its long edges, and its axes of inertia."""
    triangles = solid.triangles
    normals = face_normals(triangles)
    edges = (triangles - np.roll(triangles, 1, axis=1)).reshape(-1, 3)
    areas, centres = np.linalg.norm(normals, axis=1), triangles.mean(axis=1)
    points = triangles - np.average(centres, axis=0, weights=areas)
    sums = points.sum(axis=1)
    inertia = np.einsum("t,tci,tcj->ij", areas, points, points) + (sums.T * areas) @ sums
    moments, principal = np.linalg.eigh(inertia)
    is_distinct = np.sort(abs(np.subtract.outer(moments, moments)))[:, 1] > 0.02 * moments.max()
    return distinct([*_commonest(normals), *_commonest(edges), *principal.T[is_distinct]])


def is_parallel(one: Vector, other: Vector) -> bool:
    return bool(np.linalg.norm(np.cross(one, other)) < _ALIKE)


def distinct(vectors: Iterable[Floats | Vector]) -> list[Vector]:
    """As a spec will have them, without x, y, z and repeats."""
    kept = list(AXES)
    for vector in vectors:
        unit = np.asarray(vector) / np.linalg.norm(vector)
        if np.linalg.norm(np.cross(kept, unit), axis=1).min() > _SAME:
            x, y, z = (unit * np.sign(unit[abs(unit).round(3).argmax()])).round(6) + 0.0
            kept.append((float(x), float(y), float(z)))
    return kept[len(AXES) :]


def _commonest(vectors: Floats) -> list[Floats]:
    """Weighed by their lengths, whichever way they point."""
    weights = np.linalg.norm(vectors, axis=1)
    units, weights = vectors[weights > 0] / weights[weights > 0, None], weights[weights > 0]
    marks = np.linspace(0, weights.sum(), _SAMPLE, endpoint=False)
    sample, found = units[np.searchsorted(weights.cumsum(), marks)], list[Floats]()
    is_alike = abs(sample @ sample.T) > np.sqrt(1 - _ALIKE**2)
    while len(found) < _MOST_OF_A_KIND:
        best = is_alike.sum(axis=1).argmax()
        if (members := is_alike[best].copy()).mean() < _LEAST_SHARE:
            break
        found.append(
            np.median(sample[members] * np.sign(sample[members] @ sample[best])[:, None], axis=0)
        )
        is_alike[:, members] = False
    return found
