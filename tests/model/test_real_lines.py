"""The evaluator on real lines, held to a literal reading of their rules."""

import random
from fractions import Fraction

import pytest

import asmdsl
from asmdsl.model.compiler import compile_model
from asmdsl.model.evaluator import score
from tests.support.brute_force import all_cuts
from tests.support.real_lines import COMBINATIONS, literally, real_model, real_product


def random_plan(model, rng):
    order = rng.sample(range(model.size), model.size)
    if rng.random() < 0.7:
        order.sort(key=lambda step: model.names[step])  # which is often feasible
    at = dict(zip(order, sorted(rng.choices(range(4), k=model.size)), strict=True))
    return score(model, order, [at[step] for step in range(model.size)])


def names_by_station(plan):
    return [station.steps for station in plan.stations]


@pytest.mark.parametrize("features", COMBINATIONS, ids="-".join)
def test_a_plan_means_what_the_rules_say(features):
    for seed in range(25):
        product, rng = real_product(seed, features), random.Random(seed)
        plan = random_plan(compile_model(product), rng)
        read = literally(product, names_by_station(plan), product.cycle)
        assert plan.keeps_order_rules == read.keeps_order
        assert plan.feasible == (read.keeps_order and all(read.copies))
        assert [station.time for station in plan.stations] == list(map(float, read.means))
        for station, loads in zip(plan.stations, read.loads, strict=True):
            assert station.workplaces[0].loads == {m: float(t) for m, t in loads.items() if m}
        if plan.feasible:
            assert [station.copies for station in plan.stations] == read.copies
            assert (plan.operator_count, plan.stable) == (sum(read.copies), read.is_stable)
            ideal = max(1, -(-product.work // product.cycle))
            idle = product.weights.idle * sum(read.means[ideal:]) / product.cycle
            assert plan.energy.exact_total == read.cost + idle


@pytest.mark.parametrize("features", COMBINATIONS, ids="-".join)
def test_a_free_cycle_is_the_least_that_the_operators_allow(features):
    for seed in range(15):
        product, rng = real_product(seed, features, liaisons=False), random.Random(seed)
        operators = rng.randint(4, 7)
        plan = random_plan(compile_model(product, operators=operators), rng)

        def is_enough(cycle, product=product, plan=plan, operators=operators):
            copies = literally(product, names_by_station(plan), cycle).copies
            return all(copies) and sum(copies) <= operators

        if is_enough(10**6) and product.work:
            assert is_enough(plan.model.cycle)
            assert not is_enough(
                plan.model.cycle - Fraction(1, 10**6 if product.confidence else 10**12)
            )


@pytest.mark.parametrize("seed", range(120))
def test_a_sequence_gets_its_best_cuts(seed):
    model = real_model(seed, liaisons=False).with_earliest_cuts()
    order = random_plan(model, random.Random(seed)).order

    def standing(plan):
        return plan.cycle, plan.operator_count, plan.figures.copied, plan.station_count

    plans = [
        plan for cuts in all_cuts(model, order) if (plan := score(model, order, cuts)).feasible
    ]
    own = score(model, order)
    assert own.feasible == bool(plans)
    assert not plans or standing(own) == min(map(standing, plans))


def test_a_reserve_that_just_fits_is_not_rounded_away():
    spec = "cycle {}\nconfidence 95%\ntask a time 5 sd 3\ntask b time 5 sd 4"
    assert asmdsl.evaluate(asmdsl.parse(spec.format("18.225")), "a,b").station_count == 1
    assert asmdsl.evaluate(asmdsl.parse(spec.format("18.224999999999")), "a,b").station_count == 2


def test_a_cover_that_one_model_has_holds_nothing_in_the_other():
    product = asmdsl.parse("""
        cycle 60
        robot -z
        model open share 1
        model closed share 3
        part base time 1
        part ring time 1
        part cover time 1 for closed
        part foot time 1
        liaison ring to base along -z free +z
        liaison cover to base along -z
        liaison cover to ring along -z
        liaison foot to base along +z
    """)
    plan = asmdsl.evaluate(product, "base,ring,cover,foot")
    assert plan.feasible and plan.blocked_turn == asmdsl.BlockedTurn("foot", ("ring",), ("open",))
    closed = Fraction(1, 2) * Fraction(1, 12 * 4) + Fraction(1, 2) * Fraction(1, 4)
    assert plan.energy.exact_cost == 10 * (Fraction(1, 4) + Fraction(3, 4) * closed)


def test_order_passes_through_a_step_that_a_model_lacks():
    spec = (
        "cycle 9\nmodel x\nmodel y\n"
        "task a time 1\ntask b time 1 for x after a\ntask c time 1 for y after b"
    )
    assert not asmdsl.evaluate(asmdsl.parse(spec), "c,a,b").feasible
    assert asmdsl.count(asmdsl.parse(spec)).sequences == 1
