"""Nothing depends on the order of a spec's lines, or on which part a liaison names first."""

import random
from dataclasses import fields, replace

import pytest
from hypothesis import given, settings

import asmdsl
from asmdsl import After
from asmdsl.api.arguments import prepare
from asmdsl.directions import reversed_names
from asmdsl.model.arrays import Rows
from asmdsl.model.canonical import canonical
from benchmarks.generated import planted
from tests.support.products import random_product, seeds


def rewritten(product, seed):
    rng = random.Random(seed)

    def shuffled(items):
        return rng.sample(items, len(items))

    def clauses(owner):
        return shuffled([After(shuffled(rule.names), rule.any) for rule in owner.after])

    def turned(each):
        along, free = reversed_names(each.along), reversed_names(each.free)
        return replace(each, a=each.b, b=each.a, along=along, free=free)

    liaisons = [replace(each, after=clauses(each)) for each in product.liaisons]
    return replace(
        product,
        steps=shuffled([replace(step, after=clauses(step)) for step in product.steps]),
        liaisons=shuffled([rng.choice([each, turned(each)]) for each in liaisons]),
        directions=shuffled(product.directions),
        zones=shuffled([replace(zone, names=shuffled(zone.names)) for zone in product.zones]),
    )


def arrays(model):
    def plain(value):
        return list(value) if isinstance(value, Rows) else getattr(value, "tolist", lambda: value)()

    own = [plain(getattr(model, f.name)) for f in fields(model)[2:]]
    return model.names, own, plain(model.goal.home), model.goal.home_order


@settings(max_examples=200)
@given(seeds)
def test_solvers_see_the_same_arrays(seed):
    product = random_product(seed, 12, station_rules=True)
    line = {step.name: 1 + index % 3 for index, step in enumerate(product.steps[1:])}
    one, other = (prepare(p, from_plan=line) for p in (product, rewritten(product, seed)))
    assert arrays(canonical(one)) == arrays(canonical(other))


@settings(max_examples=25)
@given(seeds)
def test_every_command_gives_the_same_result(seed):
    product = random_product(seed, 7, station_rules=seed % 2)
    options = {"smooth": seed % 3 == 0, "stations": 3 if seed % 5 == 0 else None}
    for ask in (
        lambda spec: asmdsl.solve(spec, **options).to_dict(),
        lambda spec: asmdsl.certify(spec, **options).to_dict(),
        lambda spec: asmdsl.sweep(spec, [product.cycle]).to_dict(),
        lambda spec: [found.message for found in asmdsl.check(spec) if found.severity == "error"],
    ):
        assert ask(product) == ask(rewritten(product, seed))


@pytest.mark.parametrize("liaisons", [False, True])
def test_so_does_the_search_of_a_larger_product(liaisons):
    product = planted(45, seed=5, liaisons=liaisons, ruled=0.1)[0]
    one, other = (asmdsl.solve(p).plan for p in (product, rewritten(product, 0)))
    assert one == other


def test_a_plan_numbers_the_steps_as_the_users_product_does():
    product = asmdsl.parse("cycle 9\ntask b time 1 after c\ntask c time 2\ntask a time 3 after b")
    plan = asmdsl.solve(product).plan
    assert (plan.product, plan.order) == (product, (1, 0, 2))
