from dataclasses import replace

from hypothesis import given, settings

from asmdsl.control import Control
from asmdsl.model.arrays import Goal, Objective
from asmdsl.model.compiler import compile_model
from asmdsl.product import Weights
from asmdsl.solvers.subassemblies.least_cost import least_cost_sequences
from tests.support.brute_force import feasible_plans
from tests.support.products import random_product, seeds

WEIGHTS = (None, None, Weights(cost=0), Weights(turns=0), Weights(instability=0))


@settings(max_examples=80)
@given(seeds)
def test_the_sequences_and_their_tally_are_those_of_brute_force(seed):
    product = random_product(seed)
    product = replace(product, weights=WEIGHTS[seed % len(WEIGHTS)] or product.weights)
    model = compile_model(product, goal=Goal(Objective.COST))
    if not (plans := list(feasible_plans(model))):
        return
    best = min(plans, key=lambda plan: plan.rank)
    cheapest = [plan for plan in plans if plan.rank == best.rank]
    sequences = least_cost_sequences(best, Control())
    assert sequences.count == len(cheapest)
    assert sorted(sequences.orders()) == sorted(plan.order for plan in cheapest)

    counts = [plan.station_count for plan in cheapest]
    tally = sequences.tally(model, Control())
    assert (tally.stations, tally.reaching) == (min(counts), counts.count(min(counts)))
    idle = product.weights.idle * tally.least_extra * model.tick / model.cycle
    assert best.energy.exact_cost + idle == min(plan.energy.exact_total for plan in cheapest)
