"""Splitting a product at the steps that every sequence passes with the same work done.

A *position* counts ticks along the line, so that station s ends at (s + 1) × capacity. To be at an
earlier position is never worse. So the earliest position after each bottleneck follows from that
after the one before: exactly where few orders lie between them, and else from their summed time.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, pairwise

from asmdsl.graphs import strong_components
from asmdsl.model.arrays import Model
from asmdsl.model.evaluator import score
from asmdsl.model.figures import Limits
from asmdsl.solvers import Board, Budget

_LONGEST_EXACT = 60  # steps between two bottlenecks
_TRIES_A_STEP = 400
_SECONDS_A_TRY = 4e-7


class Bottlenecks:
    """It sees `after` and where `station` clauses begin, so its bounds hold under any rules."""

    name = "bottlenecks"

    def suits(self, board: Board) -> bool:
        """Where one stretch is most of the product, the other bounds know as much."""
        if not board.model.is_textbook:
            return False
        stretches = board.prepared(stretches_of)
        return 2 * max(map(len, stretches)) <= board.model.size + 1

    def run(self, board: Board, budget: Budget) -> None:
        model, stretches = board.model, board.prepared(stretches_of)
        if len(stretches) == model.size:
            plan = score(model.with_earliest_cuts(), [step for (step,) in stretches])
            board.accept_best(plan if plan.feasible else None, self.name)
            if not board.is_answered:
                board.offer(plan.order)
            return
        capacity = model.capacity
        if model.cycle_is_free:

            def may_fit(ticks: int) -> bool:
                if (
                    budget.is_spent
                    or _fill(model, stretches, ticks, budget)[0] <= model.station_limit
                ):
                    return True
                board.refute(Limits(cycle=ticks), self.name)
                return False

            least = max(board.bound("cycle", Limits()), *model.ticks)
            known = board.start.model.capacity
            capacity = least + bisect_left(range(least, known), True, key=may_fit)
        stations, order = _fill(model, stretches, capacity, budget)
        cycle = capacity if model.cycle_is_free else None
        board.refute(Limits(cycle=cycle, stations=stations - 1), self.name)
        board.offer(order)


def stretches_of(model: Model) -> list[list[int]]:
    """The steps in an order that `after` allows, cut so that each bottleneck stands alone."""
    order = [step for component in strong_components(list(model.after)) for step in component]
    place = [0] * model.size
    for index, step in enumerate(order):
        place[step] = index
    # A step follows all before it if none of those has its nearest follower further on.
    nearest = (min(map(place.__getitem__, model.followers[s]), default=model.size) for s in order)
    reach = [0, *accumulate(nearest, max)]
    nearest = (max(map(place.__getitem__, model.after[s]), default=-1) for s in reversed(order))
    reach_back = [model.size, *accumulate(nearest, min)][::-1]
    necks = [at for at in range(model.size) if reach[at] <= at <= reach_back[at + 1]]
    ends = sorted({0, model.size, *necks, *(at + 1 for at in necks)})
    return [order[start:end] for start, end in pairwise(ends)]


def _fill(
    model: Model, stretches: Sequence[list[int]], capacity: int, budget: Budget
) -> tuple[int, list[int]]:
    """A bound on the stations, and a sequence that meets it if every stretch was solved exactly."""
    position, order, first = 0, list[int](), model.first_station.tolist()

    def after(position: int, step: int) -> int:
        start, time = max(position, first[step] * capacity), model.ticks[step]
        room = -start % capacity
        return start + time + (room if time > room else 0)

    for steps in stretches:
        bit = {step: 1 << index for index, step in enumerate(steps[:_LONGEST_EXACT])}
        needs = {step: sum(bit.get(other, 0) for other in model.after[step]) for step in bit}
        layer: dict[int, tuple[int, tuple[int, ...]]] = {0: (position, ())}
        tries = 0
        is_exact = len(steps) == 1 or (len(steps) <= _LONGEST_EXACT and not budget.is_spent)
        for _ in steps if is_exact else ():
            tries += len(layer) * len(steps)
            if not (is_exact := tries <= _TRIES_A_STEP * len(steps)):
                break
            reached, layer = layer, {}
            for done, (start, path) in reached.items():
                for step, needed in needs.items():
                    if needed & done == needed and not done & bit[step]:
                        way, key = (after(start, step), (*path, step)), done | bit[step]
                        layer[key] = min(way, layer.get(key, way))
        budget.charge(_SECONDS_A_TRY * (tries + 10 * len(steps)))
        work = sum(map(model.ticks.__getitem__, steps))
        position, path = layer.popitem()[1] if is_exact else (position + work, tuple(steps))
        order += path
    return max(1, -(-position // capacity)), order
