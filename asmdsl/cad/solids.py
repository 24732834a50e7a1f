"""The placed parts of an assembly, as triangles."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asmdsl.diagnostics import SpecError
from asmdsl.formats.files import file_error
from asmdsl.language.spec_sizes import MAX_LIAISONS

MAX_PARTS, MAX_TRIANGLES, MAX_BYTES = 2_000, 4_000_000, 200 * 2**20

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Solid:
    """`title` is its name in the file, which others may share.

    Where a spec has its own `name` for it, `listed_as` is the one that reading gives it.
    """

    name: str
    title: str
    vertices: Floats = field(repr=False)
    faces: NDArray[Any] = field(repr=False)
    listed_as: str = ""

    @property
    def triangles(self) -> Floats:
        return self.vertices.take(self.faces, axis=0)

    @cached_property
    def box(self) -> Floats:
        """The lowest and the highest corner."""
        return np.array([self.vertices.min(axis=0), self.vertices.max(axis=0)])

    @cached_property
    def is_closed(self) -> bool:
        """Whether every edge has a face on both sides."""
        edges = np.sort(np.stack([self.faces, np.roll(self.faces, 1, axis=1)], axis=2), axis=2)
        keys = edges[..., 0].astype(np.int64) * len(self.vertices) + edges[..., 1]
        return not (np.unique(keys, return_counts=True)[1] % 2).any()

    @cached_property
    def thickness(self) -> float:
        """Twice the volume over the surface: that of a sheet, or the radius of a rod."""
        corners = self.triangles - self.box.mean(axis=0)
        normals = face_normals(corners)
        volume = abs(np.einsum("ij,ij", normals, corners[:, 0])) / 3
        return float(2 * volume / np.linalg.norm(normals, axis=1).sum())


@dataclass(frozen=True)
class Assembly:
    """`unit` is `mm`, or empty for a mesh's own. `up` is the axis that a viewer shows upright."""

    name: str
    solids: tuple[Solid, ...]
    unit: str
    up: int = 2

    @cached_property
    def boxes(self) -> Floats:
        return np.array([solid.box for solid in self.solids])

    def box_of(self, members: Sequence[int]) -> Floats:
        boxes = self.boxes[list(members)]
        return np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)])

    def bulk(self, members: Sequence[int]) -> float:
        """The surface of their box, which ranks a thin plate above a screw. Twins tie."""
        size = np.ptp(self.box_of(members), axis=0)
        return float(f"{size @ np.roll(size, 1):.4g}")

    @cached_property
    def diagonal(self) -> float:
        return diagonal_of(self.box_of(range(len(self.solids))))


def diagonal_of(box: Floats) -> float:
    return float(np.linalg.norm(box[1] - box[0]))


def face_normals(triangles: Floats) -> Floats:
    """Each is as long as twice its face's area."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])


def check_size(
    name: str, parts: int = 0, triangles: int = 0, size: int = 0, liaisons: int = 0
) -> None:
    for count, limit, what in (
        (parts, MAX_PARTS, f"{MAX_PARTS:,} parts"),
        (triangles, MAX_TRIANGLES, f"{MAX_TRIANGLES:,} triangles"),
        (liaisons, MAX_LIAISONS, f"{MAX_LIAISONS:,} liaisons"),
        (size, MAX_BYTES, f"{MAX_BYTES >> 20} MB"),
    ):
        if count > limit:
            message = f"the assembly has more than {what}, which is the limit"
            advice = "convert its subassemblies one by one, or export it with less detail"
            raise file_error("too-large", message, name, advice)


def damaged(name: str, cause: str) -> SpecError:
    return file_error("bad-assembly", cause, name, "export it again from the CAD program")
