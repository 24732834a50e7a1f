import math
import random

import numpy as np
import pytest
from hypothesis import given, settings

from asmdsl.model.evaluator import score
from asmdsl.solvers.paper.chain import Chain
from asmdsl.solvers.paper.energy import tables_of
from tests.support.products import random_model, seeds


def plain_run(model, temperature, rng):
    """The paper's annealer, word for word, on the plain evaluator. Yields each sequence."""
    size, order = model.size, tuple(rng.permutation(model.size).tolist())
    yield order
    step = unchanged = 0
    while unchanged < 20 * size:
        step += 1
        theta = temperature / (1 + math.log(math.ceil(step / size)))
        first, second, choice = rng.random(3)
        i = int(first * size)
        j = [place for place in range(size) if place != i][int(second * (size - 1))]
        moved, swapped = list(order), list(order)
        moved.insert(j, moved.pop(i))
        swapped[i], swapped[j] = order[j], order[i]
        options = [order, tuple(moved), tuple(swapped)]
        energies = [score(model, option).energy.exact_total for option in options]
        odds = np.cumsum([math.exp((min(energies) - energy) / theta) for energy in energies])
        chosen = int(np.searchsorted(odds, choice * odds[-1], side="right"))
        unchanged = unchanged + 1 if energies[chosen] == energies[0] else 0
        order = options[chosen]
        yield order


@settings(max_examples=60)
@given(seeds)
def test_energy_feasibility_and_best_agree_with_the_evaluator(seed):
    model = random_model(seed, max_steps=10)
    temperature = random.Random(seed).choice([0.2, 2, 50])
    chain = Chain(tables_of(model), temperature, np.random.default_rng(seed))
    ranks = []
    for _ in range(40):
        plan = score(model, chain.order)
        assert chain.energy == pytest.approx(plan.energy.total, rel=1e-12)
        assert chain.is_feasible == plan.feasible
        ranks += [plan.rank] if plan.feasible else []
        chain.advance(1)
    if (last := score(model, chain.order)).feasible:
        ranks.append(last.rank)
    assert (chain.best and score(model, chain.best).rank) == min(ranks, default=None)


@pytest.mark.parametrize("seed", range(6))
def test_a_run_is_the_papers_step_for_step(seed):
    model = random_model(seed, max_steps=6)
    chain = Chain(tables_of(model), 0.2, np.random.default_rng(seed))
    expected = list(plain_run(model, 0.2, np.random.default_rng(seed)))
    visited = [chain.order]
    while not chain.has_settled:
        chain.advance(1)
        visited.append(chain.order)
    assert visited == expected
    assert chain.steps == len(expected) - 1
