"""A sequence found by taking the finished product apart, from the top.

Going forwards, a part can wall in one that comes later. Going backwards, each removal only frees
directions. What it can do is strand a part or an any-of rule, and then a stand-in is put back.
"""

from __future__ import annotations

import heapq
import random
from collections import Counter
from collections.abc import Callable
from functools import cached_property

from asmdsl.model.arrays import Model
from asmdsl.solvers.construction.remains import Remains

# Past this many broken rules, the attempt is lost.
_MOST_FORCED = 20
# A spec with a conflict would be mended for ever.
_MENDING_PER_STEP = 10


def peel(
    model: Model, rng: random.Random, depths: list[float], give_up: Callable[[], bool]
) -> list[int]:
    """A sequence with long stretches in one pose. The deepest come first. It may break
    rules, and is empty if it had to `give_up`."""
    peeler, forced = _Peeler(model, rng, depths), 0
    product = peeler.product
    while product.left and forced < _MOST_FORCED and not give_up():
        candidates = peeler.candidates()
        if not (peeler.sweep(candidates) or peeler.mend(candidates)):
            forced += 1
            product.remove(rng.choice(candidates or sorted(product.unneeded or product.left)))
    return [] if give_up() else sorted(product.left) + product.removed[::-1]


class _Peeler:
    def __init__(self, model: Model, rng: random.Random, depths: list[float]) -> None:
        self.product, self._model, self._rng = Remains(model), model, rng
        # Negative for the base and stand-ins, which go last.
        self._height = [bottom - depth - 1e-9 for bottom in [max(depths)] for depth in depths]
        self._times_put_back = Counter[int]()
        self._effort_left = _MENDING_PER_STEP * model.size

    def candidates(self) -> list[int]:
        """Steps with a way out, the highest first."""
        free = filter(self.product.way_out, self.product.unneeded)
        return sorted(free, key=self._height.__getitem__, reverse=True)

    def sweep(self, candidates: list[int]) -> bool:
        """Remove the highest step that can go, and all that can follow it in one pose."""
        product, height = self.product, self._height
        top = next(filter(product.can_remove, candidates), None)
        if top is None:
            return False
        way_out = product.way_out(top)
        served = self._rng.choice([pose for pose in self._model.poses if pose & way_out])
        queue = sorted((-height[step], step) for step in {*candidates, *product.remove(top)})
        while queue:
            _, step = heapq.heappop(queue)
            if height[step] >= 0 and product.can_remove(step, served):
                for freed in product.remove(step):
                    heapq.heappush(queue, (-height[freed], freed))
        return True

    def mend(self, candidates: list[int]) -> bool:
        """Put back what lets one more step go. False if there is nothing left to try."""
        if self._effort_left <= 0 or self._is_locked:
            return False
        product = self.product
        self._effort_left -= len(candidates)
        offers = {step: steps for step in candidates if (steps := self._stand_ins(step))}
        if not offers:
            return False
        blocked = min(offers, key=lambda step: sum(map(self._price, offers[step])))
        stand_ins, kept = offers[blocked], set[int]()
        while stand_ins and product.way_out(blocked):
            kept.update(stand_ins)
            self._put_back(stand_ins, kept)
            stand_ins = self._stand_ins(blocked)
        if product.can_remove(blocked):
            product.remove(blocked)
        return True

    @cached_property
    def _is_locked(self) -> bool:
        """Whether directions and `after` alone stop the peeling, which no stand-in can change."""
        product = Remains(self._model)
        pending = list(product.unneeded)
        while pending:
            if product.way_out(step := pending.pop()):
                pending += product.remove(step)
        return bool(product.left)

    def _put_back(self, steps: list[int], kept: set[int]) -> None:
        """Undo removals as far as these steps, and repeat those that are still allowed."""
        product, undone = self.product, []
        self._times_put_back.update(steps)
        for step in steps:
            self._height[step] = -1 - self._times_put_back.total()
            while step not in product.left:
                undone.append(product.undo())
        self._effort_left -= len(undone)
        for step in reversed(undone):
            if step not in kept and product.can_remove(step):
                product.remove(step)

    def _stand_ins(self, step: int) -> list[int]:
        return self.product.stand_ins(step, self._price)

    def _price(self, step: int) -> float:
        return 1 + self._times_put_back[step] + self._rng.random()
