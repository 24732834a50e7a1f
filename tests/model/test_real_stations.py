"""The evaluator with tools, setups and sides, held to a literal reading of their rules."""

import random
from fractions import Fraction
from itertools import product as combinations

import pytest

import asmdsl
from asmdsl.model.arrays import Goal
from asmdsl.model.compiler import compile_model
from asmdsl.model.evaluator import roughness_scale, score
from tests.support.brute_force import all_cuts
from tests.support.real_lines import STATION_COMBINATIONS, real_model, real_product
from tests.support.real_stations import staffing


def random_plan(model, rng):
    order = rng.sample(range(model.size), model.size)
    if rng.random() < 0.7:
        order.sort(key=lambda step: model.names[step])  # which is often feasible
    at = dict(zip(order, sorted(rng.choices(range(3), k=model.size)), strict=True))
    sides = [rng.choice(allowed) for allowed in model.sides]
    return score(model, order, [at[step] for step in range(model.size)], sides)


def read(plan, cycle):
    steps = {step.name: step for step in plan.product.steps}
    side = {step.name: step.side for step in plan.steps}
    stations = ([(steps[name], side[name]) for name in each.steps] for each in plan.stations)
    return [staffing(plan.product, station, cycle) for station in stations]


@pytest.mark.parametrize("features", STATION_COMBINATIONS, ids="-".join)
def test_a_plan_means_what_the_rules_say(features):
    for seed in range(6):
        product, rng = real_product(seed, features, max_steps=6), random.Random(seed)
        plan = random_plan(compile_model(product), rng)
        stations = read(plan, product.cycle)
        assert plan.feasible == (plan.keeps_order_rules and all(k for k, _ in stations))
        for station, (copies, means) in zip(plan.stations, stations, strict=True):
            found = {place.side: place.time for place in station.workplaces if place.steps}
            assert found == {side: float(mean) for side, mean in means.items()}
            assert station.time == float(max(means.values(), default=0))
            assert copies in (None, station.copies)
        if plan.feasible:
            assert plan.operator_count == sum(k * max(1, len(means)) for k, means in stations)
            loads = sum(sum(means.values()) for _, means in stations)
            assert plan.setup_time + plan.wait_time == pytest.approx(float(loads - product.work))


@pytest.mark.parametrize("features", STATION_COMBINATIONS[::3], ids="-".join)
def test_a_free_cycle_is_the_least_that_the_operators_allow(features):
    for seed in range(5):
        product, rng = real_product(seed, features), random.Random(seed)
        operators = rng.randint(4, 8)
        plan = random_plan(compile_model(product, operators=operators), rng)

        def is_enough(cycle, plan=plan, operators=operators):
            staff = [k and k * max(1, len(means)) for k, means in read(plan, cycle)]
            return all(staff) and sum(staff) <= operators

        if is_enough(10**6) and product.work:
            assert is_enough(plan.model.cycle)
            assert not is_enough(plan.model.cycle - Fraction(1, 10**6))


@pytest.mark.parametrize("seed", range(120))
def test_a_sequence_gets_its_best_cuts_and_sides(seed):
    model = real_model(seed, 4, STATION_COMBINATIONS, liaisons=False).with_earliest_cuts()
    order = random_plan(model, random.Random(seed)).order

    def standing(plan):
        return plan.cycle, plan.operator_count, plan.figures.copied, plan.station_count

    ways = combinations(all_cuts(model, order), combinations(*model.sides))
    plans = [plan for way in ways if (plan := score(model, order, *way)).feasible]
    own = score(model, order)
    assert own.feasible == bool(plans)
    assert not plans or standing(own) == min(map(standing, plans))


def test_a_step_between_two_others_can_shorten_the_load():
    spec = "cycle 9\ntask a time 3\ntask b time 3 after a\ntask c time 1\nsetup a to b 8 back 0"
    assert asmdsl.evaluate(asmdsl.parse(spec), "a,b,c").station_count == 2
    assert asmdsl.solve(asmdsl.parse(spec)).plan.sequence == ("a", "c", "b")


def test_a_wait_passes_through_a_step_that_the_model_lacks():
    product = asmdsl.parse("""
        cycle 20
        sides left, right
        model x
        model y
        task a time 5 side left
        task b time 2 for x side left after a
        task c time 1 side right after b
    """)
    (station,) = asmdsl.evaluate(product, plan={"a": 1, "b": 1, "c": 1}).stations
    assert [place.loads for place in station.workplaces] == [{"x": 7, "y": 5}, {"x": 8, "y": 6}]
    assert [place.wait_time for place in station.workplaces] == [0, 6]


def test_to_put_a_tool_down_is_a_change_and_so_is_to_take_it_up_again():
    product = asmdsl.parse("cycle 9\ntoolchange 2\ntask a time 1 tool jaw\ntask b time 1")
    assert asmdsl.evaluate(product, "a,b").stations[0].time == 6


@pytest.mark.parametrize("features", STATION_COMBINATIONS[::5], ids="-".join)
def test_the_smoothness_index_rises_with_what_the_search_lowers(features):
    product, rng = real_product(1, features), random.Random(1)
    model = compile_model(product, goal=Goal(smooth=True))
    for plan in (random_plan(model, rng) for _ in range(5)):
        squares = plan.figures.roughness * model.tick**2 / roughness_scale(model)
        rest = plan.operator_count * model.cycle**2 - 2 * model.cycle * product.work
        assert plan.smoothness**2 == pytest.approx(float(squares + rest), abs=1e-6)
