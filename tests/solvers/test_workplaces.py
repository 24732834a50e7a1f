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
from asmdsl.solvers.workplaces.annealer import Run, layout_of
from asmdsl.solvers.workplaces.beam import Aim, Beam
from asmdsl.solvers.workplaces.floor import Tasks
from asmdsl.solvers.workplaces.solver import LineSearch
from tests.support.boards import after_turns, assert_proofs_hold
from tests.support.brute_force import feasible_plans
from tests.support.real_lines import COMBINATIONS, FEATURES, real_model, real_product


def as_plan(model, stations):
    at = {task: station for station, tasks in enumerate(stations) for task in tasks}
    order = [task for task in at if task < model.size]
    return score(model, order, [at[step] for step in range(model.size)])


def precedence_model(seed, features, max_steps, **size):
    while True:
        product = real_product(seed, features, max_steps, liaisons=False, zoning=seed % 2 == 1)
        if (model := compile_model(product, cycle=product.cycle, **size)).has_only_precedence:
            return model
        seed += 1000


@pytest.mark.parametrize("features", COMBINATIONS, ids="-".join)
def test_a_whole_beam_finds_the_fewest_operators(features):
    for seed in range(8):
        model = precedence_model(seed, features, 5, stations=3 if seed % 3 == 0 else None)
        fewest = min((plan.operator_count for plan in feasible_plans(model)), default=None)
        tasks, aim = Tasks(model, list(model.after)), Aim(model.cycle_ticks, 20)
        beam = Beam(tasks, aim, 500, is_backward=seed % 4 > 1, is_exact=True, seed=seed)
        beam.run(Budget(Control(), 10))
        assert beam.is_whole and beam.fewest == (fewest or 21), seed
        if fewest:
            plan = as_plan(model, beam.layout.stations)
            assert plan.feasible and plan.operator_count == fewest, seed


@pytest.mark.parametrize("seed", range(12))
def test_the_beam_and_cp_sat_agree_beyond_brute_force(seed):
    model = precedence_model(seed, COMBINATIONS[-1 - seed], 12)
    question = {"wanted": ("unstable", "operators" if model.most_copies > 1 else "stations")}
    boards = [
        after_turns(model, Construction(), solver, **question)
        for solver in (LineSearch(is_exact=True), CpSat())
    ]
    assert all(board.is_answered for board in boards)
    assert len({board.best and board.best.operator_count for board in boards}) == 1


@pytest.mark.parametrize("seed", range(60))
def test_no_bound_rules_out_a_plan(seed):
    model = real_model(seed, max_steps=4)
    assert_proofs_hold(after_turns(model, Construction(), Bounds()), list(feasible_plans(model)))


@pytest.mark.parametrize("seed", range(60))
def test_the_annealers_terms_match_the_evaluator(seed):
    model, rng = real_model(seed, max_steps=9, liaisons=False), random.Random(seed)
    model = model.at_cycle(model.product.cycle).as_built()
    tasks = Tasks(model, list(model.after))
    stations = model.size + 3
    start = layout_of(
        score(model, tasks.order), tasks, stations, stations + (model.most_copies > 1) * 2, rng
    )
    run = start and Run(tasks, model.cycle_ticks, start, False, seed)
    for weight in (0.1, 3, 100) if run else ():
        shifting.anneal(
            run.floor, run.line, np.full(shifting.TERMS + 1, float(weight)), 300, run.best
        )
        line = run.line
        plan = as_plan(model, [line.tasks[at, : line.sizes[at]].tolist() for at in range(stations)])
        codes = {violation.code for violation in plan.violations}
        is_short = any(s.copies > k for s, k in zip(plan.stations, line.copies, strict=False))
        is_over = is_short or bool(codes & {"overloaded-station", "over-limit"})
        assert (line.totals[shifting.OVERLOAD] > 1e-6) == is_over
        assert bool(line.totals[shifting.MISPLACED]) == bool(
            codes & {"broken-apart", "broken-together"}
        )
        assert "wrong-station" not in codes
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


def test_one_seed_gives_one_plan_on_any_workers(monkeypatch):
    monkeypatch.setattr("asmdsl.engine.schedule.default_effort", lambda _: 0.2)
    product = real_product(1, FEATURES, max_steps=40, liaisons=False)
    plans = [asmdsl.solve(product, workers=workers).plan for workers in (1, 3)]
    assert plans[0] == plans[1]
