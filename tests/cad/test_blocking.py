"""The kernel, held to shapes of cubes, for which counting gives the answer."""

import numpy as np
import pytest
import trimesh
from manifold3d import Manifold

from asmdsl.cad.blocking import AXES, Blocking
from asmdsl.cad.scanning import Scanner
from asmdsl.cad.solids import Assembly, Solid
from asmdsl.control import Control
from benchmarks.assemblies import as_mesh, union

PARTS = 4


def scene(seed, turn):
    owners = np.random.default_rng(seed).integers(-8, PARTS, (4, 4, 4))
    owners[0, 0] = range(PARTS)
    cubes = (np.argwhere(owners == part) for part in range(PARTS))
    meshes = (as_mesh(union([Manifold.cube().translate(at) for at in own])) for own in cubes)
    solids = tuple(Solid("", "", m.vertices @ turn.T, np.array(m.faces)) for m in meshes)
    scanner = Scanner(Assembly("", solids, ""), np.full(PARTS, 0.03), Control(workers=2))
    return owners, Blocking(scanner, PARTS)


def stops_by_counting(owners, a, b, axis):
    lines = np.moveaxis(owners, axis, -1).reshape(-1, 4).tolist()
    pairs = {(line[i], line[j]) for line in lines for j in range(4) for i in range(j)}
    return ((a, b) in pairs) + 2 * ((b, a) in pairs) if a != b else 0


@pytest.mark.parametrize("seed", range(12))
def test_along_the_axes_and_turned_any_way(seed):
    turn = trimesh.transformations.random_rotation_matrix(np.random.default_rng(seed).random(3))[
        :3, :3
    ]
    owners, upright = scene(seed, np.eye(3))
    turned, everyone = scene(seed, turn)[1], range(PARTS)
    for number, axis in enumerate(AXES):
        expected = [[stops_by_counting(owners, a, b, number) for b in everyone] for a in everyone]
        assert (upright.stops >> 2 * number & 3).tolist() == expected
        assert turned.along(tuple(turn @ axis), everyone, everyone).tolist() == expected
