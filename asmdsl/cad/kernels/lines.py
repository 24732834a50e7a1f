"""The blocking test: parallel lines through two meshes, a tile of lines at a time.

B blocks A if A has material behind B's on four neighbouring lines. Where the two overlap at rest,
the test is also made with the shared material cut from one of them.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from asmdsl.cad.kernels.raster import lines_within, project, span
from asmdsl.jit import Array, helper, kernel

TILE = 48
# A verdict has two bits for each way to see the overlap: A cannot leave forwards, or backwards.
AS_DRAWN, B_CUT, A_CUT = 0, 2, 4
_EVERY_VIEW = 1 << AS_DRAWN | 1 << B_CUT | 1 << A_CUT
_NONE = -1

JOB = np.dtype(
    [
        ("axes", "f8", (3, 3)),  # two across the lines, and their direction
        ("pitch", "f8"),  # between lines
        ("depth", "f8"),  # so little material behind does not block
        ("ring", "f8", (4,)),  # the centre and the radii of a thread, where nothing blocks
        ("parts", "i8", (2,)),
        ("may_overlap", "i8"),
        ("verdict", "i8"),
    ]
)
HIT = np.dtype([("depth", "f8"), ("next", "i4"), ("side", "i2"), ("sign", "i2")])


class Meshes(NamedTuple):
    """Triangles lie in bunches of neighbours, and bunches by part."""

    triangles: Array
    bunch_starts: Array
    centres: Array
    halves: Array
    part_starts: Array


class Desk(NamedTuple):
    """The working space of one thread."""

    ends: Array  # by side and line: the least and the greatest depth
    heads: Array  # by line: the nearest of its hits
    hits: Array
    verdicts: Array
    bounds: Array  # by side, axis and end
    frame: Array
    corners: Array
    tally: Array  # by side: the crossings, their sum, and what `_cut` gathers


def new_desk() -> Desk:
    lines = TILE * TILE
    return Desk(
        np.zeros((2, lines, 2)),
        np.zeros(lines, dtype=np.int32),
        np.zeros(lines * 256, dtype=HIT),
        np.zeros(lines, dtype=np.int64),
        np.zeros((2, 3, 2)),
        np.zeros((3, 4)),
        np.zeros((3, 3)),
        np.zeros((2, 8)),
    )


_CROSSINGS, _WINDING, _INSIDE, _NEAR, _FAR, _TEETH, _FIRST_TOOTH, _LAST_TOOTH = range(8)


@kernel
def scan(meshes: Meshes, jobs: Array, desk: Desk, teeth: Array) -> int:
    """Give each job its verdict.

    `teeth` receives a row for each line on which the parts alternate, while it has room: the
    line's two coordinates, the number of teeth, and the depths of the first and last. Returns
    how many.
    """
    found = 0
    for index in range(len(jobs)):
        job, bounds = jobs[index], desk.bounds
        _measure(meshes, job, bounds)
        possible = _behind(bounds[0, 2, 0], bounds[0, 2, 1], bounds[1, 2, 0], bounds[1, 2, 1], job)
        left, top = max(bounds[0, 0, 0], bounds[1, 0, 0]), max(bounds[0, 1, 0], bounds[1, 1, 0])
        width = min(bounds[0, 0, 1], bounds[1, 0, 1]) - left
        height = min(bounds[0, 1, 1], bounds[1, 1, 1]) - top
        stride = job.pitch * (TILE - 1)  # tiles share a line, so that no patch is split
        columns, rows = max(0, math.ceil(width / stride)), max(0, math.ceil(height / stride))
        job.verdict = 0
        for tile in range(columns * rows):
            if job.verdict == possible * _EVERY_VIEW and not len(teeth):
                break
            u = left + tile % columns * stride + 0.37 * job.pitch
            v = top + tile // columns * stride + 0.41 * job.pitch
            is_listed = _cast(meshes, job, u, v, desk)
            if is_listed != _NONE:
                found = _judge(job, u, v, is_listed, desk, teeth, found)
    return found


@helper
def _reach(meshes: Meshes, bunch: int, axis: Array) -> tuple[float, float]:
    centre, half = 0.0, 0.0
    for along in range(3):
        centre += axis[along] * meshes.centres[bunch, along]
        half += abs(axis[along]) * meshes.halves[bunch, along]
    return centre - half, centre + half


@helper
def _measure(meshes: Meshes, job: Array, bounds: Array) -> None:
    for side in range(2):
        part = job.parts[side]
        for axis in range(3):
            least, most = math.inf, -math.inf
            for bunch in range(meshes.part_starts[part], meshes.part_starts[part + 1]):
                low, high = _reach(meshes, bunch, job.axes[axis])
                least, most = min(least, low), max(most, high)
            bounds[side, axis, 0], bounds[side, axis, 1] = least, most


@helper
def _behind(a_near: float, a_far: float, b_near: float, b_far: float, job: Array) -> int:
    return int(a_near < b_far - job.depth) | int(b_near < a_far - job.depth) << 1


@helper
def _cast(meshes: Meshes, job: Array, u: float, v: float, desk: Desk) -> int:
    """Find the tile's hits. Returns whether they are all listed, or `_NONE` if a part has none."""
    frame, corners, ends, used = desk.frame, desk.corners, desk.ends, 0
    for along in range(3):
        frame[0, along] = job.axes[0, along] / job.pitch
        frame[1, along] = job.axes[1, along] / job.pitch
        frame[2, along] = job.axes[2, along]
    frame[0, 3], frame[1, 3] = -u / job.pitch, -v / job.pitch
    is_listed = job.may_overlap
    for side in range(2):
        part, is_hit = job.parts[side], False
        for line in range(TILE * TILE):
            ends[side, line, 0], ends[side, line, 1] = math.inf, -math.inf
            desk.heads[line] = desk.heads[line] if side else _NONE
        for bunch in range(meshes.part_starts[part], meshes.part_starts[part + 1]):
            is_outside = False
            for axis in range(2):
                low, high = _reach(meshes, bunch, frame[axis])
                is_outside |= high + frame[axis, 3] < -1 or low + frame[axis, 3] > TILE
            if is_outside:
                continue
            for triangle in range(meshes.bunch_starts[bunch], meshes.bunch_starts[bunch + 1]):
                area = project(meshes.triangles[triangle], frame, corners)
                if min(corners[0, 0], corners[1, 0], corners[2, 0]) > TILE:
                    continue
                if max(corners[0, 0], corners[1, 0], corners[2, 0]) < 0 or abs(area) < 1e-9:
                    continue
                first_row, end_row = lines_within(corners[0, 1], corners[2, 1], TILE)
                for row in range(first_row, end_row):
                    first, end, start, slope = span(corners, row, TILE)
                    is_hit |= first < end
                    for column in range(first, end):
                        line, depth = row * TILE + column, start + slope * column
                        ends[side, line, 0] = min(ends[side, line, 0], depth)
                        ends[side, line, 1] = max(ends[side, line, 1], depth)
                        is_listed &= used < len(desk.hits)
                        if is_listed:
                            _file(desk, line, used, depth, side, 1 if area > 0 else -1)
                            used += 1
        if not is_hit:
            return _NONE
    return int(is_listed)


