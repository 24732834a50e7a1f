"""What the checker confirms is true, by brute force; and it confirms all that is written."""

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from types import SimpleNamespace

from hypothesis import given, settings
from hypothesis import strategies as st

from asmdsl import SpecError
from asmdsl.control import Control
from asmdsl.diagnostics import Source
from asmdsl.directions import DIRECTIONS, MOTIONS
from asmdsl.language.validation import validate
from asmdsl.model.compiler import compile_model
from asmdsl.planning.evidence import proof_of
from asmdsl.proofs.checker import check_proof
from asmdsl.proofs.file import Entry, Table, Weights, parse_proof, proof_text
from asmdsl.proofs.weights import Resource, heaviest
from tests.support.brute_force import feasible_plans
from tests.support.products import random_product, seeds
from tests.support.real_lines import COMBINATIONS, STATION_COMBINATIONS, real_product

FIGURES = {
    "stability": "unstable",
    "cycle": "cycle",
    "operators": "operators",
    "copies": "copied",
    "stations": "stations",
    "energy": "energy",
}


def question(rng, is_real=False):
    if is_real:
        features = rng.choice(rng.choice([COMBINATIONS, STATION_COMBINATIONS]))
        product = real_product(rng.getrandbits(32), features, 4, zoning=rng.random() < 0.3)
    else:
        product = random_product(rng.getrandbits(32), 5, rng.random() < 0.2, rng.random() < 0.5)
    # With a limit on the stations, brute force tries every cut.
    size = {"stations": rng.randint(2, 4)} if rng.random() < 0.3 else {}
    if is_real or (size and rng.random() < 0.4):
        size = {"cycle": rng.choice([product.cycle, product.cycle, None]), "stations": 4}
    return product, size


def written(plan, model):
    """With every claim that the writer finds evidence for, true or not."""
    flags = (f"{claim}_proven" for claim in FIGURES)
    boast = SimpleNamespace(model=model, provers=(), **dict.fromkeys(flags, True))
    proof, _ = proof_of(boast, plan, Control())
    return parse_proof(proof_text(proof), "proof")


def assert_true_if_verified(model, proof, plans):
    result = check_proof(model, proof, Source())
    if result.plan:
        best = min(plans or feasible_plans(model), key=lambda plan: plan.rank)
        for claim in result.verified:
            assert result.plan.figures.of(FIGURES[claim]) == best.figures.of(FIGURES[claim])
    return result


def changed_proof(proof, plans, rng):
    claims = dict(proof.claims)
    for claim in rng.sample(list(FIGURES), 3):
        evidence = claims.get(claim) or rng.choice([None, *claims.values()])
        if isinstance(evidence, Table):
            rows = [list(row) for row in evidence.rows if rng.random() < 0.95]
            for row in rng.sample(rows, min(2, len(rows))):
                row[rng.randrange(7)] ^= 1 << rng.randrange(4)
            unit = evidence.time_unit * rng.choice([1, 1, 2, Fraction(1, 2)])
            evidence = evidence._replace(time_unit=unit, rows=list(map(tuple, rows)))
        elif rng.random() < 0.7:
            evidence = Weights("time", [rng.randint(0, 3) for _ in proof.plan])
        claims[claim] = evidence
    plan = [Entry(step.name, step.station, step.side) for step in rng.choice(plans).steps]
    return proof._replace(plan=rng.choice([plan, plan, proof.plan]), claims=claims)


def changed_spec(product, rng):
    """Mostly looser, so that the plan stays feasible and a better one appears."""
    steps, liaisons = list(product.steps), list(product.liaisons)
    index, change = rng.randrange(len(steps)), rng.randrange(8)
    if change < 4:
        time = (steps[index].time or 0) * Fraction(rng.randint(0, 3), 4)
        edit = [{"time": time}, {"after": ()}, {"insert": DIRECTIONS}, {"station": None}][change]
        steps[index] = replace(steps[index], **edit)
    elif change < 6 and liaisons:
        index = rng.randrange(len(liaisons))
        edit = [{"along": DIRECTIONS, "after": ()}, {"free": rng.sample(MOTIONS, rng.randrange(2))}]
        liaisons[index] = replace(liaisons[index], **edit[change - 4])
    edit = rng.choice([{}, {}, {"zones": ()}, {"cycle": product.cycle + 2}, {"robot": "z -x"}])
    return replace(product, steps=steps, liaisons=liaisons, **edit)


def check_a_question(rng, is_real):
    product, size = question(rng, is_real)
    model = compile_model(product, **size)
    if not (plans := list(feasible_plans(model))):
        return
    proof = written(min(plans, key=lambda plan: plan.rank), model)
    result = assert_true_if_verified(model, proof, plans)
    assert not result.diagnostics
    assert set(result.verified) == set(proof.claims)
    assert not (model.is_textbook and result.left_out)
    for plan in rng.sample(plans, min(4, len(plans))):
        assert not assert_true_if_verified(model, written(plan, model), plans).diagnostics
    for _ in range(12):
        assert_true_if_verified(model, changed_proof(proof, plans, rng), plans)
    for _ in range(2 if is_real else 4):
        if not validate(other := changed_spec(product, rng)):
            with suppress(SpecError):
                assert_true_if_verified(compile_model(other, **size), proof, None)


@settings(max_examples=150)
@given(seeds)
def test_on_a_textbook_line_every_true_claim_is_verified_and_no_false_one(seed):
    check_a_question(random.Random(seed), is_real=False)


@settings(max_examples=40)
@given(seeds)
def test_on_a_real_line_no_false_claim_is_verified(seed):
    check_a_question(random.Random(seed), is_real=True)


@given(seeds)
def test_a_proof_outlasts_a_spec_in_another_order(seed):
    product, size = question(rng := random.Random(seed))
    model = compile_model(product, **size)
    if best := min(feasible_plans(model), key=lambda plan: plan.rank, default=None):
        steps = [replace(step, label="new") for step in rng.sample(product.steps, model.size)]
        other = replace(product, steps=steps, liaisons=product.liaisons[::-1])
        assert check_proof(
            compile_model(other, **size), written(best, model), Source()
        ).energy_proven


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 5)), max_size=8), st.integers(0, 12))
def test_the_knapsack_is_the_heaviest_subset(items, room):
    subsets = [subset for size in range(9) for subset in combinations(items, size)]
    expected = [
        max(sum(w for _, w in subset) for subset in subsets if sum(s for s, _ in subset) <= each)
        for each in (room, 2 * room)
    ]
    resource = Resource([size for size, _ in items], [room, 2 * room])
    assert heaviest(resource, [weight for _, weight in items]) == expected
