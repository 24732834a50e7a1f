"""A model's rules over sets of steps, each set the bits of an integer."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from asmdsl.directions import MOTIONS, opposite
from asmdsl.model.arrays import Model, Objective


def mask_of(steps: Iterable[int]) -> int:
    return sum(1 << step for step in set(steps))


def members(mask: int) -> Iterator[int]:
    while mask:
        step = mask.bit_length() - 1
        yield step
        mask ^= 1 << step


class StepRules(NamedTuple):
    after: int
    any_of: tuple[int, ...]
    waits: tuple[tuple[int, int], ...]  # a part, and the precedence set of the liaison to it
    touches: int  # the parts to which it has a real liaison
    ways: tuple[tuple[int, int], ...]  # a direction's bit, and the parts that block it


class Rules:
    """Which step may come next, and what it does to the subassembly."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.everything = (1 << model.size) - 1
        self.parts = mask_of(model.is_part.nonzero()[0].tolist()) if model.has_liaisons else 0
        self.fixed = mask_of(model.fixed_parts)
        self._must_touch = self.parts & ~self.fixed
        self.steps = [self._rules_of(step) for step in range(model.size)]

    def directions(self, step: int, placed: int) -> int:
        """The directions in which the step can come next: none if its mu or lambda would be 1."""
        after, any_of, waits, touches, ways = self.steps[step]
        if placed & after != after:
            return 0
        if not placed & touches and placed & self.parts and self._must_touch >> step & 1:
            return 0
        for choices in any_of:
            if not placed & choices:
                return 0
        for part, awaited in waits:
            if placed & part and placed & awaited != awaited:
                return 0
        directions = 0
        for direction, blockers in ways:
            if not placed & blockers:
                directions |= direction
        return directions

    def shuts_out(self, step: int, placed: int) -> bool:
        """Whether the step leaves a later part without a direction. Directions never come back."""
        placed |= 1 << step
        return any(
            all(placed & blockers for _, blockers in self.steps[contact.other].ways)
            for contact in self._model.contacts[step]
            if not placed >> contact.other & 1
        )

    @cached_property
    def held_by(self) -> list[list[int]]:
        """By part and motion: the parts that hold it against that motion."""
        return [
            [mask_of(c.other for c in row if c.held >> m & 1) for m in range(len(MOTIONS))]
            for row in self._model.contacts
        ]

    @cached_property
    def holds(self) -> list[list[int]]:
        """By part and motion: the parts that it holds against that motion."""
        reverse = [opposite(1 << m).bit_length() - 1 for m in range(len(MOTIONS))]
        return [[row[motion] for motion in reverse] for row in self.held_by]

    def held_from(self, part: int, motion: int, among: int) -> int:
        """The part, and those of `among` that it holds directly or through others of them."""
        reached = pending = 1 << part
        while pending:
            holder = pending.bit_length() - 1
            gained = self.holds[holder][motion] & among & ~reached
            reached |= gained
            pending = pending ^ 1 << holder | gained
        return reached

    def _rules_of(self, step: int) -> StepRules:
        model, contacts = self._model, self._model.contacts[step]
        return StepRules(
            after=mask_of(model.after[step]),
            any_of=tuple(mask_of(model.any_members[rule]) for rule in model.any_rules[step]),
            waits=tuple(
                (1 << contact.other, mask_of(awaited))
                for contact in contacts
                if (awaited := model.liaison_after[contact.liaison])
            ),
            touches=mask_of(model.touching[step]),
            ways=tuple(
                (1 << bit, mask_of(c.other for c in contacts if not c.along >> bit & 1))
                for bit in range(len(model.product.compass.names))
                if model.insert[step] >> bit & 1
            ),
        )


class Prices(NamedTuple):
    """The objective's energy in whole numbers: `scale` times that of one unit of each term."""

    instability: int
    turn: int
    extra: int  # a tick of work beyond the ideal number of stations
    unstable: int
    scale: int

    @classmethod
    def of(cls, model: Model) -> Prices:
        weights = model.product.weights
        counts_idle = model.goal.objective != Objective.COST
        prices = (
            weights.cost * weights.instability / (len(MOTIONS) * model.size),
            weights.cost * weights.turns / model.size,
            weights.idle * model.tick / model.cycle if counts_idle else Fraction(0),
            weights.cost,
        )
        scale = math.lcm(*(price.denominator for price in prices))
        instability, turn, extra, unstable = (int(price * scale) for price in prices)
        return cls(instability, turn, extra, unstable, scale)
