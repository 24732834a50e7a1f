"""What a station holds, and whether that fits.

All plain code asks here. Kernels and CP-SAT models are copies, held to this by property tests.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from asmdsl.model.arrays import Model


class Load(NamedTuple):
    """What some steps take of a workplace. A further measure is a further field."""

    ticks: int = 0


EMPTY = Load()


def load_of(model: Model, steps: Iterable[int], after: Load = EMPTY) -> Load:
    """The load of steps in their order of work, following those that made `after`."""
    return Load(after.ticks + sum(map(model.ticks.__getitem__, steps)))


def fits(model: Model, load: Load, capacity: int | None = None) -> bool:
    """At the model's cycle time, or else at one of `capacity` ticks."""
    return load.ticks <= (model.capacity if capacity is None else capacity)


def members_of(
    order: Iterable[int], station_of: Sequence[int] | Mapping[int, int]
) -> dict[int, list[int]]:
    """Each station's steps, in their order of work."""
    members = defaultdict(list)
    for step in order:
        members[station_of[step]].append(step)
    return members
