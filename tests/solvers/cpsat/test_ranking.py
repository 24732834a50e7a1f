import pytest
from asmdsl.solvers.cpsat.query import Query
from asmdsl.solvers.evidence import is_best, settled_terms, standing

from asmdsl.api.arguments import prepare
from asmdsl.control import Control
from asmdsl.product import Product, Step
from asmdsl.solvers.budget import Budget
from asmdsl.solvers.cpsat import prove_rank
from asmdsl.solvers.cpsat.bounds import Precedence
from asmdsl.solvers.cpsat.deciding import decide
from tests.support.brute_force import feasible_plans
from tests.support.products import PRODUCTS, known_answers, random_model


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


@pytest.mark.parametrize("seed", range(60))
def test_cp_sat_alone_finds_and_proves_the_least_rank(seed):
    check_against_brute_force(seed)


@pytest.mark.parametrize("row", known_answers("optima.csv"), ids=lambda r: r["file"] + r["cycle"])
def test_cp_sat_alone_settles_the_stability_and_stations_of_known_products(row):
    model = prepare(PRODUCTS / row["file"], cycle=row["cycle"])
    graph, budget = Precedence(model), Budget(Control(), 5)
    stable, stations = row["stable"] == "1", int(row["stations"])
    assert decide(graph, Query(stable, stations=stations), budget).plan.station_count == stations
    assert decide(graph, Query(stable, stations=stations - 1), budget).is_impossible
    assert stable or decide(graph, Query(stable=True), budget).is_impossible


@pytest.mark.parametrize("seed", range(1, 30, 2))
def test_the_model_for_long_lines_claims_nothing_false(seed, monkeypatch):
    monkeypatch.setattr("asmdsl.solvers.cpsat.stations.MAX_LITERALS", 0)
    monkeypatch.setattr("asmdsl.solvers.cpsat.scope.MAX_STEPS_AT_ONCE", 0)
    monkeypatch.setattr("asmdsl.solvers.cpsat.scope.MAX_STEPS_WITH_ANY_TURNS", 0)
    monkeypatch.setattr("asmdsl.solvers.cpsat.scope.FEW_ROUNDS", 1)
    model = random_model(seed, 5, line_rules=True)
    plans, evidence = list(feasible_plans(model)), prove_rank(model, Control())
    assert evidence.infeasible == (not plans)
    assert not any(map(evidence.rules_out, plans))


def test_without_a_time_limit_the_workers_change_nothing():
    model = prepare(PRODUCTS / "relay.asm", cycle=9)
    one, many = (prove_rank(model, Control(seed=3, workers=count)) for count in (1, 4))
    assert [plan.order for plan in one.witnesses] == [plan.order for plan in many.witnesses]


def test_several_threads_prove_the_same():
    evidence = prove_rank(prepare(PRODUCTS / "relay.asm", cycle=8), Control.create(600, workers=3))
    assert evidence.floor == (0, 0, 7, 0, 0, 13.375)


def test_times_too_fine_to_square_leave_the_smoothness_open():
    steps = [Step(name, 10**10 + index) for index, name in enumerate("abc")]
    model = prepare(Product(steps, cycle=25 * 10**9), smooth=True)
    evidence = prove_rank(model, Control())
    assert settled_terms([evidence], evidence.plan) == (0, 0, 2, 0)
