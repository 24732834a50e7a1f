"""Roughly how late each step comes: its distance from a base, with most directions ignored."""

from __future__ import annotations

import random
from collections import Counter, deque

from asmdsl.model.arrays import Model, Rows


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
    for step, contacts in enumerate(model.contacts):
        if model.is_part[step]:
            needs[step].append(tuple(contact.other for contact in contacts if contact.real))
    owner = [step for step, groups in enumerate(needs) for _ in groups]
    groups_with = Rows(group for groups in needs for group in groups).inverted(model.size)

    def reach(base: int) -> dict[int, int]:
        height = {base: -1} | dict.fromkeys(tasks, 0)
        queue, met, gained = deque(height), set(), Counter[int]()
        while queue:
            step = queue.popleft()
            for group in groups_with[step]:
                if group not in met:
                    met.add(group)
                    gained[later := owner[group]] += 1
                    if gained[later] == len(needs[later]) and later not in height:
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
