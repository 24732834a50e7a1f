"""Generated assemblies, each of which can be built in the order of its parts."""

from __future__ import annotations

import math
import random
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import trimesh
from manifold3d import Manifold, OpType

_TURNS = [(0, 0, 0), (180, 0, 0), (90, 0, 0), (-90, 0, 0), (0, 90, 0), (0, -90, 0)]
_IN_A_MODULE = 7


def box(x: float, y: float, low: float, high: float) -> Manifold:
    return Manifold.cube((x, y, high - low)).translate((-x / 2, -y / 2, low))


def rod(radius: float, low: float, high: float) -> Manifold:
    return Manifold.cylinder(high - low, radius, radius, 32).translate((0, 0, low))


def union(solids: list[Manifold]) -> Manifold:
    return Manifold.batch_boolean(solids, OpType.Add)


def carved(seed: int, size: int, obliques: int = 0) -> dict[str, Manifold]:
    """Each part goes in along a random direction, and its way is cut out of those before it."""
    rng = random.Random(seed)
    turns = _TURNS + [(rng.uniform(20, 70), 0, rng.uniform(0, 360)) for _ in range(obliques)] * 3
    parts = [box(60, 50, -20, 20)]
    while len(parts) < size:
        width, length = rng.uniform(4, 14), rng.uniform(8, 30)
        stem = rng.choice([box(width, rng.uniform(4, 14), -length, 0), rod(width / 2, -length, 0)])
        shapes = [stem, *[rod(width, 0, 4)] * rng.randint(0, 1)]
        turn, at = rng.choice(turns), [rng.uniform(-22, 22) for _ in range(3)]
        ways = [(shape + shape.translate((0, 0, 200))).hull() for shape in shapes]
        part, way = ((each[0] + each[-1]).rotate(turn).translate(at) for each in (shapes, ways))
        cut = [earlier - way for earlier in parts]
        if all(len(each.decompose()) == 1 and each.volume() > 50 for each in cut):
            parts = [*cut, part]
    return {f"p{number}": part for number, part in enumerate(parts)}


def machine(size: int) -> dict[str, Manifold]:
    """A plate with rows of boxes on it: each has a shaft, a wheel, a lid and three screws."""
    modules = (size - 1) // _IN_A_MODULE + 1
    across = math.ceil(math.sqrt(modules))
    screws = [(15 * math.cos(angle), 15 * math.sin(angle), 0) for angle in (0.5, 2.6, 4.7)]
    holes = union([rod(1.6, -9, 30).translate(at) for at in screws])
    tapped = union([rod(1.25, -9, 30).translate(at) for at in screws])
    module = {
        "box": box(40, 40, 0, 16) - rod(11, 4, 20) - rod(3, -1, 20) - holes,
        "shaft": rod(3, 0, 26) + rod(5, 4, 6),
        "wheel": rod(10, 6, 15) - rod(3, 0, 20),
        "lid": box(40, 40, 16, 19) - rod(3, 0, 30) - holes,
        **{
            f"screw{k}": (rod(1.5, -4, 19) + rod(2.7, 19, 22)).translate(at)
            for k, at in enumerate(screws)
        },
    }
    places = [(50 * (k % across), 50 * (k // across), 0) for k in range(modules)]
    plate = box(50 * across, 50 * across, -6, 0).translate((25 * across - 25, 25 * across - 25, 0))
    parts = {"plate": plate - union([tapped.translate(at) for at in places])}
    for number, at in enumerate(places):
        parts |= {f"{name}_{number}": solid.translate(at) for name, solid in module.items()}
    return dict(list(parts.items())[:size])


def as_mesh(solid: Manifold) -> trimesh.Trimesh:
    mesh = solid.to_mesh()
    return trimesh.Trimesh(np.array(mesh.vert_properties), np.array(mesh.tri_verts), process=False)


def write_folder(parts: Mapping[str, Manifold], folder: Path, suffix: str = ".stl") -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for stale in folder.iterdir():
        stale.unlink()
    for name, solid in parts.items():
        as_mesh(solid).export(folder / f"{name}{suffix}")
    return folder
