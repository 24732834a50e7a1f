import signal

import pytest
from hypothesis import example, given, settings

import asmdsl
from asmdsl import Status, engine
from asmdsl.api.arguments import prepare
from asmdsl.control import Control
from asmdsl.engine.question import Question
from asmdsl.model.figures import ANY_PLAN
from asmdsl.planning.solving import solve_model
from asmdsl.solvers.construction import Construction
from asmdsl.solvers.stations.solver import Bounds, StationSearch
from asmdsl.solvers.subassemblies.solver import attempt_proof
from benchmarks.generated import planted
from tests.support.boards import after_turns, assert_proofs_hold
from tests.support.brute_force import best_plan, feasible_plans
from tests.support.products import PRODUCTS, known_answers, random_model, random_product, seeds

RELAY = PRODUCTS / "relay.asm"


@pytest.mark.parametrize("row", known_answers("optima.csv")[::3], ids=lambda row: row["file"])
def test_known_optima(row):
    def plan(objective):
        return asmdsl.solve(PRODUCTS / row["file"], cycle=row["cycle"], objective=objective).plan

    best = plan("stations")
    assert (best.stable, best.station_count) == (row["stable"] == "1", int(row["stations"]))
    assert best.energy.total == pytest.approx(float(row["energy"]), abs=1e-6)
    assert plan("energy").energy.total == pytest.approx(float(row["least_energy"]), abs=1e-6)
    assert plan("cost").energy.cost == pytest.approx(float(row["least_cost"]), abs=1e-6)


def check_against_brute_force(model):
    """As `certify` has it search: the annealer, unaided by the exact searches."""
    expected, board = best_plan(model), engine.new_board(model, Control(workers=2))
    searched = engine.answer(board, Question((), is_cross_checked=True)).searched
    assert (searched and searched.rank) == (expected and expected.rank)
    assert not (board.is_infeasible and expected)


@settings(max_examples=50)
@given(seeds)
def test_the_search_equals_brute_force(seed):
    check_against_brute_force(random_model(seed))


@settings(max_examples=100)
@given(seeds)
def test_the_search_equals_brute_force_under_line_rules(seed):
    check_against_brute_force(random_model(seed, 5, plain=seed % 3 == 0, line_rules=True))


@settings(max_examples=40)
@given(seeds)
@example(41150)  # every way from the annealer's plan to the best one overloads a station
def test_a_small_product_gets_the_best_plan_under_any_question(seed):
    model = random_model(seed, 5, plain=seed % 3 == 0, line_rules=True)
    expected, solution = best_plan(model), solve_model(model, Control(workers=2))
    assert solution.status == (Status.OPTIMAL if expected else Status.INFEASIBLE)
    assert not expected or solution.plan.rank == expected.rank


@settings(max_examples=60)
@given(seeds)
def test_up_to_twenty_steps_solve_equals_the_exact_search(seed):
    model = prepare(random_product(seed, 11 + seed % 10, plain=seed % 4 == 0))
    exact, plan = attempt_proof(model, Control()), solve_model(model, Control(workers=2)).plan
    assert exact.is_proven and (plan and plan.rank) == (exact.plan and exact.plan.rank)


@settings(max_examples=80)
@given(seeds)
def test_the_station_prover_bounds_every_feasible_plan(seed):
    model = random_model(seed, 5, plain=seed % 2 == 0, line_rules=True)
    plans = list(feasible_plans(model))
    board = after_turns(model, Construction(), Bounds(), StationSearch(is_exact=True), seconds=1)
    assert_proofs_hold(board, plans)
    if model.has_only_precedence and model.goal.max_moves is None:
        figure = "cycle" if model.cycle_is_free else "stations"
        assert board.is_infeasible == (not plans)
        is_asked = plans and model.goal.objective != "cost"
        assert not is_asked or board.bound(figure, ANY_PLAN) == min(
            p.figures.of(figure) for p in plans
        )


def test_a_seed_gives_one_plan_whatever_the_workers():
    for product in (RELAY, planted(45, seed=3)[0], planted(30, seed=1, liaisons=True)[0]):
        plans = [asmdsl.solve(product, seed=5, workers=count).plan for count in (1, 3)]
        assert plans[0] == plans[1]


@pytest.mark.parametrize("liaisons", [False, True])
def test_station_rules_planted_around_a_plan(liaisons):
    product, stations = planted(60, seed=2, liaisons=liaisons, ruled=0.2)
    plan = asmdsl.solve(product).plan
    assert plan.stable and plan.station_count <= stations + 1


def test_a_planted_product_gets_its_optimal_count():
    plan = asmdsl.solve(PRODUCTS / "planted" / "n060_1.asm").plan
    assert (plan.stable, plan.station_count) == (True, 14)
    assert plan.energy.total <= 2.368056


def test_ctrl_c_returns_the_best_plan_so_far():
    sent = []

    def interrupt(progress):
        if progress.phase == "searching" and not sent:
            sent.append(progress)
            signal.raise_signal(signal.SIGINT)

    solution = asmdsl.solve(planted(400, seed=1)[0], time_limit=600, on_progress=interrupt)
    assert solution.interrupted and solution.plan.feasible


def test_no_time_at_all_still_gives_a_constructed_plan():
    assert asmdsl.solve(PRODUCTS / "planted" / "n120_1.asm", time_limit=0).plan.stable


@pytest.mark.parametrize("cycle", ["0.25", "3"])
def test_steps_that_take_no_time_share_one_station(cycle):
    product = asmdsl.parse(f"cycle {cycle}\ntask a time 0\ntask b time 0 after a")
    assert asmdsl.solve(product).plan.station_count == 1
    assert asmdsl.certify(product).stations_proven


def test_asking_for_even_loads_still_finds_a_plan_that_construction_misses():
    product = random_product(83, 14)
    best, even = asmdsl.certify(product).plan, asmdsl.solve(product, smooth=True).plan
    assert (even.stable, even.station_count) == (best.stable, best.station_count)
