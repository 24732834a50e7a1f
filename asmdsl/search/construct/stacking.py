"""Which part of each liaison comes later. With that fixed, every rule is "this before that"."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from asmdsl.model.arrays import Model


@dataclass(frozen=True)
class Stacking:
    later: list[int]  # by liaison: the part that moves
    base: int | None

    @classmethod
    def as_written(cls, model: Model) -> Stacking:
        """People mostly write `liaison cover to base`, the moving part first."""
        moving = set(model.liaison_a[model.liaison_real].tolist())
        parts = [step for step in range(model.size) if model.is_part[step]]
        base = min(parts, key=lambda part: (part in moving, len(model.after[part])), default=None)
        return cls(model.liaison_a.tolist(), base)

    @classmethod
    def of_order(cls, model: Model, order: Sequence[int]) -> Stacking:
        position = {step: index for index, step in enumerate(order)}
        pairs = zip(model.liaison_a.tolist(), model.liaison_b.tolist(), strict=True)
        later = [a if position[a] > position[b] else b for a, b in pairs]
        return cls(later, next((step for step in order if model.is_part[step]), None))

    def directions(self, model: Model) -> list[int]:
        """Each step's directions under this stacking."""
        directions: list[int] = model.insert.tolist()
        for step, contacts in enumerate(model.contacts):
            for contact in contacts:
                if self.later[contact.liaison] == step:
                    directions[step] &= contact.along
        return directions

    def needs(self, model: Model, directions: Sequence[int]) -> list[list[tuple[int, ...]]]:
        """By step, groups of which one member must come earlier.

        A sequence that keeps to them is feasible, and leaves each step its given directions.
        """
        needs: list[list[tuple[int, ...]]] = [[(step,) for step in row] for row in model.after]
        for step, contacts in enumerate(model.contacts):
            for contact in contacts:
                if self.later[contact.liaison] == step:
                    needs[step] += [(other,) for other in model.liaison_after[contact.liaison]]
                elif directions[step] & ~contact.along:
                    needs[contact.other].append((step,))
            needs[step] += [model.any_members[rule] for rule in model.any_rules[step]]
            if model.has_liaisons and model.is_part[step] and step != self.base:
                needs[step].append(model.touching[step])
        return needs
