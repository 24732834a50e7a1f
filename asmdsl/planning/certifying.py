"""The best plan, and who has proven what about it."""

from __future__ import annotations

from dataclasses import replace

from asmdsl import engine
from asmdsl.checking.given_line import evaluate_line
from asmdsl.control import Control
from asmdsl.diagnostics import SpecError
from asmdsl.engine.question import Method, Prover, Question, every_figure
from asmdsl.formats.plan_names import Line
from asmdsl.model.arrays import Model
from asmdsl.model.canonical import as_written, carried_over
from asmdsl.model.figures import ANY_PLAN, TERMS, headcount, line_figures, ranked
from asmdsl.model.plan import Plan
from asmdsl.planning.solving import solution_of
from asmdsl.results.certificate import Certificate, ProverReport
from asmdsl.solvers import Board


def certify_model(
    model: Model,
    control: Control,
    prover: Prover = Prover.AUTO,
    start: Line | None = None,
    method: Method = Method.AUTO,
) -> Certificate:
    with control.catching_interrupts():
        board = engine.new_board(model, control)
        if start is not None:
            if not (given := evaluate_line(model, start)).feasible:
                raise SpecError(given.violations)
            board.keep(carried_over(given, board.model))
        question = Question(every_figure(model), method if start is None else None, prover, True)
        hearing = engine.answer(board, question)
        board = hearing.board
        names = [proof.by for proof in board.record.proofs if board.trusted in (None, proof.by)]
        solution = solution_of(board, model)

    reports = []
    for name in dict.fromkeys([*names, *hearing.provers]):
        seconds, plan = hearing.provers.get(name, (0, None))
        reports.append(_report(board, name, plan and as_written(plan, model), seconds))
    return Certificate(
        **vars(solution),
        annealer=hearing.searched and as_written(hearing.searched, model),
        provers=tuple(reports),
        stability_proven=board.is_proven("unstable"),
        cycle_proven=board.is_proven("cycle"),
        stations_proven=board.is_proven("stations"),
        operators_proven=board.is_proven(headcount(model)),
        energy_proven=board.is_proven(ranked(model)[-1]),
    )


def _report(board: Board, name: str, plan: Plan | None, seconds: float) -> ProverReport:
    own, model, best = replace(board, trusted=name), board.model, board.best
    proved = ["infeasible"] * bool(own.proofs_of(ANY_PLAN))
    for figure in dict.fromkeys((*line_figures(model), *ranked(model))):
        if not (best and board.is_proven(figure) and own.proofs_of(board.to_beat(best, figure))):
            continue
        proved += (
            [figure] * (not best.stable) if figure == "unstable" else [TERMS.get(figure, figure)]
        )
    has_bound = "infeasible" not in proved and ("stations" in proved or not model.cycle_is_free)
    return ProverReport(
        name,
        plan,
        own.least("stations") if has_bound else None,
        float(own.least("cycle") * model.grain) if model.cycle_is_free else None,
        tuple(proved),
        seconds,
        own.least(headcount(model)) if has_bound else None,
    )
