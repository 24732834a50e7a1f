"""A sequence built pose by pose, each phase ending in a rigid subassembly.

Under a fixed stacking, placing more never hinders a later step, and the union of two rigid
subassemblies is rigid. So taking the largest rigid phase finds a stable sequence if there is one.
"""

from __future__ import annotations

import heapq

from asmdsl.directions import ALL_DIRECTIONS, ALL_MOTIONS, opposite
from asmdsl.model.arrays import NO_HOME, Model
from asmdsl.search.construct.needs import Needs
from asmdsl.search.construct.stacking import Stacking


def build_in_phases(model: Model, stacking: Stacking) -> list[int]:
    """Every step, in an order that is feasible and stable as far as the stacking allows."""
    builder = _Builder(model, stacking)
    order: list[int] = []
    while len(order) < model.size:
        phase = builder.next_phase()
        builder.commit(phase)
        order += phase
    return order


class _Builder:
    def __init__(self, model: Model, stacking: Stacking) -> None:
        self.model, self.base = model, stacking.base
        directions = stacking.directions(model)
        needs = stacking.needs(model, directions)
        self.directions = [mask or ALL_DIRECTIONS for mask in directions]
        self.needs = Needs(needs)
        self.left = dict.fromkeys(range(model.size))
        self.ready = {step for step in self.left if not needs[step]}
        self.urgency = _urgency(model, needs)
        self.can_be_loose = (model.is_part & model.has_liaisons).tolist()

    def next_phase(self) -> list[int]:
        if not self.ready:  # a dead end: break a rule, and leave the repair to the annealer
            return [next(iter(self.left))]
        reachable = []
        for served in self.model.poses:
            reachable.append((served, steps := self._reachable(served, set())))
            if len(steps) == len(self.left):
                return steps
        rigid = max((self._rigid(served, steps) for served, steps in reachable), key=len)
        return rigid or max((steps for _, steps in reachable), key=len) or [min(self.ready)]

    def commit(self, phase: list[int]) -> None:
        for step in phase:
            del self.left[step]
            self.ready.discard(step)
            self.ready.update(later for later in self.needs.place(step) if later in self.left)

    def _reachable(self, served: int, barred: set[int]) -> list[int]:
        """All that can be done next in one pose, the most urgent first."""
        queue = [(self.urgency[step], step) for step in self.ready]
        heapq.heapify(queue)
        steps, place = [], self.needs.trial()
        while queue:
            _, step = heapq.heappop(queue)
            if not self.directions[step] & served or step in barred:
                continue
            steps.append(step)
            for later in place(step):
                if later in self.left:
                    heapq.heappush(queue, (self.urgency[later], later))
        return steps

    def _rigid(self, served: int, steps: list[int]) -> list[int]:
        barred: set[int] = set()
        while loose := self._loose(steps):
            barred |= loose
            steps = self._reachable(served, barred)
        return steps

    def _loose(self, steps: list[int]) -> set[int]:
        """Those of the steps that would be loose on top of the rigid subassembly so far."""
        held = {step: 0 for step in steps if self.can_be_loose[step]}
        for part in held:
            held[part] = ALL_MOTIONS if part == self.base else 0
            for contact in self.model.contacts[part]:
                if contact.other not in self.left:
                    held[part] |= contact.held
        holders = list(held)
        while holders:
            holder = holders.pop()
            for contact in self.model.contacts[holder]:
                loose = ~held.get(contact.other, ALL_MOTIONS)
                if gained := held[holder] & opposite(contact.held) & loose:
                    held[contact.other] |= gained
                    holders.append(contact.other)
        return {part for part, motions in held.items() if motions != ALL_MOTIONS}


def _urgency(model: Model, needs: list[list[tuple[int, ...]]]) -> list[float]:
    """Roughly the station that each step is wanted on, with `together` steps side by side."""
    home = model.goal.home.tolist() if model.goal.home is not None else [NO_HOME] * model.size
    wanted: list[float] = [
        step.station[0] - 1 if step.station else model.ideal_stations if at == NO_HOME else at
        for step, at in zip(model.product.steps, home, strict=True)
    ]
    for group in model.together:
        shared = min(wanted[step] for step in group) - 1 / (2 + group[0])
        for step in group:
            wanted[step] = shared
    # What an urgent step needs is as urgent.
    seen: set[int] = set()
    for urgent in sorted(range(model.size), key=wanted.__getitem__):
        pending = [urgent]
        while pending:
            if (step := pending.pop()) not in seen:
                seen.add(step)
                wanted[step] = wanted[urgent]
                pending += [group[0] for group in needs[step] if len(group) == 1]
    return wanted
