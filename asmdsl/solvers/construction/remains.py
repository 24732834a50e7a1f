"""What is left of a product that is being taken apart, and what may come off it next."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Callable
from itertools import pairwise

from asmdsl.model.arrays import Model


class Remains:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.left = set(range(model.size))
        self.removed: list[int] = []
        self._rules_with = model.any_members.inverted(model.size)
        self._touching = model.touching
        # For a part that alone joins two others, those two. Removing more cannot change that.
        self._joins: dict[int, tuple[int, int]] = {}
        # How many remaining steps and liaisons must come after each step.
        self._needed = [
            len(steps) + len(liaisons)
            for steps, liaisons in zip(
                model.followers,
                model.liaison_after.inverted(model.size),
                strict=True,
            )
        ]
        self.unneeded = {step for step in self.left if not self._needed[step]}

    def way_out(self, step: int) -> int:
        """The directions in which the step could have been the last, as far as `after` allows."""
        directions = int(self._model.insert[step]) if step in self.unneeded else 0
        for contact in self._model.contacts[step]:
            if directions and contact.other in self.left:
                directions &= contact.along
        return directions

    def can_remove(self, step: int, served: int = -1) -> bool:
        if not self.way_out(step) & served:
            return False
        if self._model.fixed_parts and self._must_be_first(step):
            return False
        if step in self._joins and self.left.issuperset(self._joins[step]):
            return False
        return self._rule_met_only_by(step) is None and not self._stranded_by(step)

    def remove(self, step: int) -> list[int]:
        """Remove a step, and return those that this may have freed."""
        model = self._model
        self.left.remove(step)
        self.unneeded.discard(step)
        self.removed.append(step)
        released = self._needs(step)
        for other in released:
            self._needed[other] -= 1
            if not self._needed[other] and other in self.left:
                self.unneeded.add(other)
        for rule in model.any_rules[step]:
            released += model.any_members[rule]
        return released + [contact.other for contact in model.contacts[step]]

    def undo(self) -> int:
        step = self.removed.pop()
        self._joins.clear()
        for other in self._needs(step):
            self._needed[other] += 1
            self.unneeded.discard(other)
        self.left.add(step)
        if not self._needed[step]:
            self.unneeded.add(step)
        return step

    def stand_ins(self, step: int, price: Callable[[int], float]) -> list[int]:
        """The cheapest removed steps that could take over one thing that holds this one back."""
        if (rule := self._rule_met_only_by(step)) is not None:
            others = (other for other in self._model.any_members[rule] if other != step)
            return sorted(others, key=price)[:1]
        stranded, reached = self._stranded_by(step), {step}
        paths: list[tuple[float, int, list[int]]] = [(0, part, []) for part in sorted(stranded)]
        while paths:
            cost, part, path = heapq.heappop(paths)
            for other in self._touching[part]:
                if other not in reached and other not in stranded:
                    if other in self.left:
                        return path
                    reached.add(other)
                    heapq.heappush(paths, (cost + price(other), other, [*path, other]))
        return []

    def _needs(self, step: int) -> list[int]:
        needs = [*self._model.after[step]]
        for contact in self._model.contacts[step]:
            if contact.other in self.left:
                needs += self._model.liaison_after[contact.liaison]
        return needs

    def _must_be_first(self, step: int) -> bool:
        """Whether it is a part that touches nothing, while others are left in the fixture."""
        model = self._model
        is_alone = self.left.isdisjoint(self._touching[step])
        has_company = not self.left.isdisjoint(model.fixed_parts)
        return bool(model.is_part[step] and not model.is_fixed[step] and is_alone and has_company)

    def _rule_met_only_by(self, step: int) -> int | None:
        for rule in self._rules_with[step]:
            others = self.left.intersection(self._model.any_members[rule]) - {step}
            if not others and self._model.any_owner[rule] in self.left:
                return rule
        return None

    def _stranded_by(self, step: int) -> set[int]:
        """Parts that only this one joins to the rest. Searching from both sides finds the fewer."""
        if self._model.fixed_parts:
            return self._without_a_start(step)
        for pair in pairwise(part for part in self._touching[step] if part in self.left):
            (seen, queue), (facing, waiting) = (({part}, deque([part])) for part in pair)
            while queue:
                near = self.left.intersection(self._touching[queue.popleft()]) - {step} - seen
                if not near.isdisjoint(facing):
                    break
                seen |= near
                queue += near
                seen, queue, facing, waiting = facing, waiting, seen, queue
            else:
                self._joins[step] = pair
                return seen
        return set()

    def _without_a_start(self, step: int) -> set[int]:
        """Each group of parts starts from one in the fixture, but for the base's own."""
        model, left = self._model, self.left - {step}
        groups, seen = [], set[int]()
        for start in sorted(left):
            if model.is_part[start] and start not in seen:
                seen.add(start)
                group = [start]
                for part in group:
                    group += (near := left.intersection(self._touching[part]) - seen)
                    seen |= near
                groups += [] if model.is_fixed[group].any() else [group]
        named = model.product.bases[0].names if model.product.bases else model.names
        own = max(
            (g for g in groups if any(model.names[p] in named for p in g)), key=len, default=0
        )
        return set(next((group for group in groups if group is not own), ()))
