"""A sequence found by taking the finished product apart.

Going forwards, a part can wall in one that comes later. Going backwards, each removal only frees
directions, so a greedy choice seldom ends in a corner.
"""

from __future__ import annotations

import random
from collections import deque

from asmdsl.model.arrays import Model

# How far to look for another path between a part's neighbours before leaving the part in place.
_DETOUR_PARTS = 300
# Past this many broken rules, the attempt is lost.
_MOST_FORCED = 20


def peel(model: Model, rng: random.Random) -> list[int]:
    """A sequence with long stretches in one pose. It may break rules."""
    product = _Remains(model)
    removed: list[int] = []
    forced = 0
    while product.left and forced < _MOST_FORCED:
        ways_out = {step: product.way_out(step) for step in sorted(product.unneeded)}
        options = [
            (served, [step for step, mask in ways_out.items() if mask & served])
            for served in model.poses
        ]
        options.sort(key=lambda option: -len(option[1]) * rng.random())
        count = len(removed)
        for served, pending in options:
            while pending:
                step = pending.pop(rng.randrange(len(pending)))
                if step in product.unneeded and product.can_remove(step, served):
                    pending += product.remove(step)
                    removed.append(step)
            if len(removed) > count:
                break
        else:  # stuck: break a rule
            forced += 1
            candidates = [step for step, mask in ways_out.items() if mask]
            removed.append(rng.choice(candidates or list(ways_out) or sorted(product.left)))
            product.remove(removed[-1])
    return sorted(product.left) + removed[::-1]


class _Remains:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.left = set(range(model.size))
        self.rules_with = model.any_members.inverted(model.size)
        # How many remaining steps and liaisons must come after each step.
        self.needed = [
            len(steps) + len(liaisons)
            for steps, liaisons in zip(
                model.after.inverted(model.size),
                model.liaison_after.inverted(model.size),
                strict=True,
            )
        ]
        self.unneeded = {step for step in self.left if not self.needed[step]}

    def way_out(self, step: int) -> int:
        directions = int(self.model.insert[step])
        for contact in self.model.contacts[step]:
            if contact.other in self.left:
                directions &= contact.along
        return directions

    def can_remove(self, step: int, served: int) -> bool:
        if not self.way_out(step) & served:
            return False
        for rule in self.rules_with[step]:
            others = self.left.intersection(self.model.any_members[rule]) - {step}
            if not others and self.model.any_owner[rule] in self.left:
                return False
        return self._stays_connected(step)

    def remove(self, step: int) -> list[int]:
        """Remove a step, and return those that this may have freed."""
        self.left.remove(step)
        self.unneeded.discard(step)
        contacts = [contact for contact in self.model.contacts[step] if contact.other in self.left]
        released = [*self.model.after[step]]
        for contact in contacts:
            released += self.model.liaison_after[contact.liaison]
        for other in released:
            self.needed[other] -= 1
            if not self.needed[other] and other in self.left:
                self.unneeded.add(other)
        for rule in self.model.any_rules[step]:
            released += self.model.any_members[rule]
        return released + [contact.other for contact in contacts]

    def _touching(self, part: int) -> list[int]:
        return [c.other for c in self.model.contacts[part] if c.real and c.other in self.left]

    def _stays_connected(self, step: int) -> bool:
        neighbours = self._touching(step)
        unreached, queue = set(neighbours[1:]), deque(neighbours[:1])
        seen = {step, *queue}
        while unreached and queue and len(seen) < _DETOUR_PARTS + len(neighbours):
            for other in self._touching(queue.popleft()):
                if other not in seen:
                    seen.add(other)
                    unreached.discard(other)
                    queue.append(other)
        return not unreached