@helper
def _file(desk: Desk, line: int, index: int, depth: float, side: int, sign: int) -> None:
    hits, before, after = desk.hits, _NONE, desk.heads[line] + 0
    while after != _NONE and hits[after].depth < depth:
        before, after = after, hits[after].next + 0
    hit = hits[index]
    hit.depth, hit.next, hit.side, hit.sign = depth, after, side, sign
    if before == _NONE:
        desk.heads[line] = index
    else:
        hits[before].next = index


@helper
def _judge(
    job: Array, u: float, v: float, is_listed: int, desk: Desk, teeth: Array, found: int
) -> int:
    ends, verdicts, tally = desk.ends, desk.verdicts, desk.tally
    for line in range(TILE * TILE):
        a_near, a_far = ends[0, line, 0], ends[0, line, 1]
        b_near, b_far = ends[1, line, 0], ends[1, line, 1]
        verdict = _behind(a_near, a_far, b_near, b_far, job) * _EVERY_VIEW
        if verdict:
            x, y = u + line % TILE * job.pitch, v + line // TILE * job.pitch
            if (
                job.ring[3]
                and job.ring[2] <= math.hypot(x - job.ring[0], y - job.ring[1]) <= job.ring[3]
            ):
                verdict = 0
            elif is_listed and a_near < b_far and b_near < a_far:
                if _cut(job, line, desk):
                    verdict &= 3
                    verdict |= _behind(a_near, a_far, tally[1, _NEAR], tally[1, _FAR], job) << B_CUT
                    verdict |= _behind(tally[0, _NEAR], tally[0, _FAR], b_near, b_far, job) << A_CUT
                side = int(tally[1, _TEETH] > tally[0, _TEETH])
                if tally[side, _TEETH] > 1 and found < len(teeth):
                    teeth[found, 0], teeth[found, 1] = x, y
                    for column in range(3):
                        teeth[found, 2 + column] = tally[side, _TEETH + column]
                    found += 1
        verdicts[line] = verdict
        if verdict and line > TILE and line % TILE:
            above = line - TILE
            job.verdict |= verdict & verdicts[line - 1] & verdicts[above] & verdicts[above - 1]
    return found


@helper
def _cut(job: Array, line: int, desk: Desk) -> bool:
    """Find where each part has material of its own on the line. True if they share some.

    Inside is by winding, or by parity where the faces disagree. An open mesh has no inside.
    """
    tally, hits = desk.tally, desk.hits
    for side in range(2):
        for entry in range(8):
            tally[side, entry] = 0
        tally[side, _NEAR], tally[side, _FAR] = math.inf, -math.inf
    at = desk.heads[line] + 0
    while at != _NONE:
        tally[hits[at].side, _CROSSINGS] += 1
        tally[hits[at].side, _WINDING] += hits[at].sign
        at = hits[at].next + 0
    if tally[0, _CROSSINGS] % 2 or tally[1, _CROSSINGS] % 2:
        return False
    at, start, is_shared = desk.heads[line] + 0, 0.0, False
    while at != _NONE:
        hit, in_a, in_b = hits[at], tally[0, _INSIDE] != 0, tally[1, _INSIDE] != 0
        is_shared |= in_a and in_b and hit.depth - start > job.depth / 8
        if in_a != in_b and hit.depth - start > job.depth / 2:
            own = tally[int(in_b)]
            own[_NEAR], own[_FAR] = min(own[_NEAR], start), hit.depth
        own, other = tally[hit.side], 1 - hit.side
        if not own[_INSIDE] and desk.ends[other, line, 0] < hit.depth < desk.ends[other, line, 1]:
            own[_FIRST_TOOTH] = own[_FIRST_TOOTH] if own[_TEETH] else hit.depth
            own[_TEETH], own[_LAST_TOOTH] = own[_TEETH] + 1, hit.depth
        own[_INSIDE] = 1 - own[_INSIDE] if own[_WINDING] else own[_INSIDE] + hit.sign
        start, at = hit.depth, hit.next + 0
    return is_shared
