"""Running the blocking test on all cores."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike

from asmdsl.cad.kernels.lines import JOB, Meshes, new_desk, scan
from asmdsl.cad.solids import Assembly, Floats
from asmdsl.control import Control, Progress
from asmdsl.directions import Vector
from asmdsl.jit import Array, loading

MOST_LINES = 3000  # across a pair, however small the tolerance

_BUNCH, _BATCH = 32, 32
_MOST_TEETH, _LINES_FOR_TEETH = 100_000, 500
# The grid is askew, so that a long ledge is met at every offset and no line runs along an edge.
_SKEW = 0.0917


class Scanner:
    """Its coordinates are from the assembly's centre. `tolerances` go by solid."""

    def __init__(self, assembly: Assembly, tolerances: Floats, control: Control) -> None:
        self._control, self._tolerances, self._local = control, tolerances, threading.local()
        centre = assembly.box_of(range(len(assembly.solids))).mean(axis=0)
        self._boxes = assembly.boxes - centre
        self._meshes = _bunched(
            [(solid.triangles - centre).astype(np.float32) for solid in assembly.solids]
        )

    def in_line(self, axis: Vector, movers: Sequence[int], others: Sequence[int]) -> Array:
        """By mover and other: whether some line along the axis meets both their boxes."""
        meets = np.ones((len(movers), len(others)), dtype=np.bool_)
        for across in _frame(axis, 0)[:2]:
            centres, halves = (
                self._boxes.mean(axis=1) @ across,
                np.ptp(self._boxes, axis=1) @ abs(across) / 2,
            )
            rows, columns = np.ix_(movers, others)
            meets &= abs(centres[rows] - centres[columns]) < halves[rows] + halves[columns]
        return meets

    def jobs(self, axis: Vector, pairs: ArrayLike) -> Array:
        a, b = np.reshape(pairs, (-1, 2)).astype(np.int64).T
        jobs, boxes = np.zeros(len(a), dtype=JOB), self._boxes
        jobs["axes"], jobs["parts"] = _frame(axis, _SKEW), np.stack([a, b], axis=1)
        jobs["depth"] = np.minimum(self._tolerances[a], self._tolerances[b])
        jobs["pitch"] = np.maximum(jobs["depth"], self._extent(a, b) / MOST_LINES)
        jobs["may_overlap"] = ((boxes[a, 0] < boxes[b, 1]) & (boxes[b, 0] < boxes[a, 1])).all(
            axis=1
        )
        return jobs

    def run(self, jobs: Array, phase: str) -> Array:
        """The verdicts."""
        batches = np.array_split(jobs, len(jobs) // _BATCH + 1)
        if len(batches) == 1:
            self._scan(jobs)
            return jobs["verdict"]
        pool = ThreadPoolExecutor(self._control.workers)
        try:
            for done, _ in enumerate(pool.map(self._scan, batches), 1):
                self._control.report(Progress(phase, done / len(batches)))
        finally:
            pool.shutdown(cancel_futures=True)
        return jobs["verdict"]

    def teeth(self, job: Array) -> tuple[Floats, float]:
        """For one job: the lines on which the parts alternate, and how far apart they are."""
        job, found = job.copy(), np.zeros((_MOST_TEETH, 5))
        job["pitch"] = np.maximum(
            job["pitch"] / 2, self._extent(*job["parts"].T) / _LINES_FOR_TEETH
        )
        return found[: self._scan(job, found)], float(job["pitch"][0])

    def _extent(self, a: Array, b: Array) -> Array:
        sizes = np.ptp(self._boxes, axis=1).max(axis=1)
        return np.minimum(sizes[a], sizes[b])

    def _scan(self, jobs: Array, teeth: Floats | None = None) -> int:
        if not hasattr(self._local, "desk"):
            self._local.desk = new_desk()
        return scan(
            self._meshes, jobs, self._local.desk, np.zeros((0, 5)) if teeth is None else teeth
        )


def load_kernel(control: Control) -> None:
    nothing = _bunched([np.zeros((1, 3, 3), dtype=np.float32)])
    with loading(control):
        scan(nothing, np.zeros(0, dtype=JOB), new_desk(), np.zeros((0, 5)))


def _frame(axis: Vector, skew: float) -> Floats:
    along = np.array(axis) / np.linalg.norm(axis)
    across = np.cross(along, np.eye(3)[abs(along).argmin()])
    across /= np.linalg.norm(across)
    across = np.cos(skew) * across + np.sin(skew) * np.cross(along, across)
    return np.array([across, np.cross(along, across), along])


def _bunched(parts: list[Array]) -> Meshes:
    starts, bunches, count = list[int](), [0], 0
    for index, triangles in enumerate(parts):
        parts[index] = triangles[_along_a_curve(triangles).argsort(kind="stable")]
        starts += range(count, count + len(triangles), _BUNCH)
        bunches.append(len(starts))
        count += len(triangles)
    triangles = np.concatenate(parts)
    low = np.minimum.reduceat(triangles.min(axis=1), starts).astype(np.float64)
    high = np.maximum.reduceat(triangles.max(axis=1), starts).astype(np.float64)
    return Meshes(
        triangles, np.array([*starts, count]), (low + high) / 2, (high - low) / 2, np.array(bunches)
    )


def _along_a_curve(triangles: Array) -> Array:
    """Morton codes of their centres: near codes are near places."""
    centres = triangles.mean(axis=1)
    centres -= centres.min(axis=0)
    cells = (centres * (255 / (centres.max() or 1))).astype(np.int64)
    return sum((cells >> bit & 1) @ [1, 2, 4] << 3 * bit for bit in range(8))
