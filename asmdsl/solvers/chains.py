"""How far along the line a chain of steps reaches, however many work beside it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from asmdsl.model.arrays import Rows


def reaches(earlier: Rows, order: Iterable[int], times: Sequence[int], room: int) -> list[int]:
    """By step: its earliest end, where station s ends at (s + 1) × `room` and none is split."""
    ends = [0] * len(earlier)
    for step in order:
        start = max((ends[other] for other in earlier[step]), default=0)
        left = -start % room
        ends[step] = start + times[step] + (left if times[step] > left else 0)
    return ends
