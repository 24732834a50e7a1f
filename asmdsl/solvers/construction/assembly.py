"""A product being put together: what is placed, and what that forces on the rest.

Of a liaison's two parts, the later one must go in along the liaison. So placing a part narrows
its neighbours' directions. A neighbour that can then no longer be the later part of another
liaison makes that one's other part the later, and so on through the product.
"""

from __future__ import annotations

from collections.abc import Iterable

from asmdsl.directions import opposite
from asmdsl.model.arrays import Contact, Model

OPEN = -1


class Assembly:
    """Every change is logged, so that `undo` can go back to any earlier `mark`."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.directions: list[int] = model.insert.tolist()
        self.is_placed = [0] * model.size
        self.is_joined: list[bool] = (model.is_part & model.has_liaisons).tolist()
        #: By step: the steps, any-of rules and first contact that it still waits for.
        self.waiting = [
            len(earlier) + len(rules) + is_joined
            for earlier, rules, is_joined in zip(
                model.after, model.any_rules, self.is_joined, strict=True
            )
        ]
        self.work = 0  # the changes that were undone
        self.later = [OPEN] * len(model.liaison_a)  # by liaison: the part that moves
        self._lacks_contact = list(map(int, self.is_joined))
        self._is_unmet = [1] * len(model.any_owner)
        self._owners = model.any_owner.tolist()
        self._followers = model.followers
        self._rules_with = model.any_members.inverted(model.size)
        self._sets_with = model.liaison_after.inverted(model.size)
        self._base = OPEN
        self._log: list[tuple[list[int], int, int]] = []

    @property
    def mark(self) -> int:
        return len(self._log)

    def undo(self, mark: int) -> None:
        self.work += len(self._log) - mark
        for values, index, old in reversed(self._log[mark:]):
            values[index] = old
        del self._log[mark:]

    def put_before(self, contacts: Iterable[Contact]) -> list[int] | None:
        """Make the other part of each contact the later one, where that is still open.

        Returns the parts that this restricts. None says that one has no direction left: the
        caller must then undo.
        """
        later, directions, restricted = self.later, self.directions, []
        pending = list(contacts)
        for mover, liaison, _, along, _ in pending:
            if later[liaison] != OPEN:
                continue
            self._set(later, liaison, mover)
            awaited = self.model.liaison_after[liaison]
            unplaced = sum(not self.is_placed[step] for step in awaited) if awaited else 0
            self._set(self.waiting, mover, self.waiting[mover] + 1 + unplaced)
            if not (left := directions[mover] & opposite(along)):
                return None
            if unplaced or left != directions[mover]:
                restricted.append(mover)
                self._set(directions, mover, left)
                pending += [c for c in self.model.contacts[mover] if not left & c.along]
        return restricted

    def followers(self, step: int) -> list[int]:
        """The steps that are known to come right after this one, or later."""
        stacked = (c.other for c in self.model.contacts[step] if self.later[c.liaison] == c.other)
        return [*self._followers[step], *stacked]

    def fix_base(self, part: int) -> bool:
        """False if it cannot be the first part."""
        self._base = part
        self._set(self._lacks_contact, part, 0)
        self._set(self.waiting, part, self.waiting[part] - 1)
        return self.put_before(self.model.contacts[part]) is not None

    def place(self, step: int) -> list[int]:
        """Place a step that comes before its unplaced neighbours. Returns those now ready."""
        self._set(self.is_placed, step, 1)
        served = self.followers(step)
        for rule in self._rules_with[step]:
            if self._is_unmet[rule]:
                self._set(self._is_unmet, rule, 0)
                served.append(self._owners[rule])
        for liaison in self._sets_with[step]:
            served += [self.later[liaison]] * (self.later[liaison] != OPEN)
        # Those in the fixture wait only for the base.
        is_first = self.is_joined[step] and step == self._base
        for other in (*self.model.touching[step], *(self.model.fixed_parts if is_first else ())):
            if self._lacks_contact[other]:
                self._set(self._lacks_contact, other, 0)
                served.append(other)
        waiting = self.waiting
        self._log += [(waiting, other, waiting[other]) for other in served]
        for other in served:
            waiting[other] -= 1
        return [other for other in served if not waiting[other]]

    def _set(self, values: list[int], index: int, value: int) -> None:
        self._log.append((values, index, values[index]))
        values[index] = value
