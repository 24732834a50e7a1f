"""Which parts are held, and when the fixture must turn."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import reduce
from operator import or_

from asmdsl.directions import ALL_MOTIONS, opposite
from asmdsl.model.arrays import Model


class Subassembly:
    """The parts placed so far, and the motions against which each one is held."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._loose: Counter[int] = Counter()  # how many parts, by the motions that they have
        self.held: dict[int, int] = {}

    @property
    def instability(self) -> int:
        return reduce(or_, self._loose, 0).bit_count()

    @property
    def loose_parts(self) -> list[int]:
        return [part for part, motions in self.held.items() if motions != ALL_MOTIONS]

    def add(self, step: int) -> None:
        if not (self._model.has_liaisons and self._model.is_part[step]):
            return
        motions = 0 if self.held and not self._model.is_fixed[step] else ALL_MOTIONS
        for contact in self._model.contacts[step]:
            motions |= self.held.get(contact.other, 0) & contact.held
        self._hold(step, motions)
        holders = [step]
        while holders and self._loose:
            holder = holders.pop()
            for contact in self._model.contacts[holder]:
                held = self.held.get(contact.other, ALL_MOTIONS)
                if held != ALL_MOTIONS and (
                    gained := self.held[holder] & opposite(contact.held) & ~held
                ):
                    self._hold(contact.other, held | gained)
                    holders.append(contact.other)

    def _hold(self, part: int, motions: int) -> None:
        if was_loose := ALL_MOTIONS ^ self.held.get(part, ALL_MOTIONS):
            self._loose[was_loose] -= 1
            if not self._loose[was_loose]:
                del self._loose[was_loose]
        self.held[part] = motions
        if motions != ALL_MOTIONS:
            self._loose[ALL_MOTIONS ^ motions] += 1


def choose_poses(serving: Sequence[int], instability: Sequence[int]) -> tuple[list[int], list[int]]:
    """A pose for each position, with the fewest changes; and where one is needed but not allowed.

    `serving` holds the mask of poses that serve each position, `instability` the S after it.
    Each pose is kept for as long as it can be, which no other choice beats.
    """
    runs: list[list[int]] = []  # [length, poses] of stretches that allow no turn inside
    blocked: list[int] = []
    for position, mask in enumerate(serving):
        may_turn = position == 0 or instability[position - 1] == 0
        if may_turn or not runs[-1][1] & mask:
            runs.append([0, mask])
            if not may_turn:
                blocked.append(position)
        runs[-1] = [runs[-1][0] + 1, runs[-1][1] & mask]
    kept = runs[:1]
    for length, mask in runs[1:]:
        if kept[-1][1] & mask:
            kept[-1] = [kept[-1][0] + length, kept[-1][1] & mask]
        else:
            kept.append([length, mask])
    return [
        (mask & -mask).bit_length() - 1 for length, mask in kept for _ in range(length)
    ], blocked
