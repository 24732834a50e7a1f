import pytest

from asmdsl.api.arguments import prepare
from asmdsl.control import Control
from asmdsl.model.figures import ANY_PLAN, STABLE, ranked
from asmdsl.product import Product, Step
from asmdsl.solvers.budget import Budget
from asmdsl.solvers.cpsat.bounds import Precedence
from asmdsl.solvers.cpsat.deciding import Decider
from asmdsl.solvers.cpsat.solver import CpSat
from tests.support.boards import after_turns, assert_proofs_hold
from tests.support.brute_force import feasible_plans
from tests.support.products import PRODUCTS, known_answers, random_model


def check_against_brute_force(seed, max_steps=5):
    model = random_model(seed, max_steps, plain=seed % 7 == 0, line_rules=seed % 4 > 0)
    plans = sorted(feasible_plans(model), key=lambda plan: plan.rank)
    board = after_turns(model, CpSat(), known=plans[-1] if plans and seed % 3 else None)
    assert board.is_infeasible == (not plans)
    assert_proofs_hold(board, plans)
    if plans:
        assert board.best.rank == plans[0].rank
        assert board.is_proven(ranked(model)[-1])
        leader = min(plans, key=lambda plan: plan.figures)
        assert board.proofs_of(board.to_beat(leader, "stations"))


@pytest.mark.parametrize("seed", range(60))
def test_cp_sat_alone_finds_and_proves_the_least_rank(seed):
    check_against_brute_force(seed)


@pytest.mark.parametrize("row", known_answers("optima.csv"), ids=lambda r: r["file"] + r["cycle"])
def test_cp_sat_alone_settles_the_stability_and_stations_of_known_products(row):
    model = prepare(PRODUCTS / row["file"], cycle=row["cycle"])
    decide, budget = Decider(Precedence(model)).decide, Budget(Control(), 5)
    held, stations = STABLE if row["stable"] == "1" else ANY_PLAN, int(row["stations"])
    assert decide(held.at_most("stations", stations), budget).plan.station_count == stations
    assert decide(held.at_most("stations", stations - 1), budget).is_impossible
    assert held.stable or decide(STABLE, budget).is_impossible


@pytest.mark.parametrize("seed", range(1, 30, 2))
def test_the_model_for_long_lines_claims_nothing_false(seed, monkeypatch):
    monkeypatch.setattr("asmdsl.solvers.cpsat.stations.MAX_LITERALS", 0)
    monkeypatch.setattr("asmdsl.solvers.cpsat.scope.MAX_STEPS_AT_ONCE", 0)
    monkeypatch.setattr("asmdsl.solvers.cpsat.scope.MAX_STEPS_WITH_ANY_TURNS", 0)
    monkeypatch.setattr("asmdsl.solvers.cpsat.scope.FEW_ROUNDS", 1)
    model = random_model(seed, 5, line_rules=True)
    plans, board = list(feasible_plans(model)), after_turns(model, CpSat())
    assert board.is_infeasible == (not plans)
    assert_proofs_hold(board, plans)


def test_without_a_time_limit_the_workers_change_nothing():
    model = prepare(PRODUCTS / "relay.asm", cycle=9)
    one, many = (after_turns(model, CpSat(), control=Control(3, count)) for count in (1, 4))
    assert (one.record.plans, one.record.proofs) == (many.record.plans, many.record.proofs)


def test_several_threads_prove_the_same():
    model, control = prepare(PRODUCTS / "relay.asm", cycle=8), Control.create(600, workers=3)
    board = after_turns(model, CpSat(), control=control, seconds=600)
    assert board.best.rank == (0, 0, 7, 0, 0, 13.375) and board.is_proven("energy")


def test_times_too_fine_to_square_leave_the_smoothness_open():
    steps = [Step(name, 10**10 + index) for index, name in enumerate("abc")]
    board = after_turns(prepare(Product(steps, cycle=25 * 10**9), smooth=True), CpSat())
    assert board.is_proven("stations") and not board.is_proven("roughness")
