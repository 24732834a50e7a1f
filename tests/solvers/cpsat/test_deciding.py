import random
from fractions import Fraction

import pytest

from asmdsl.model.compiler import compile_model
from asmdsl.model.figures import ANY_PLAN, Limits
from asmdsl.product import After, Liaison, Product, Step
from asmdsl.solvers.cpsat.solver import CpSat
from tests.support.boards import after_turns
from tests.support.brute_force import feasible_plans
from tests.support.products import random_model


def check_against_brute_force(seed):
    model, rng = random_model(seed, 5, line_rules=seed % 2 == 0), random.Random(seed)
    plans = list(feasible_plans(model))
    energies = sorted(plan.energy.exact_total for plan in plans) or [Fraction(5)]
    stable = rng.random() < 0.5
    stations = rng.choice([None, min((p.station_count for p in plans), default=3), 2])
    turns = rng.choice([None, None, 0, 1])
    energy = rng.choice([None, None, energies[0], energies[0] - Fraction(1, 10**6)])
    if model.cycle_is_free:
        energy = None  # the idle term then hangs on the cycle, which is left undecided

    def is_wanted(plan):
        return (
            plan.feasible
            and (plan.stable or (not stable and turns is None))
            and (stations is None or plan.station_count <= stations)
            and (turns is None or plan.turns <= turns)
            and (energy is None or plan.energy.exact_total <= energy)
        )

    limits = Limits(
        0 if stable or turns is not None else None, stations=stations, turns=turns, energy=energy
    )
    board = after_turns(model, CpSat(), within=limits)
    assert bool(board.proofs_of(limits)) == (not any(map(is_wanted, plans)))
    assert board.rules_out(limits) or is_wanted(board.best_within(limits))


@pytest.mark.parametrize("seed", range(60))
def test_a_plan_is_found_exactly_where_brute_force_has_one(seed):
    check_against_brute_force(seed)


@pytest.mark.parametrize(
    "product",
    [
        Product([Step("a", 1, after="b"), Step("b", 1, after="a")], cycle=5),
        Product([Step("a", 1, after="a")], cycle=5),
        Product([Step("a", 1, after=After(["a"], any=True))], cycle=5),
        Product([Step("a", 1), Step("b", 1), Step("c", 1)], [Liaison("a", "b")], cycle=5),
        Product([Step("a", 6)], cycle=5),
        Product([Step("a", 1, insert=())], cycle=5),
    ],
    ids=["loop", "own-after", "own-any", "untouched", "overlong", "no-direction"],
)
def test_a_model_that_was_never_validated_is_infeasible_not_an_error(product):
    assert after_turns(compile_model(product), CpSat()).proofs_of(ANY_PLAN)
