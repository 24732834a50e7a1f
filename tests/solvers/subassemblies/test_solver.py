import random
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings

from asmdsl.api.arguments import prepare
from asmdsl.control import Control
from asmdsl.model.arrays import Goal, Objective, ints
from asmdsl.model.compiler import compile_model
from asmdsl.model.evaluator import score
from asmdsl.model.figures import ranked
from asmdsl.product import Product, Step, Weights, Zone
from asmdsl.solvers.subassemblies import layers, passes
from asmdsl.solvers.subassemblies.masks import Prices
from asmdsl.solvers.subassemblies.placing import new_piece
from asmdsl.solvers.subassemblies.solver import Subassemblies, attempt_proof
from asmdsl.solvers.subassemblies.tables import tables_of
from tests.support.boards import after_turns, assert_proofs_hold
from tests.support.brute_force import feasible_plans
from tests.support.products import PRODUCTS, known_answers, random_model, random_product, seeds

RELAY = PRODUCTS / "relay.asm"


def prove_best(model, control, known=None):
    """The board, if the search has proven its best plan, or that there is none."""
    board = after_turns(model, Subassemblies(), known=known, control=control)
    return board if board.record.proofs else None


def ruled_model(seed, max_steps=5):
    rng = random.Random(f"rules {seed}")
    product = random_product(seed, max_steps, plain=rng.random() < 0.4, station_rules=True)
    if rng.random() < 0.3:
        return compile_model(product, stations=rng.randint(1, 3))
    goal = Goal(rng.choice(list(Objective)))
    return compile_model(product, cycle=product.cycle, stations=rng.choice([None, 3]), goal=goal)


def assert_matches_brute_force(model, seed):
    plans = list(feasible_plans(model))
    for known in (None, *random.Random(seed).sample(plans, min(2, len(plans)))):
        board = prove_best(model, Control(), known)
        assert board.is_infeasible == (not plans)
        assert_proofs_hold(board, plans)
        if plans:
            assert board.best.rank == min(plan.rank for plan in plans)
            assert board.is_proven(ranked(model)[-1])


@settings(max_examples=100)
@given(seeds)
def test_the_least_rank_is_that_of_brute_force(seed):
    assert_matches_brute_force(random_model(seed), seed)


@settings(max_examples=70)
@given(seeds)
def test_station_rules_limits_and_free_cycles_agree_with_brute_force(seed):
    assert_matches_brute_force(ruled_model(seed), seed)


@settings(max_examples=40)
@given(seeds)
def test_a_pass_that_drops_labels_proves_nothing(seed):
    model = random_model(seed, max_steps=9)
    expected = prove_best(model, Control()).best
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(passes, "_WIDTHS", (1, 2))
        patch.setattr(layers, "_LEEWAY", 2)
        attempt = attempt_proof(model, Control())
    if attempt.is_proven:
        assert (attempt.plan and attempt.plan.rank) == (expected and expected.rank)
    elif attempt.plan:
        assert attempt.plan.rank >= expected.rank


def assert_a_fresh_piece_changes_nothing(model):
    tables, grow = tables_of(model, Prices.of(model), is_stable=True), layers.grow
    aim = layers.Pass((1 << 40, 1 << 62), 24, 10**6)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(layers, "_STEPS_PER_CHUNK", model.size)  # a chain at a time
        kept = layers.run_pass(tables, aim, Control())
        patch.setattr(layers, "grow", lambda *given: grow(*given[:-1], new_piece(tables)))
        patch.setattr(layers, "is_loaded", lambda _: True)
        assert layers.run_pass(tables, aim, Control()) == kept


@settings(max_examples=60)
@given(seeds)
def test_a_piece_that_is_kept_up_to_date_is_as_one_made_anew(seed):
    assert_a_fresh_piece_changes_nothing(random_model(seed, max_steps=12))


def test_so_is_a_piece_of_more_steps_than_a_word_has_bits():
    row = next(row for row in known_answers("planted.csv") if "n120" in row["file"])
    assert_a_fresh_piece_changes_nothing(prepare(PRODUCTS / row["file"]))


