"""Rebalancing lines that are too long for brute force."""

import random
from dataclasses import replace

import pytest

import asmdsl
from asmdsl import After, Step
from benchmarks.generated import CYCLE, planted

ROOMY_CYCLE = CYCLE + 30


def standing(liaisons):
    """A product, and a line for it with at least 30 s to spare on every station."""
    product = planted(24, seed=4, liaisons=liaisons)[0]
    line = asmdsl.solve(product).plan
    return replace(product, cycle=ROOMY_CYCLE), line


@pytest.mark.parametrize("liaisons", [False, True])
def test_a_change_that_fits_moves_nothing(liaisons):
    product, line = standing(liaisons)
    steps = [replace(step, time=step.time + 2) for step in product.steps]
    steps.append(Step("label", 5, "task", after=After([line.sequence[10]])))
    plan = asmdsl.solve(replace(product, steps=steps), from_plan=line, max_moves=0).plan
    assert plan.feasible and plan.stable
    homes = {step.name: step.station for step in line.steps}
    assert {s.name: s.station for s in plan.steps if s.name != "label"} == homes


@pytest.mark.parametrize("seed", range(3))
def test_an_overloaded_station_of_a_long_line_is_mended_in_place(seed):
    """Each station holds a fixed step, a long one and a short one. Only a short one can move."""
    crowded = random.Random(seed).randint(1, 20)
    steps, homes = [], {}
    for at in range(1, 21):
        fixed = Step(f"fixed{at}", 14 if at == crowded else 10, "task", station=(at, at))
        for step in fixed, Step(f"long{at}", 10, "task"), Step(f"short{at}", 1, "task"):
            steps.append(step)
            homes[step.name] = at
    plan = asmdsl.solve(asmdsl.Product(steps, cycle=24), from_plan=homes).plan
    assert plan.station_count == 20
    assert [move.step for move in plan.moves] == [f"short{crowded}"]
