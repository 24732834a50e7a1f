"""Roughly how late each step comes: its distance from a base, with most directions ignored."""

from __future__ import annotations

import random
from collections import deque

from asmdsl.model.arrays import Model
from asmdsl.search.construct.needs import Needs


def heights(model: Model, rng: random.Random) -> list[float]:
    """The base is lowest, and ties are broken at random."""
    needs: list[list[tuple[int, ...]]] = [[(step,) for step in row] for row in model.after]
    for step, contacts in enumerate(model.contacts):
        needs[step] += [model.any_members[rule] for rule in model.any_rules[step]]
        for contact in contacts:
            if not model.insert[step] & contact.along:
                needs[contact.other].append((step,))
    first = [step for step in range(model.size) if not needs[step]]
    bases = [step for step in first if model.is_part[step]]
    tasks = [step for step in first if not model.is_part[step]]
    for step, touched in enumerate(model.touching):
        if model.is_part[step]:
            needs[step].append(touched)
    waiting = Needs(needs)

    def reach(base: int) -> dict[int, int]:
        height = {base: -1} | dict.fromkeys(tasks, 0)
        queue, place = deque(height), waiting.trial()
        while queue:
            for later in place(step := queue.popleft()):
                if later not in height:
                    height[later] = height[step] + 1
                    queue.append(later)
        return height

    best: dict[int, int] = {}
    covered: set[int] = set()  # a base that another one reaches gets no further than that one
    for base in rng.sample(bases, len(bases)):
        if base not in covered:
            covered.update(height := reach(base))
            best = max(best, height, key=len)
    return [best.get(step, model.size) + rng.random() for step in range(model.size)]
