"""Holds a plan to its assembly by moving the solids and intersecting them.

It shares nothing with the blocking test: no lines are cast, and no liaison is read.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from manifold3d import Manifold, ManifoldError, Mesh

_STOPS = 80  # along the way, between first and last meeting of the two boxes


class Collision(NamedTuple):
    mover: str
    obstacle: str
    thickness: float  # twice the volume over the surface of what they share


def as_manifold(vertices: Any, faces: Any) -> Manifold:
    """Empty if the surface is not closed."""
    mesh = Mesh(np.array(vertices, dtype=np.float32), np.array(faces, dtype=np.uint32))
    mesh.merge()
    try:
        return Manifold(mesh)
    except ManifoldError:
        return Manifold()


def collisions(
    plan: Mapping[str, Any], parts: Mapping[str, list[Manifold]], allowance: float
) -> Iterator[Collision]:
    """`plan` is as `solve --json` prints it, and `parts` has the solids of each."""
    below = {each["name"]: each for each in plan["subassemblies"]}
    placed: list[tuple[str, Manifold]] = []
    for step in plan["steps"]:
        if step["name"] in below:
            yield from collisions(below[step["name"]], parts, allowance)
        own = list(_solids(step["name"], below, parts))
        for mover, solid in own:
            for obstacle, other in placed:
                if (worst := _worst(solid, other, np.array(step["vector"]))) > allowance:
                    yield Collision(mover, obstacle, worst)
        placed += own


def _solids(
    name: str, below: Mapping[str, Any], parts: Mapping[str, list[Manifold]]
) -> Iterator[tuple[str, Manifold]]:
    if name not in below:
        yield from ((name, solid) for solid in parts.get(name, ()))
        return
    inner = {each["name"]: each for each in below[name]["subassemblies"]}
    for step in below[name]["sequence"]:
        yield from _solids(step, inner, parts)


def _worst(mover: Manifold, obstacle: Manifold, way_in: Any) -> float:
    """What they share at rest is a fit, and may be taken from either one."""
    if mover.is_empty() or obstacle.is_empty():
        return 0
    own, other = (np.reshape(solid.bounding_box(), (2, 3)) for solid in (mover, obstacle))
    with np.errstate(divide="ignore", invalid="ignore"):
        ends = np.sort([(own[0] - other[1]) / way_in, (own[1] - other[0]) / way_in], axis=0)
    start, end = max(0, *ends[0]), min(ends[1])
    if np.isnan(ends).any() or start >= end:
        return 0
    shifts = [-distance * way_in for distance in np.linspace(start, end, _STOPS)[1:-1]]

    def deepest(one: Manifold, two: Manifold) -> float:
        shared = (body for shift in shifts for body in (one.translate(shift) ^ two).decompose())
        return max((2 * b.volume() / (b.surface_area() or 1) for b in shared), default=0)

    if (mover ^ obstacle).volume() <= 0:
        return deepest(mover, obstacle)
    return min(deepest(mover - obstacle, obstacle), deepest(mover, obstacle - mover))