def test_a_later_attempt_repeats_no_narrow_pass(monkeypatch):
    model, tried, widths, run_pass = prepare(RELAY), set(), [], layers.run_pass
    monkeypatch.setattr(layers, "_LEEWAY", 1)
    monkeypatch.setattr(passes, "_WIDTHS", (1,))
    assert not attempt_proof(model, Control(), tried=tried).is_proven
    monkeypatch.setattr(passes, "_WIDTHS", (1, 10**6))
    monkeypatch.setattr(
        layers, "run_pass", lambda *given: widths.append(given[1].width) or run_pass(*given)
    )
    assert attempt_proof(model, Control(), tried=tried).is_proven
    assert widths == [10**6]


@pytest.mark.parametrize("row", known_answers("optima.csv"), ids=lambda row: row["file"])
def test_known_optima(row):
    model = prepare(PRODUCTS / row["file"], cycle=row["cycle"])
    stations, energy, cost = (
        prove_best(replace(model, goal=Goal(objective)), Control()).best for objective in Objective
    )
    assert (stations.stable, stations.station_count) == (row["stable"] == "1", int(row["stations"]))
    assert stations.energy.total == pytest.approx(float(row["energy"]), abs=1e-6)
    assert energy.energy.total == pytest.approx(float(row["least_energy"]), abs=1e-6)
    assert cost.energy.cost == pytest.approx(float(row["least_cost"]), abs=1e-6)
    assert stations.lower_bound <= int(row["stations_ignoring_stability"])


def test_a_product_of_more_steps_than_a_word_has_bits():
    row = next(row for row in known_answers("planted.csv") if "n120" in row["file"])
    plan = prove_best(prepare(PRODUCTS / row["file"]), Control()).best
    assert plan.stable
    assert plan.station_count == int(row["stations"])
    assert plan.energy.total <= float(row["energy_at_most"])


def test_a_together_group_waits_for_the_station_of_its_later_step():
    steps = [Step("a", 1, "task"), Step("b", 1, "task", after="a", station=4)]
    product = Product(steps, cycle=5, zones=[Zone("together", ["a", "b"])])
    assert prove_best(compile_model(product), Control()).best.station_of == (3, 3)


def test_chosen_cuts_get_a_proof_of_the_stations_alone():
    product = prepare(RELAY).product
    for goal, figure in (Goal(smooth=True), "roughness"), (Goal(home=ints([0] * 10)), "moves"):
        board = prove_best(compile_model(product, goal=goal), Control())
        assert board.is_proven("stations") and not board.is_proven(figure)


@pytest.mark.parametrize(("zones", "applies"), [(63, True), (64, False)])
def test_zones_up_to_the_bits_of_a_word(zones, applies):
    steps = [Step(n, 1, "task", after=[n - 1] if n else []) for n in range(zones + 1)]
    product = Product(steps, cycle=5, zones=[Zone("apart", [n, n + 1]) for n in range(zones)])
    outcome = prove_best(compile_model(product), Control())
    assert (outcome and outcome.best.station_count) == (zones + 1 if applies else None)


def test_energies_that_overflow_a_word_are_declined():
    weights = Weights(cost=Fraction(1, 10**12 + 39), idle=10**9)
    product = replace(prepare(RELAY).product, weights=weights)
    assert prove_best(compile_model(product), Control()) is None


def test_running_out_of_labels_or_memory_keeps_the_known_plan_unproven(monkeypatch):
    model = prepare(RELAY, cycle=8)
    known = score(model, prove_best(prepare(RELAY, objective="cost"), Control()).best.order)
    attempt = attempt_proof(model, Control(), known, max_labels=5)
    assert (attempt.plan, attempt.is_proven) == (known, False)
    monkeypatch.setattr(layers, "MAX_LAYER_BYTES", 200)
    assert prove_best(model, Control(), known) is None


def test_an_interrupt_during_the_search_proves_nothing():
    control = Control(on_progress=lambda progress: progress.fraction and control.interrupt.set())
    assert prove_best(prepare(RELAY), control) is None
