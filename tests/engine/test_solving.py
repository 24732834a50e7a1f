import signal

import pytest
from asmdsl.solvers.portfolio import search
from asmdsl.solvers.station_proof import prove_stations
from hypothesis import example, given, settings

import asmdsl
from asmdsl import Status
from asmdsl.control import Control
from asmdsl.planning.solving import solve_model
from benchmarks.generated import planted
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
    expected, outcome = best_plan(model), search(model, Control(workers=2))
    assert (outcome.plan and outcome.plan.rank) == (expected and expected.rank)
    assert not (outcome.infeasible and expected)


@settings(max_examples=50)
@given(seeds)
def test_the_search_equals_brute_force(seed):
    check_against_brute_force(random_model(seed))


@settings(max_examples=100)
@given(seeds)
@example(41150)  # every way from the annealer's plan to the best one overloads a station
def test_the_search_equals_brute_force_under_line_rules(seed):
    check_against_brute_force(random_model(seed, 5, plain=seed % 3 == 0, line_rules=True))


@settings(max_examples=40)
@given(seeds)
def test_a_status_is_never_wrong(seed):
    model = random_model(seed, 5, line_rules=True)
    expected, solution = best_plan(model), solve_model(model, Control(workers=2))
    assert (solution.status == Status.INFEASIBLE) == (expected is None)
    if solution.status == Status.OPTIMAL:
        decisive = 2 if model.cycle_is_free else 3
        assert solution.plan.rank[:decisive] == expected.rank[:decisive]


@settings(max_examples=80)
@given(seeds)
def test_the_station_prover_bounds_every_feasible_plan(seed):
    model = random_model(seed, 5, plain=seed % 2 == 0, line_rules=True)
    plans, outcome = list(feasible_plans(model)), prove_stations(model, None, Control())
    is_exact = model.has_only_precedence and model.goal.max_moves is None
    assert outcome.infeasible == (not plans) or not (is_exact or outcome.infeasible)
    if plans:
        bound, least = outcome.station_bound, min(plan.station_count for plan in plans)
        if model.cycle_is_free:
            bound, least = outcome.cycle_bound, min(plan.model.cycle for plan in plans)
        assert bound == least if is_exact else bound is None or bound <= least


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
