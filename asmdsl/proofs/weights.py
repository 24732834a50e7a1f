"""Evidence by weights: the steps weigh more than so many operators can carry."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from asmdsl.model.arrays import Model
from asmdsl.proofs.claims import Rival, Unproven

MOST_CELLS = 20_000_000


class Resource(NamedTuple):
    """What each step takes of something, and what a workplace has on 1, 2, ... copies."""

    sizes: Sequence[int]
    rooms: Sequence[int]


def resources_of(model: Model) -> dict[str, Resource]:
    """Setups, waits and reserves only take more, and are left out."""
    cycles = [copies * model.cycle_ticks for copies in range(1, model.most_copies + 1)]
    found = {"time": Resource(model.ticks, [math.floor(cycle) for cycle in cycles])}
    if (measures := model.measures) is None:
        return found
    if measures.peak is not None:
        rooms = [math.floor(cycle * measures.peak) for cycle in cycles]
        for index, variant in enumerate(model.product.models):
            sizes = [load.times[index] for load in measures.loads]
            found[f"model {variant.name}"] = Resource(sizes, rooms)
    for index, limit in enumerate(model.product.limits):
        sizes = [load.uses[index] for load in measures.loads]
        found[f"limit {limit.name}"] = Resource(sizes, [measures.most_uses[index]] * len(cycles))
    return found


def sums_rule_out(rival: Rival) -> bool:
    """With each step's own size as its weight, which needs no table."""
    return rival.most_operators < 1 or any(
        max(sizes) > rooms[-1] or sum(sizes) > rival.most_operators * _per_operator(rooms)
        for sizes, rooms in resources_of(rival.model).values()
    )


def check_weights(rival: Rival, name: str, weights: Sequence[int]) -> None:
    if not (resource := resources_of(rival.model).get(name)):
        raise Unproven(f"its weights are for the {name}, which the spec does not have")
    each = _per_operator(heaviest(resource, weights))
    if sum(weights) <= rival.most_operators * each:
        what = "operators" if rival.model.most_operators > 1 else "stations"
        raise Unproven(f"its bin-packing bound allows as few {what} as {rival.most_operators}")


def heaviest(resource: Resource, weights: Sequence[int]) -> list[int]:
    """The knapsack: the most weight that fits each room."""
    room, cells = resource.rooms[-1], 0
    front = [(0, 0)]  # sizes, each with a weight that no smaller one reaches
    for (size, weight), count in Counter(zip(resource.sizes, weights, strict=True)).items():
        for _ in range(min(count, room // size if size else count) if weight else 0):
            if (cells := cells + len(front)) > MOST_CELLS:
                raise Unproven(f"its knapsack table has more than {MOST_CELLS:,} cells")
            added = [(used + size, total + weight) for used, total in front if used + size <= room]
            merged, front, best = sorted(front + added), [], -1
            for entry in merged:
                if entry[1] > best:
                    front.append(entry)
                    best = entry[1]
    return [max(total for used, total in front if used <= each) for each in resource.rooms]


def _per_operator(by_copies: Sequence[int]) -> Fraction:
    return max(Fraction(amount, copies) for copies, amount in enumerate(by_copies, 1))
