import pytest

from asmdsl.control import Control
from asmdsl.proof.cpsat import prove_rank
from asmdsl.proof.evidence import is_best, settled_terms, standing
from tests.support.brute_force import feasible_plans
from tests.support.products import random_model


def check_against_brute_force(seed, max_steps=5):
    model = random_model(seed, max_steps, plain=seed % 7 == 0, line_rules=seed % 4 > 0)
    plans = sorted(feasible_plans(model), key=lambda plan: plan.rank)
    evidence = prove_rank(model, Control(), plans[-1] if plans and seed % 3 else None)
    assert evidence.infeasible == (not plans)
    assert not any(map(evidence.rules_out, plans))
    if plans:
        assert evidence.plan.rank == plans[0].rank
        assert is_best([evidence], evidence.plan)
        leader = min(plans, key=standing)
        assert settled_terms([evidence], leader) == standing(leader)


@pytest.mark.parametrize("seed", range(100))
def test_cp_sat_alone_finds_and_proves_the_least_rank(seed):
    check_against_brute_force(seed)
