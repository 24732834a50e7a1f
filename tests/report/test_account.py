from types import SimpleNamespace

import pytest

from asmdsl.model.arrays import Goal, Objective, ints
from asmdsl.model.compiler import compile_model
from asmdsl.model.evaluator import score
from asmdsl.product import Liaison, Product, Step
from asmdsl.report.account import of_plan, of_solution
from asmdsl.report.plan_text import render_account
from asmdsl.report.terminal import Terminal, width_of
from asmdsl.results.solution import Status
from tests.support.reports import hostile_plan, long_plan, plan_in_order

TASKS = Product([Step("a", 6), Step("b", 6), Step("c", 6)], cycle=10)


def account(status, cycle_bound=None, interrupted=False, **question):
    model = compile_model(TASKS, **question)
    plan = score(model, range(3)) if status in (Status.OPTIMAL, Status.FEASIBLE) else None
    fixed = {"lower_bound": 2, "history": (), "seconds": 0, "diagnostics": (), "current": None}
    given = {"status": status, "cycle_bound": cycle_bound, "interrupted": interrupted}
    return of_solution(SimpleNamespace(model=model, plan=plan, operator_bound=2, **fixed, **given))


@pytest.mark.parametrize("status", list(Status))
@pytest.mark.parametrize(
    "question", [{}, {"stations": 2}, {"cycle": 10, "stations": 3}, {"goal": Goal(Objective.COST)}]
)
def test_only_a_proof_is_called_one(status, question):
    found = account(status, **question)
    is_proven = status in (Status.OPTIMAL, Status.INFEASIBLE)
    assert found.claim.startswith("Proven") == is_proven
    assert is_proven or "Does not fit" not in found.headline


def test_without_a_proof_the_gap_is_given():
    assert account(Status.FEASIBLE).claim == "Not proven: 1 station above the lower bound of 2"
    assert "20% above the lower bound of 10 s" in account(Status.FEASIBLE, 10, stations=2).claim


def test_a_cycle_with_stations_asks_whether_it_fits():
    assert account(Status.FEASIBLE, cycle=10, stations=4).headline.startswith(
        "Fits: 3 of the line's 4"
    )
    assert account(Status.INFEASIBLE, cycle=10, stations=2).headline.startswith("Does not fit on 2")


def test_an_interrupted_search_says_so():
    assert account(Status.FEASIBLE, interrupted=True).remarks[0].startswith("Interrupted")


def test_an_unstable_plan_names_the_turn_and_the_loose_part():
    steps = [Step("base", 1), Step("lid", 1, insert="-z"), Step("foot", 1, insert="+z")]
    liaisons = [Liaison("lid", "base", free="+z"), Liaison("foot", "base")]
    found = of_plan(plan_in_order(Product(steps, liaisons, cycle=9, robot="-z")))
    assert found.claim == "Feasible, but not stable"
    assert "turn before `foot`, while `lid` is loose" in found.remarks[0]
    assert "blocked" in render_account(found, Terminal(), with_steps=True)


def test_empty_stations_moves_and_new_steps_are_listed():
    plan = plan_in_order(TASKS, [0, 2, 3], goal=Goal(home=ints([0, 1, -1])))
    rows = [line.split() for line in render_account(of_plan(plan), Terminal()).splitlines()]
    assert ["2", "·" * 20, "0", "s", "10", "s", "(empty)"] in rows
    assert ["b", "2", "3"] in rows
    assert ["c", "new", "4"] in rows
    assert of_plan(plan).remarks[-1] == "1 step moves to another station."


def test_a_name_cannot_steer_the_terminal():
    text = render_account(of_plan(hostile_plan()), Terminal(), with_steps=True)
    assert "</script><b>" in text
    assert text.replace("\n", "").isprintable()


def test_a_full_station_wraps_and_loses_no_step():
    plan = plan_in_order(long_plan(100).product, cycle=600)
    text = render_account(of_plan(plan), Terminal(width=80))
    assert max(map(width_of, text.splitlines())) <= 80
    assert set(plan.sequence) <= set(text.replace(",", "").split())
