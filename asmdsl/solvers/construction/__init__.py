"""Sequences built without a search, in plain Python so that `check` needs no compiled kernel."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, pairwise

from asmdsl.model.arrays import Model, Rows
from asmdsl.model.evaluator import score_roughly
from asmdsl.model.plan import Plan
from asmdsl.solvers import Board, Budget
from asmdsl.solvers.construction.building import Builder, restack
from asmdsl.solvers.construction.peeling import peel

_STEPS_IN_ALL_PEELINGS, _MOST_PEELINGS = 1000, 8
_MOST_MERGES = 3
_SECONDS_A_STEP = 2e-4
_GRACE = 0.3  # seconds past the time limit, in which all but the largest products get a plan


class Construction:
    """Each turn gives a new sketch."""

    name = "construction"

    def suits(self, board: Board) -> bool:
        return board.record.sketch is None or board.model.has_liaisons

    def run(self, board: Board, budget: Budget) -> None:
        record, control = board.record, budget.control
        if record.sketch:
            budget.charge(_SECONDS_A_STEP * board.model.size)

        def is_late() -> bool:
            return (control.deadline or 0) + _GRACE < control.elapsed and control.expired

        plan = construct(board.model, record.rng, is_late)
        if plan and (record.sketch is None or plan.is_sound):
            record.sketch = board.keep(plan)


class Restacking:
    """Mends an unstable plan, if its liaisons are made in a way that allows a stable one."""

    name = "construction"

    def suits(self, board: Board) -> bool:
        return board.best is not None and board.is_open("unstable")

    def run(self, board: Board, budget: Budget) -> None:
        if order := restack(board.model, board.start.order):
            board.offer(order)


def construct(
    model: Model, rng: random.Random, give_up: Callable[[], bool] = lambda: False
) -> Plan | None:
    """A sequence that is sound and stable, or else the least broken of several.

    Station rules guide the order, but nothing here repairs one that is broken. None if
    it had to `give_up` before the first.
    """
    plans = []
    for order in chain(_build_by_build(model, rng, give_up), _attempts(model, rng, give_up)):
        plans.append(score_roughly(model, order))
        if plans[-1].is_sound or give_up():
            break
    return min(
        plans,
        key=lambda p: (not p.keeps_order_rules, not p.is_sound, len(p.violations)),
        default=None,
    )


def _build_by_build(
    model: Model, rng: random.Random, give_up: Callable[[], bool]
) -> Iterator[list[int]]:
    """Each build keeps to the order that those before it gave their steps."""
    builds = sorted(model.mix, key=lambda build: len(build.lacks))
    for _ in range(_MOST_MERGES if builds else 0):
        before, order = [set(row) for row in model.after], None
        for build in builds:
            bound = replace(build, goal=model.goal, after=Rows(map(sorted, before)))
            if not (order := Builder(bound, rng, give_up=give_up).build()):
                break
            for earlier, later in pairwise(step for step in order if step not in build.lacks):
                before[later].add(earlier)
        yield from [order] if order else []
        rng.shuffle(builds)


def _attempts(model: Model, rng: random.Random, give_up: Callable[[], bool]) -> Iterator[list[int]]:
    builder = None if give_up() else Builder(model, rng, give_up=give_up)
    if builder and (order := builder.build()):
        # Only once the liaisons are stacked is it known all that an urgent step needs.
        is_guided = model.has_liaisons and (model.has_station_rules or model.goal.home is not None)
        yield (is_guided and restack(model, order)) or order
    for _ in range(max(1, min(_STEPS_IN_ALL_PEELINGS // model.size, _MOST_PEELINGS))):
        if builder and not give_up() and (order := peel(model, rng, builder.depths(), give_up)):
            yield restack(model, order) or order
