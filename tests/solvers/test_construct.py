import random

import numpy as np
import pytest
from hypothesis import given, settings

from asmdsl.api.arguments import prepare
from asmdsl.model.evaluator import score
from asmdsl.solvers.construction import construct
from asmdsl.solvers.construction.building import Builder, restack
from asmdsl.solvers.construction.peeling import peel
from asmdsl.solvers.construction.remains import Remains
from asmdsl.solvers.stations.balance import frozen
from benchmarks.generated import planted
from tests.support.brute_force import feasible_orders
from tests.support.products import PRODUCTS, random_model, seeds


def sampled_plans(model):
    return [score(model, order) for order in list(feasible_orders(model))[::11]]


@settings(max_examples=100)
@given(seeds)
def test_phases_find_a_stable_order_for_every_stacking_that_has_one(seed):
    model = random_model(seed)
    for plan in sampled_plans(model):
        rebuilt = score(model, restack(model, plan.order))
        assert rebuilt.feasible and rebuilt.stable >= plan.stable


@settings(max_examples=100)
@given(seeds)
def test_every_order_of_a_frozen_balance_is_as_sound_as_its_plan(seed):
    model, rng = random_model(seed, max_steps=7), random.Random(seed)
    for plan in sampled_plans(model)[:8]:
        balance, depth = frozen(plan), []
        for earlier in balance.before:
            depth.append(max((depth[task] for task in earlier), default=0) + rng.random())
        other = score(model, np.argsort(np.array(depth)[balance.task_of]))
        assert other.feasible and other.stable >= plan.stable


@settings(max_examples=300)
@given(seeds)
def test_what_the_builder_returns_is_feasible_and_stable(seed):
    model = random_model(seed, max_steps=10)
    order = Builder(model, random.Random(seed)).build()
    assert order is None or score(model, order).stable


@pytest.mark.parametrize("name", ["n060_3", "n120_2", "n300_1"])
def test_a_planted_product_is_built_stable(name):
    assert construct(prepare(PRODUCTS / "planted" / f"{name}.asm"), random.Random(0)).stable


@pytest.mark.parametrize("seed", range(12))
def test_a_long_product_is_built_stable(seed):
    assert construct(prepare(planted(1000, seed, liaisons=True)[0]), random.Random(0)).stable


@pytest.mark.parametrize("seed", range(3))
def test_peeling_a_long_product_strands_no_part(seed):
    model, rng = prepare(planted(1000, seed, liaisons=True)[0]), random.Random(seed)
    assert score(model, peel(model, rng, Builder(model, rng).depths(), lambda: False)).feasible


@settings(max_examples=150)
@given(seeds)
def test_peeling_lists_each_step_once_even_where_rules_clash_or_time_runs_out(seed):
    model, rng = random_model(seed), random.Random(seed)
    order = peel(model, rng, Builder(model, rng).depths(), lambda: rng.random() < 0.1)
    assert not order or sorted(order) == list(range(model.size))


@settings(max_examples=150)
@given(seeds)
def test_removing_and_undoing_goes_through_exactly_the_feasible_orders(seed):
    model, rng = random_model(seed, max_steps=6), random.Random(seed)
    remains = Remains(model)

    def orders():
        if not remains.left:
            yield tuple(reversed(remains.removed))
        steps = [step for step in remains.left if remains.can_remove(step)]
        for step in rng.sample(steps, len(steps)):
            remains.remove(step)
            yield from orders()
            remains.undo()

    assert set(orders()) == set(map(tuple, feasible_orders(model)))
