"""Conflicts against brute force."""

import random
from functools import partial
from itertools import combinations_with_replacement, permutations, product

import pytest
from hypothesis import given, settings

from asmdsl import engine
from asmdsl.checking.conflict_text import describe_conflict
from asmdsl.checking.soundness import instability
from asmdsl.control import Control
from asmdsl.model.evaluator import score
from asmdsl.model.figures import ANY_PLAN
from asmdsl.model.written_rules import ON_STATIONS, Kind, rules_of
from asmdsl.solvers.conflicts.breaches import Layout, satisfies
from asmdsl.solvers.conflicts.oracle import Oracle
from asmdsl.solvers.conflicts.shrinking import shrink
from tests.support.brute_force import feasible_plans
from tests.support.products import random_model, seeds
from tests.support.real_lines import STATION_COMBINATIONS, real_model

OF_REAL_LINES = {Kind.LIMIT, Kind.OPERATORS}
OF_REAL_STATIONS = {Kind.SIDE, Kind.TOOLS}


def any_model(seed, max_steps):
    if seed % 3 == 2:
        return real_model(seed, max_steps - 1, STATION_COMBINATIONS)
    if seed % 3:
        return real_model(seed, max_steps)
    return random_model(seed, max_steps, line_rules=True)


def can_be_met(model, rules):
    """By trying every sequence of all steps, on every choice of stations."""
    on_order = [rule for rule in rules if rule.kind not in ON_STATIONS]
    numbers = range(model.size + 4 if len(on_order) < len(rules) else 1)
    return any(
        satisfies(
            model,
            rules,
            Layout(order, dict(zip(order, stations, strict=True)), dict(enumerate(sides))),
        )
        for order in permutations(range(model.size))
        if satisfies(model, on_order, Layout(order, {}))
        for stations in combinations_with_replacement(numbers, model.size)
        for sides in product(range(model.side_count), repeat=model.size)
    )


@settings(max_examples=300)
@given(seeds)
def test_the_rules_say_what_the_evaluator_says(seed):
    model, rng = any_model(seed, max_steps=5), random.Random(seed)
    for _ in range(5):
        order = rng.sample(range(model.size), model.size)
        at = dict(zip(order, sorted(rng.choices(range(4), k=model.size)), strict=True))
        plan = score(
            model,
            order,
            [at[step] for step in range(model.size)],
            rng.choices(range(model.side_count), k=model.size),
        )
        assert satisfies(model, rules_of(model), Layout.of(plan)) == plan.feasible


@settings(max_examples=80)
@given(seeds)
def test_the_oracle_agrees_with_brute_force_on_any_subset_of_rules(seed):
    model, rng = any_model(seed, max_steps=4), random.Random(seed)
    rules = [rule for rule in rules_of(model) if rng.random() < 0.8]
    answer = Oracle(model, Control(), work=10).ask(rules, work=10)
    assert isinstance(answer, Layout) == can_be_met(model, rules)


@pytest.mark.parametrize(
    ("draw", "count", "kinds"),
    [
        (partial(random_model, max_steps=6), 250, set(Kind) - ON_STATIONS),
        (
            partial(random_model, max_steps=4, line_rules=True),
            200,
            ON_STATIONS - OF_REAL_LINES - OF_REAL_STATIONS,
        ),
        (partial(real_model, max_steps=4), 200, OF_REAL_LINES),
        (partial(real_model, max_steps=3, among=STATION_COMBINATIONS), 110, OF_REAL_STATIONS),
    ],
    ids=["order", "stations", "real lines", "real stations"],
)
def test_each_conflict_is_one_and_is_minimal(draw, count, kinds):
    blamed = set()
    for seed in range(count):
        model = draw(seed)
        board = engine.new_board(model, Control())
        if engine.find(board, ANY_PLAN):
            continue
        model = board.model
        conflict = shrink(model, list(engine.clashing_rules(board)), Control())
        assert conflict.minimal and describe_conflict(model, conflict).related, seed
        assert not can_be_met(model, conflict.rules), seed
        for left_out in conflict.rules:
            assert can_be_met(model, [r for r in conflict.rules if r is not left_out]), seed
        blamed |= {rule.kind for rule in conflict.rules}
    assert blamed >= kinds


def test_only_a_product_without_a_stable_plan_is_called_unstable():
    verdicts = set()
    for seed in range(120):
        model = random_model(seed, max_steps=5)
        plans = list(feasible_plans(model))
        if plans and not all(plan.stable for plan in plans):
            board = engine.new_board(model, Control())
            has_stable_plan = any(plan.stable for plan in plans)
            assert (instability(board) is None) == has_stable_plan == board.best.stable, seed
            verdicts.add(has_stable_plan)
    assert verdicts == {True, False}


def test_nothing_is_claimed_falsely_when_no_time_is_left():
    for seed in range(60):
        model = random_model(seed, max_steps=5, line_rules=True)
        board = engine.new_board(model, Control.create(time_limit=0))
        if not engine.find(board, ANY_PLAN) and board.is_infeasible:
            assert not any(feasible_plans(model)), seed
