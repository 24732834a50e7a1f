"""What can be added to a rigid subassembly in one pose, so that it is rigid again."""

from __future__ import annotations

import heapq
from collections.abc import Sequence, Set
from typing import NamedTuple

from asmdsl.directions import ALL_MOTIONS, opposite
from asmdsl.model.arrays import NO_HOME
from asmdsl.solvers.construction.assembly import Assembly


class Phase(NamedTuple):
    steps: list[int]
    ready: set[int]  # what could come next, in some pose


class Phases:
    """Leaves the assembly as it finds it."""

    def __init__(self, assembly: Assembly, tie_breaks: Sequence[float]) -> None:
        self._assembly, self._model = assembly, assembly.model
        self._keys = list(zip(_urgency(assembly), tie_breaks, range(len(tie_breaks)), strict=True))

    def largest(self, ready: Set[int], left: int, base: int | None, is_strict: bool) -> Phase:
        """The last phase may end loose. Unless `is_strict`, so may one where no other can."""
        assembly, mark = self._assembly, self._assembly.mark
        rigid = loose = Phase([], set())
        for served in self._model.poses:
            barred: set[int] = set()
            while True:
                phase = self._reachable(ready, served, barred)
                is_last = len(phase.steps) == left
                unheld = set() if is_last else self._loose(phase.steps, base)
                assembly.undo(mark)
                if is_last:
                    return phase
                loose = max(loose, phase, key=_length)
                if not unheld:
                    break
                barred |= unheld
            rigid = max(rigid, phase, key=_length)
        return rigid if rigid.steps or is_strict else loose

    def _reachable(self, ready: Set[int], served: int, barred: Set[int]) -> Phase:
        """Place all that can be done next in one pose, the most urgent first."""
        assembly, directions = self._assembly, self._assembly.directions
        queue = sorted(self._keys[step] for step in ready if directions[step] & served)
        steps, seen = [], set(ready)
        while queue:
            step = heapq.heappop(queue)[-1]
            is_ready = not (assembly.is_placed[step] or assembly.waiting[step] or step in barred)
            if not (is_ready and directions[step] & served):
                continue
            mark = assembly.mark
            if assembly.put_before(self._model.contacts[step]) is None:
                assembly.undo(mark)
                continue
            steps.append(step)
            for later in assembly.place(step):
                seen.add(later)
                heapq.heappush(queue, self._keys[later])
        return Phase(steps, seen.difference(steps))

    def _loose(self, steps: list[int], base: int | None) -> set[int]:
        """Those of the steps that are loose, given that all placed before them are not."""
        assembly, contacts = self._assembly, self._model.contacts
        parts, is_fixed = (step for step in steps if assembly.is_joined[step]), self._model.is_fixed
        held = {part: ALL_MOTIONS if part == base or is_fixed[part] else 0 for part in parts}
        for part in held:
            for contact in contacts[part]:
                if assembly.is_placed[contact.other] and contact.other not in held:
                    held[part] |= contact.held
        holders = list(held)
        while holders:
            holder = holders.pop()
            for contact in contacts[holder]:
                loose = ~held.get(contact.other, ALL_MOTIONS)
                if loose & ALL_MOTIONS and (
                    gained := held[holder] & opposite(contact.held) & loose
                ):
                    held[contact.other] |= gained
                    holders.append(contact.other)
        return {part for part, motions in held.items() if motions != ALL_MOTIONS}


def _length(phase: Phase) -> int:
    return len(phase.steps)


def _urgency(assembly: Assembly) -> list[float]:
    """Roughly the station that each step is wanted on, with `together` steps side by side."""
    model = assembly.model
    if not model.has_station_rules and model.goal.home is None:
        return [0] * model.size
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
                pending += model.after[step]
                pending += [
                    c.other for c in model.contacts[step] if assembly.later[c.liaison] == step
                ]
    return wanted
