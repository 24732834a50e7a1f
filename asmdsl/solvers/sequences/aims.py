"""What a job of the sequence annealer starts from, and what it looks for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from asmdsl.model.arrays import Ints

# Up to this size many short runs, each free to break rules on its way, beat one careful run.
SMALL = 40


class Layout(NamedTuple):
    """A sequence of step numbers, and each step's station."""

    order: Ints
    station_of: Ints


@dataclass(frozen=True)
class Aim:
    """What a job looks for: a plan on at most `stations` stations of `capacity` ticks."""

    capacity: int
    stations: int
    stable: bool
    is_hunt: bool = False  # any such plan will do
    is_pinned: bool = False  # every step stays on its station
