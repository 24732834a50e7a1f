"""A sequence built phase by phase, from a base.

Once it is fixed which part of each liaison is the later, placing more never hinders a later step,
and the union of two rigid subassemblies is rigid. So the largest rigid phase is never a mistake.
Only the choice of a later part can be: at a dead end, one nearby is reversed.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from asmdsl.graphs import strong_components
from asmdsl.model.arrays import Contact, Model
from asmdsl.solvers.construction.assembly import OPEN, Assembly
from asmdsl.solvers.construction.phases import Phases

_MOST_REVERSALS = 40  # without getting further, before the base is given up
_WORK_PER_RULE, _MOST_WORK = 300, 2_000_000  # a unit takes about a microsecond


class _Choice(NamedTuple):
    phase: int
    earlier: int
    contact: Contact
    restricted: list[int]


def restack(model: Model, order: Sequence[int]) -> list[int] | None:
    """A sequence with the same later part in each liaison: a stable one, if there is any."""
    place = {step: index for index, step in enumerate(order)}
    stacking = (c for step in order for c in model.contacts[step] if place[step] < place[c.other])
    base = next((step for step in order if model.is_part[step] and model.has_liaisons), None)
    return Builder(model, random.Random(0), stacking).build_on(base, is_strict=False)


class Builder:
    def __init__(
        self,
        model: Model,
        rng: random.Random,
        stacking: Iterable[Contact] = (),
        give_up: Callable[[], bool] = lambda: False,
    ) -> None:
        """The other part of each contact in `stacking` is to be the later one."""
        self._model, self._rng, self._give_up = model, rng, give_up
        self._assembly = assembly = Assembly(model)
        forced = list(stacking)
        for step, contacts in enumerate(model.contacts):
            if contacts:
                followers, directions = set(assembly.followers(step)), assembly.directions[step]
                forced += [c for c in contacts if c.other in followers or not directions & c.along]
        self._is_possible = assembly.put_before(forced) is not None
        ties = [rng.random() if model.has_liaisons else 0 for _ in range(model.size)]
        self._phases, self._start = Phases(assembly, ties), assembly.mark
        self._ready = {step for step, count in enumerate(assembly.waiting) if not count}
        self._most_work = 0

    def build(self) -> list[int] | None:
        """A sequence that is feasible and stable. None proves nothing."""
        model, assembly = self._model, self._assembly
        if not model.has_liaisons:
            return self.build_on(None, is_strict=False)
        work = min(_WORK_PER_RULE * (model.size + len(model.liaison_a)), _MOST_WORK)
        self._most_work = assembly.work + work
        assembly.undo(self._start)
        parts = [step for step in range(model.size) if self._may_be_base(step)]
        for base in sorted(parts, key=self.depths().__getitem__, reverse=True):
            if (order := self.build_on(base, is_strict=True)) or self._is_spent():
                return order
        return None

    def build_on(self, base: int | None, is_strict: bool) -> list[int] | None:
        """Unless `is_strict`, the sequence may be unstable."""
        assembly, contacts, size = self._assembly, self._model.contacts, self._model.size
        assembly.undo(self._start)
        if not self._is_possible or (base is not None and not assembly.fix_base(base)):
            return None
        order: list[int] = []
        choices: list[_Choice] = []
        # Before each phase: the assembly's mark, the steps placed, and those that may be ready.
        trail = [(assembly.mark, 0, self._ready | {base or 0})]
        farthest = reversals = 0
        while not self._give_up():
            phase = self._phases.largest(trail[-1][2], size - len(order), base, is_strict)
            order += phase.steps
            if len(order) == size:
                return order
            for step in phase.steps:
                choices += self._choose(len(trail) - 1, step, contacts[step])
                assembly.place(step)
            if phase.steps:
                trail.append((assembly.mark, len(order), phase.ready))
                continue
            reversals = 1 if len(order) > farthest else reversals + 1
            farthest = max(farthest, len(order))
            suspects = [c for c in choices if any(map(self._is_unfinished, c.restricted))]
            if not suspects or reversals > min(farthest, _MOST_REVERSALS) or self._is_spent():
                return None
            index, earlier, contact, _ = self._rng.choice(suspects)
            mark, placed, _ = trail[index]
            assembly.undo(mark)
            del trail[index + 1 :], order[placed:]
            choices = [choice for choice in choices if choice.phase < index]
            reverse = [c for c in contacts[contact.other] if c.other == earlier]
            choices += self._choose(index, contact.other, reverse)
        return None

    def depths(self) -> list[float]:
        """By step, how many liaisons lie between it and the top: the end of the longest chain."""
        model, assembly = self._model, self._assembly
        assembly.undo(self._start)
        followers, heights = list(map(assembly.followers, range(model.size))), [0] * model.size
        for step, *_ in reversed(list(strong_components(followers))):
            for later in followers[step]:
                heights[later] = max(heights[later], heights[step] + 1)
        top = max(range(model.size), key=lambda step: (assembly.is_joined[step], heights[step]))
        depths, queue = {top: 0}, [top]
        for step in queue:
            near = [other for other in model.touching[step] if other not in depths]
            depths.update(dict.fromkeys(near, depths[step] + 1))
            queue += near
        return [depths.get(step, 0) + self._rng.random() for step in range(model.size)]

    def _choose(self, phase: int, earlier: int, contacts: Iterable[Contact]) -> list[_Choice]:
        assembly, choices = self._assembly, []
        for contact in contacts:
            if assembly.later[contact.liaison] == OPEN:
                mark = assembly.mark
                if (restricted := assembly.put_before([contact])) is None:
                    assembly.undo(mark)
                elif restricted:
                    choices.append(_Choice(phase, earlier, contact, restricted))
        return choices

    def _may_be_base(self, step: int) -> bool:
        model, assembly = self._model, self._assembly
        is_stacked = any(assembly.later[c.liaison] == step for c in model.contacts[step])
        follows_part = any(assembly.is_joined[earlier] for earlier in model.after[step])
        follows_part |= bool(model.product.base_rule(model.product.steps[step]))
        return assembly.is_joined[step] and not (is_stacked or follows_part)

    def _is_unfinished(self, part: int) -> bool:
        is_placed = self._assembly.is_placed
        return not (is_placed[part] and all(is_placed[c.other] for c in self._model.contacts[part]))

    def _is_spent(self) -> bool:
        return self._assembly.work > self._most_work or self._give_up()
