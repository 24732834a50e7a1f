"""The sequence kernel's incremental terms, held to the plain evaluator."""

import random

import numpy as np
import pytest
from hypothesis import given, settings

from asmdsl.model.compiler import compile_model
from asmdsl.model.evaluator import score
from asmdsl.solvers.sequences import chain as term
from asmdsl.solvers.sequences.annealer import Aim, Job, Layout
from asmdsl.solvers.sequences.chain import build_chain
from tests.support.products import random_model, seeds
from tests.support.real_lines import real_product

ZONING = {"wrong-station", "broken-together", "broken-apart"}


@settings(max_examples=200)
@given(seeds)
def test_terms_match_the_evaluator_after_any_moves(seed):
    rng = random.Random(seed)
    model = random_model(seed, rng.choice([5, 9, 14]), line_rules=seed % 2)
    model = model.at_cycle(model.product.cycle)
    order = np.array(rng.sample(range(model.size), model.size))
    start = Layout(order, np.zeros(model.size, dtype=np.int64))
    job = Job(model, [build_chain(model)], start, Aim(model.capacity, model.size + 2, True), seed)
    for _ in range(12):
        span = np.full((2, term.TERMS), 1e-4)
        span[:, [term.BROKEN, term.OVERLOAD, term.MISPLACED]] = rng.choice([0.01, 1, 9])
        span[:, term.BLOCKED] = rng.choice([0.01, 2])
        job.call(rng.choice([0, 40, 3000]), span, boldness=rng.choice([0, 30]))
        check_terms(model, job.chain)
    if job.has_plan:
        best = score(model.as_built(), job.best[0], job.best[1])
        assert best.feasible and (best.stable or model.is_plain)


def check_terms(model, chain):
    terms, station_of = chain.terms, chain.steps["station"]
    plan = score(model, chain.order, station_of)
    loads = np.bincount(station_of, model.times)
    penalty = plan.energy.precedence + plan.energy.connectivity
    assert terms[term.BROKEN] == pytest.approx(penalty * model.size / 10)
    assert chain.places["instability"].tolist() == [step.instability for step in plan.steps]
    assert terms[term.INSTABILITY] == sum(step.instability for step in plan.steps)
    assert bool(terms[term.BLOCKED]) == (plan.blocked_turn is not None)
    assert plan.blocked_turn or terms[term.TURNS] == sum(step.turn for step in plan.steps)
    assert terms[term.OVERLOAD] == (loads - model.capacity).clip(min=0).sum()
    assert terms[term.EXTRA] == loads[model.ideal_stations :].sum()
    assert terms[term.SQUARES] == (loads**2).sum()
    assert terms[term.MOVES] == len(plan.moves or ())
    codes = {violation.code for violation in plan.violations}
    assert bool(terms[term.MISPLACED]) == bool(codes & ZONING)
    assert bool(terms[term.EXCESS_MOVES]) == ("too-many-moves" in codes)


def test_the_terms_of_a_mix_match_the_evaluator_after_any_moves():
    for seed in range(60):
        model = compile_model(real_product(seed, ["models"], max_steps=9, liaisons=True))
        start = Layout(np.arange(model.size), np.zeros(model.size, dtype=np.int64))
        chains, aim = list(map(build_chain, model.builds)), Aim(model.total + 1, 1, True)
        job = Job(model, chains, start, aim, seed)
        for weight in (0.01, 3, 9) if model.mix else ():
            job.call(2000, np.full((2, term.TERMS), weight), boldness=20)
            assert (job.chain.order == job.chain.order[0]).all()
            plan = score(model, job.chain.order[0], start.station_of)
            assert job.terms[term.BROKEN] == sum(h.mu + h.lambda_ for h in plan.handlings)
            assert bool(job.terms[term.BLOCKED]) == bool(plan.blocked_turn)
            if plan.is_sound:
                cost = job.terms[: term.TERMS] @ job.weights[-1]
                assert cost == pytest.approx(score(model, plan.order).energy.cost)
