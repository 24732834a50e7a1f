from dataclasses import replace

import pytest

from asmdsl.api.arguments import prepare
from asmdsl.control import Control
from asmdsl.diagnostics import UsageError
from asmdsl.model.compiler import compile_model
from asmdsl.product import Product, Step, Zone
from asmdsl.solvers.paper import runs
from asmdsl.solvers.paper.runs import PaperAnnealing, anneal
from tests.support.boards import after_turns
from tests.support.products import PRODUCTS

RELAY = PRODUCTS / "relay.asm"


def search_paper(model, control):
    return after_turns(model, PaperAnnealing(), control=control)


def test_the_best_of_the_runs_is_the_relays_optimum():
    board = search_paper(prepare(RELAY, cycle=14), Control())
    assert board.best.station_count == 4
    assert board.best.energy.total == pytest.approx(6.363095)
    assert board.record.history[-1].energy == board.best.energy.total


def test_runs_depend_on_the_seed_and_not_on_the_workers():
    def ends(seed, workers):
        return list(anneal(prepare(RELAY), Control(seed, workers), 6, 0.1))

    assert ends(1, 1) == ends(1, 3) != ends(2, 1)


def test_no_plan_breaks_the_station_limit():
    board = search_paper(prepare(RELAY, cycle=14, stations=3), Control())
    assert board.best is None
    assert not board.is_infeasible


def test_a_single_step_settles_at_once():
    model = compile_model(Product([Step("only", 1)], cycle=1))
    assert search_paper(model, Control()).best.sequence == ("only",)


def test_a_run_that_never_settles_is_cut_short(monkeypatch):
    monkeypatch.setattr(runs, "_MAX_WORK", 10_000)
    (run,) = anneal(prepare(RELAY), Control(), 1, 1000)
    assert run.steps > 0
    assert not run.has_settled


def test_an_interrupt_stops_the_runs_that_are_left():
    control = Control(on_progress=lambda progress: progress.fraction and control.interrupt.set())
    assert 1 <= len(list(anneal(prepare(RELAY), control, 5000, 0.2))) < 5000


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ({"stations": 3}, "needs a cycle"),
        ({"smooth": True}, "smooth"),
        ({"from_plan": {"1": 1}}, "from"),
    ],
)
def test_questions_outside_the_papers_model_are_refused(question, message):
    with pytest.raises(UsageError, match=message):
        search_paper(prepare(RELAY, **question), Control())


def test_station_rules_are_refused():
    product = replace(prepare(RELAY).product, zones=[Zone("apart", ["1", "2"])])
    with pytest.raises(UsageError, match="apart"):
        search_paper(compile_model(product), Control())
