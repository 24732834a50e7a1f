"""The searches and bounds of real lines, held to the evaluator and to brute force."""

import random

import numpy as np
import pytest

import asmdsl
from asmdsl.control import Control
from asmdsl.model.compiler import compile_model
from asmdsl.model.evaluator import score
from asmdsl.solvers import Budget
from asmdsl.solvers.construction import Construction
from asmdsl.solvers.cpsat.solver import CpSat
from asmdsl.solvers.freezing import frozen_order
from asmdsl.solvers.stations.solver import Bounds
from asmdsl.solvers.workplaces import shifting
from asmdsl.solvers.workplaces.annealer import Run
from asmdsl.solvers.workplaces.beam import Aim, Beam
from asmdsl.solvers.workplaces.floor import Tasks
from asmdsl.solvers.workplaces.solver import LineSearch
from asmdsl.solvers.workplaces.starts import layout_of
from tests.support.boards import after_turns, assert_proofs_hold
from tests.support.brute_force import feasible_plans
from tests.support.real_lines import (
    COMBINATIONS,
    FEATURES,
    STATION_COMBINATIONS,
    STATION_FEATURES,
    real_model,
    real_product,
)


def as_plan(model, stations, side_of):
    at = {task: station for station, tasks in enumerate(stations) for task in tasks}
    order = [task for task in at if task < model.size]
    return score(model, order, [at[step] for step in range(model.size)], side_of[: model.size])


def precedence_model(seed, features, max_steps, **size):
    while True:
        product = real_product(seed, features, max_steps, liaisons=False, zoning=seed % 2 == 1)
        model = compile_model(product, cycle=product.cycle, **size)
        if model.has_only_precedence and not model.is_textbook:
            return model
        seed += 1000


@pytest.mark.parametrize("features", COMBINATIONS + STATION_COMBINATIONS[::3], ids="-".join)
def test_a_whole_beam_finds_the_fewest_operators(features):
    is_ordered = features in STATION_COMBINATIONS
    for seed in random.Random(str(features)).sample(range(48), 2) if is_ordered else range(8):
        model = precedence_model(
            seed, features, 5 - is_ordered, stations=3 if seed % 3 == 0 else None
        )
        fewest = min((plan.operator_count for plan in feasible_plans(model)), default=None)
        tasks, aim = Tasks(model, list(model.after)), Aim(model.cycle_ticks, 20)
        beam = Beam(tasks, aim, 500, is_backward=seed % 4 > 1, is_exact=True, seed=seed)
        beam.run(Budget(Control(), 10))
        assert beam.is_whole and beam.fewest == (fewest or 21), seed
        if fewest:
            plan = as_plan(model, beam.layout.stations, beam.layout.side_of)
            assert plan.feasible and plan.operator_count == fewest, seed


@pytest.mark.parametrize("seed", range(28))
def test_the_beam_and_cp_sat_agree_beyond_brute_force(seed):
    features = (COMBINATIONS[-12:] + STATION_COMBINATIONS[::7])[seed]
    model = precedence_model(seed, features, 12 if seed < 12 else 8)
    question = {"wanted": ("unstable", "operators" if model.most_operators > 1 else "stations")}
    boards = [
        after_turns(model, Construction(), solver, **question)
        for solver in (LineSearch(is_exact=True), CpSat())
    ]
    assert all(board.is_answered for board in boards)
    assert len({board.best and board.best.operator_count for board in boards}) == 1


@pytest.mark.parametrize("seed", range(120))
def test_no_bound_rules_out_a_plan(seed):
    model = real_model(seed, 4, COMBINATIONS if seed < 60 else STATION_COMBINATIONS)
    assert_proofs_hold(after_turns(model, Construction(), Bounds()), list(feasible_plans(model)))


@pytest.mark.parametrize("seed", range(150))
def test_the_annealers_terms_match_the_evaluator(seed, monkeypatch):
    monkeypatch.setattr("asmdsl.solvers.workplaces.floor._MOST_IN_FULL_ROWS", 99 * (seed % 2))
    among, rng = COMBINATIONS if seed < 50 else STATION_COMBINATIONS, random.Random(seed)
    model = real_model(seed, 9, among, liaisons=None if seed > 100 else False)
    model = model.at_cycle(model.product.cycle).as_built()
    tasks = Tasks(model, list(model.after), model.links)
    stations = model.size + 3
    operators = stations * model.side_count + (model.most_copies > 1) * 2 * model.side_count
    start = layout_of(score(model, tasks.order), tasks, stations, operators, rng)
    run = start and Run(tasks, model.cycle_ticks, start, False, seed)
    for weight in (0.1, 3, 100) if run else ():
        shifting.anneal(
            run.floor, run.line, np.full(shifting.TERMS + 1, float(weight)), 300, run.best
        )
        line = run.line
        rows = [line.tasks[at, : line.sizes[at]].tolist() for at in range(stations)]
        plan = as_plan(model, rows, line.side_of.tolist())
        codes = {violation.code for violation in plan.violations}
        is_short = any(s.copies > k for s, k in zip(plan.stations, line.copies, strict=False))
        is_over = is_short or bool(codes & {"overloaded-station", "over-limit", "too-many-tools"})
        assert (line.totals[shifting.OVERLOAD] > 1e-6) == is_over
        assert bool(line.totals[shifting.MISPLACED]) == bool(
            codes & {"broken-apart", "broken-together"}
        )
        assert not codes & {"wrong-station", "wrong-side"}
        assert model.any_owner.size or "broken-after" not in codes
        assert line.totals[shifting.EXTRA] * 10 == pytest.approx(
            plan.energy.idle * 10 / float(model.product.weights.idle), abs=1e-6
        )


def test_any_order_under_frozen_choices_suits_every_model():
    checked = 0
    for seed in range(150):
        model = compile_model(real_product(seed, ["models"], max_steps=8, liaisons=True))
        guide, rng = after_turns(model, Construction()).start, random.Random(seed)
        if guide.is_sound and model.mix:
            before, order = frozen_order(guide), []
            while ready := [
                t for t, row in enumerate(before) if t not in order and {*row} <= {*order}
            ]:
                order.append(rng.choice(ready))
            assert score(model, [task for task in order if task < model.size]).is_sound, seed
            checked += 1
    assert checked > 30


@pytest.mark.parametrize("features", [FEATURES, STATION_FEATURES], ids="-".join)
def test_one_seed_gives_one_plan_on_any_workers(features, monkeypatch):
    monkeypatch.setattr("asmdsl.engine.schedule.default_effort", lambda _: 0.2)
    product = real_product(1, features, max_steps=40, liaisons=False)
    plans = [asmdsl.solve(product, workers=workers).plan for workers in (1, 3)]
    assert plans[0] == plans[1]


def test_a_group_is_due_with_the_first_of_its_steps():
    spec = """
        cycle 5
        stations 2
        sides left, right
        task a time 5 side left
        task b time 5 side right
        task c time 5 after a
        together a, b
    """
    model = compile_model(asmdsl.parse(spec))
    beam = Beam(Tasks(model, list(model.after)), Aim(model.cycle_ticks, 4), 50, False, True, 0)
    beam.run(Budget(Control(), 10))
    assert beam.is_whole and beam.fewest == 3
