from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given, settings

import asmdsl
from asmdsl import Product, Step
from asmdsl.directions import ALL_MOTIONS, Compass, to_mask
from asmdsl.model.cuts import earliest_cuts
from asmdsl.model.evaluator import score
from tests.support.brute_force import all_cuts, feasible_orders
from tests.support.products import PRODUCTS, known_answers, random_model, seeds


def test_every_known_score():
    for row in known_answers("scores.csv"):
        plan = asmdsl.evaluate(PRODUCTS / row["file"], row["sequence"].split(), cycle=row["cycle"])
        figures = (plan.feasible, plan.stable, plan.station_count, plan.instability, plan.turns)
        expected = ("feasible", "stable", "stations", "instability", "turns")
        assert figures == tuple(int(row[key]) if row[key] else None for key in expected), row
        assert plan.energy.total == pytest.approx(float(row["energy"]), abs=1e-6), row


def test_times_add_up_exactly():
    product = Product([Step("a", 0.1), Step("b", 0.2)], cycle=0.3)
    assert asmdsl.evaluate(product, ["a", "b"]).station_count == 1


def test_a_cycle_between_two_ticks_is_not_rounded_up():
    product = Product([Step("a", 1), Step("b", 1)], cycle=Fraction(199, 100))
    assert asmdsl.evaluate(product, ["a", "b"]).station_count == 2


def test_times_too_fine_to_add_up_are_refused():
    product = Product([Step("a", "1e-30"), Step("b", 1)], cycle=2)
    with pytest.raises(asmdsl.SpecError, match="too-precise"):
        asmdsl.evaluate(product, ["a", "b"])


@pytest.mark.parametrize(
    ("robot", "count"), [("-z", 6), ("+z -z", 3), ("-z +x", 12), ("-z +x -x", 12), ("-z +x +y", 8)]
)
def test_poses_that_serve_the_same_directions_are_one(robot, count):
    found = Compass({}).poses(to_mask(robot.split()))
    assert len(found) == count
    assert found[0] == to_mask(robot.split())


def instability_by_definition(model, placed):
    parts = [step for step in placed if model.is_part[step] and model.has_liaisons]
    count = 0
    for motion in range(ALL_MOTIONS.bit_length()):
        held = {*parts[:1], *(part for part in parts if model.product.steps[part].fixture)}
        for _ in parts:
            held |= {
                part
                for part in parts
                if any(c.other in held and c.held >> motion & 1 for c in model.contacts[part])
            }
        count += len(held) < len(parts)
    return count


def fewest_turns_by_definition(model, order, instability):
    turns = dict.fromkeys(model.poses, 0)
    for position, step in enumerate(order):
        directions = int(model.insert[step])
        for contact in model.contacts[step]:
            directions &= contact.along if contact.other in order[:position] else -1
        if position and instability[position - 1] == 0 and turns:
            turns = dict.fromkeys(model.poses, min(turns.values()) + 1) | {
                pose: min(count, min(turns.values()) + 1) for pose, count in turns.items()
            }
        turns = {pose: count for pose, count in turns.items() if pose & directions}
    return min(turns.values(), default=None)


@settings(max_examples=80)
@given(seeds)
def test_instability_and_turns_follow_their_definitions(seed):
    model = random_model(seed)
    for order in list(feasible_orders(model))[::7]:
        plan = score(model, order)
        instability = [instability_by_definition(model, order[: k + 1]) for k in range(len(order))]
        assert [step.instability for step in plan.steps] == instability
        assert plan.turns == fewest_turns_by_definition(model, order, instability)


@settings(max_examples=80)
@given(seeds)
def test_no_valid_cuts_are_earlier_than_the_earliest(seed):
    model = random_model(seed, max_steps=5, line_rules=True)
    model = model.at_cycle(model.product.cycle).as_built()
    for order in list(feasible_orders(model))[::9]:
        earliest = earliest_cuts(model, order, model.capacity)
        valid = [cuts for cuts in all_cuts(model, order) if score(model, order, cuts).feasible]
        assert all(earliest[a] <= earliest[b] for a, b in pairwise(order))
        assert score(model, order).feasible == bool(valid)
        assert all(a <= b for cuts in valid for a, b in zip(earliest, cuts, strict=True))
