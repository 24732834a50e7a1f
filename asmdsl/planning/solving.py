"""The best plan, and what stands in the way of a better one."""

from __future__ import annotations

from asmdsl import engine
from asmdsl.checking.given_line import current_line
from asmdsl.checking.soundness import best_plan, shortcoming
from asmdsl.control import Control
from asmdsl.diagnostics import Diagnostic, Severity
from asmdsl.engine.question import Method, Question
from asmdsl.model.arrays import Model
from asmdsl.model.figures import headcount, ranked
from asmdsl.results.solution import Solution, Status
from asmdsl.solvers import Board

NOT_FOUND = (
    "undecided: no plan was found within the limit, and none was ruled out",
    "allow more time with --time-limit",
)
_PAPER_MISSED = (
    "the paper's annealer saw no feasible sequence, though one exists",
    "use --method auto, or try another --seed",
)


def solve_model(model: Model, control: Control, method: Method = Method.AUTO) -> Solution:
    with control.catching_interrupts():
        board = engine.new_board(model, control)
        hearing = engine.answer(board, Question.for_best_plan(model, method))
        if method == Method.PAPER and board.best and not hearing.searched:
            return solution_of(engine.new_board(model, control), model, _PAPER_MISSED)
        return solution_of(board, model, NOT_FOUND)


def solution_of(board: Board, model: Model, no_plan: tuple[str, str] | None = None) -> Solution:
    """`no_plan` is the message and advice for a board that has neither a plan nor a proof."""
    plan, control, source = best_plan(board, model), board.control, model.product.source
    diagnostics = shortcoming(board, plan)
    if no_plan and not (plan or diagnostics):
        message, advice = no_plan
        found = Diagnostic("no-plan-found", message, None, source, advice, (), Severity.UNDECIDED)
        diagnostics.append(found)
    return Solution(
        status=status_of(board),
        plan=plan,
        lower_bound=board.least("stations"),
        cycle_bound=float(board.least("cycle") * model.grain) if model.cycle_is_free else None,
        diagnostics=tuple(diagnostics),
        history=tuple(board.record.history) if plan else (),
        current=current_line(model),
        interrupted=control.interrupted,
        seconds=control.elapsed,
        model=model,
        operator_bound=board.least(headcount(model)),
    )


def status_of(board: Board) -> Status:
    model = board.model
    if board.best is None:
        return Status.INFEASIBLE if board.is_infeasible else Status.UNDECIDED
    first = next(figure for figure in ranked(model) if figure != "unstable")
    return Status.OPTIMAL if board.is_proven(first) else Status.FEASIBLE
