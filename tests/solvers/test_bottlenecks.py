import random

import pytest
from hypothesis import given, settings

import asmdsl
from asmdsl import Product, Status, Step, Zone
from asmdsl.api.arguments import prepare
from asmdsl.solvers.bottlenecks import Bottlenecks, stretches_of
from asmdsl.solvers.construction import Construction
from asmdsl.solvers.stations.solver import Bounds
from tests.support.boards import after_turns, assert_proofs_hold
from tests.support.brute_force import feasible_orders, feasible_plans
from tests.support.products import random_model, seeds


def in_series(seed, widths, cycle=10, ruled=False):
    """Layers of steps, each after the whole layer before it."""
    rng, steps, layer = random.Random(seed), [], []
    for width in widths:
        before, layer = layer, [f"s{len(steps) + index}" for index in range(width)]
        for name in layer:
            first = rng.randint(1, 4) if ruled and rng.random() < 0.2 else None
            station = first and (first, first + 2)
            steps.append(Step(name, rng.randint(0, cycle), "task", after=before, station=station))
    kind = rng.choice(["together", "apart"])
    zones = [Zone(kind, [step.name for step in rng.sample(steps, 2)])] if ruled else []
    return Product(rng.sample(steps, len(steps)), cycle=cycle, zones=zones)


@settings(max_examples=150)
@given(seeds)
def test_a_step_stands_alone_exactly_if_after_fixes_its_place(seed):
    rng = random.Random(seed)
    steps = [Step(n, 1, "task", after=rng.sample(range(n), rng.randint(0, n))) for n in range(6)]
    model = prepare(Product(rng.sample(steps, 6), cycle=5))
    orders = list(feasible_orders(model))
    fixed = {step for step in range(6) if len({order.index(step) for order in orders}) == 1}
    assert {steps[0] for steps in stretches_of(model) if len(steps) == 1} == fixed


@settings(max_examples=120)
@given(seeds)
def test_its_proofs_hold_and_are_exact_without_other_rules(seed):
    rng, is_ruled = random.Random(seed), seed % 3 == 0
    widths = rng.choice([[1] * 5, [2, 1, 2, 1], [1, 3, 1, 1], [1, 1, 2, 1]])
    options = rng.choice([{}, {"stations": 3}, {"cycle": 10, "stations": 4}, {"smooth": True}])
    model = prepare(in_series(seed, widths, ruled=is_ruled), **options)
    plans = list(feasible_plans(model))
    board = after_turns(model, Construction(), Bounds(), Bottlenecks())
    assert_proofs_hold(board, plans)
    assert is_ruled or (board.is_proven("stations") if plans else board.is_infeasible)


@settings(max_examples=100)
@given(seeds)
def test_they_hold_under_liaisons_and_any_question(seed):
    model = random_model(seed, 4, line_rules=True)
    assert_proofs_hold(after_turns(model, Construction(), Bottlenecks()), feasible_plans(model))


@settings(max_examples=60)
@given(seeds)
def test_a_stretch_that_is_too_wide_still_gives_a_true_bound(seed):
    model = prepare(in_series(seed, [3, 1, 2, 1]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("asmdsl.solvers.bottlenecks._LONGEST_EXACT", 2)
        assert_proofs_hold(after_turns(model, Construction(), Bottlenecks()), feasible_plans(model))


@pytest.mark.parametrize("options", [{}, {"stations": 700}])
def test_a_long_chain_is_proven_in_every_figure(options):
    certificate = asmdsl.certify(in_series(0, [1] * 2000, cycle=100), **options)
    assert certificate.stations_proven and certificate.energy_proven
    assert certificate.lower_bound == certificate.plan.station_count


def test_a_long_series_of_small_stretches_is_proven():
    solution = asmdsl.solve(in_series(0, [1, 4, 1, 2, 3] * 30, cycle=100))
    assert solution.status == Status.OPTIMAL
    assert solution.lower_bound > solution.model.ideal_stations
