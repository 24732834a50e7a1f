"""Constructive starts, in plain Python so that `check` needs no compiled kernel."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator

from asmdsl.model.arrays import Model
from asmdsl.model.evaluator import score
from asmdsl.model.plan import Plan
from asmdsl.search.construct.peeling import peel
from asmdsl.search.construct.phases import build_in_phases
from asmdsl.search.construct.stacking import Stacking


def construct(
    model: Model,
    attempts: int = 8,
    seed: int = 0,
    give_up: Callable[[], bool] = lambda: False,
    as_written: bool = True,
) -> Plan:
    """The first sequence that is sound and stable, or else the least broken of `attempts`.

    Station rules guide the order, but nothing here repairs one that is broken.
    """
    plans = []
    for plan in _attempts(model, attempts, random.Random(seed), as_written, give_up):
        plans.append(plan)
        if plan.is_sound or give_up():
            break
    return min(plans, key=_faults)


def _attempts(
    model: Model, count: int, rng: random.Random, as_written: bool, give_up: Callable[[], bool]
) -> Iterator[Plan]:
    if as_written or not model.has_liaisons:
        yield score(model, build_in_phases(model, Stacking.as_written(model)))
    for _ in range((count - as_written) * model.has_liaisons):
        order = peel(model, rng, give_up)
        plan = score(model, build_in_phases(model, Stacking.of_order(model, order)))
        # Phases spread a broken rule's damage, which makes a worse start for the annealer.
        yield plan if plan.keeps_order_rules else min(plan, score(model, order), key=_faults)


def _faults(plan: Plan) -> tuple[bool, bool, int]:
    return not plan.keeps_order_rules, plan.blocked_turn is not None, len(plan.violations)
