"""Putting a question to the solvers."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from asmdsl.control import Control
from asmdsl.engine import schedule
from asmdsl.engine.question import Method, Prover, Question
from asmdsl.engine.schedule import Turn
from asmdsl.model.arrays import Goal, Model, Objective
from asmdsl.model.canonical import canonical
from asmdsl.model.figures import STABLE, Figure, Limits, ranked
from asmdsl.model.plan import Plan
from asmdsl.model.written_rules import Rule
from asmdsl.solvers import Board, Budget
from asmdsl.solvers.board import Record, beating
from asmdsl.solvers.cpsat.solver import CpSat

Phase = Callable[[Board, Budget, Question], Iterator[Turn]]

_TURN_SECONDS = 1e-3  # charged for each, so that no schedule goes on for ever
_DESCENTS_IF_SMALL, _DESCENTS = 30, 3


@dataclass
class Hearing:
    """`board` counts only the proofs that the question allows. `searched` is the search's plan.

    `provers` has each one's seconds, and the best plan when it had finished.
    """

    board: Board
    searched: Plan | None = None
    provers: dict[str, tuple[float, Plan | None]] = field(default_factory=dict)


def new_board(model: Model, control: Control) -> Board:
    """Its plans number the steps in their own way: see `model.canonical`."""
    return Board(canonical(model), control, Record(random.Random(control.seed)))


def answer(board: Board, question: Question) -> Hearing:
    """Search for the best plan, then settle what the question asks."""
    trusted = CpSat.name if question.prover == Prover.CP_SAT else None
    hearing = Hearing(replace(board, wanted=question.settle, trusted=trusted), board.best)
    searching = replace(_with_reserve(board), wanted=ranked(board.model))
    if question.method == Method.PAPER:
        _search(searching, question, schedule.paper)
    elif question.method:
        _run(
            schedule.opening,
            replace(searching, control=board.control),
            question,
            math.inf,
            "searching",
        )
        _search(searching, question, schedule.search)
    hearing.searched = board.best
    was_open = searching.is_open("unstable")
    proving = replace(hearing.board, control=searching.control)
    _run(schedule.proofs, proving, question, math.inf, "proving", hearing)
    is_rescued = board.best is not hearing.searched and was_open
    if is_rescued and question.method == Method.AUTO and not question.needs_proofs:
        _search(searching, question, schedule.search)
    return hearing


def find(board: Board, limits: Limits) -> Plan | None:
    """A plan within the limits. If there is none, `rules_out` tells whether that is proven."""
    control, tried, question = board.control, board.record.tried, Question(())
    control = control.within(schedule.DECISION * (control.remaining or 0))
    asked = replace(board, within=limits, control=control)
    if not asked.is_answered and limits not in tried:
        tried.add(limits)
        _run(schedule.opening, asked, question, math.inf, "searching")
        for objective in _objectives(asked, limits):
            if not (asked.is_answered or objective in tried):
                aimed = replace(asked, model=replace(board.model, goal=Goal(objective)))
                _search(aimed, question, schedule.search)
                if objective != Objective.COST:
                    _run(schedule.exact_searches, aimed, question, math.inf, "proving")
                tried.update([objective] * (not asked.is_answered))
        _run(schedule.last_word, asked, question, math.inf, "proving")
    return board.best_within(limits)


def least(board: Board, figure: Figure, limits: Limits) -> tuple[Plan | None, bool]:
    """The plan within the limits that is best in one figure, and whether that is proven."""
    if not find(board, limits):
        return None, board.rules_out(limits)
    descents = _DESCENTS_IF_SMALL if board.model.size <= schedule.CHECKED else _DESCENTS
    while True:
        plans = (plan for plan in board.record.plans if limits.admits(plan.figures))
        plan = min(plans, key=lambda plan: plan.figures.of(figure))
        better, descents = beating(plan, figure, limits), descents - 1
        if descents < 0 or not find(board, better):
            return plan, board.rules_out(better)


def clashing_rules(board: Board) -> Sequence[Rule]:
    """Rules that cannot all hold, if any are found, on a board that is proven to have no plan."""
    _run(schedule.blaming, replace(board, trusted=None), Question(()), math.inf, "proving")
    return next((proof.clash for proof in board.record.proofs if proof.clash), ())


def _objectives(board: Board, limits: Limits) -> list[Objective]:
    """Those under which a search is likely to meet the limits."""
    off_line = limits.without("stations").without("operators")
    if board.model.cycle_is_free or off_line.at_most("unstable", 0) == STABLE:
        return [Objective.STATIONS]
    other = Objective.COST if limits.turns is not None else Objective.ENERGY
    return [Objective.STATIONS, other] if limits != off_line else [other]


def _with_reserve(board: Board) -> Board:
    left = board.control.remaining or 0
    seconds = max(left / 2, left - schedule.RESERVE * board.scoring_seconds)
    return replace(board, control=board.control.within(seconds))


def _search(board: Board, question: Question, phase: Phase) -> None:
    if question.method == Method.PAPER or board.best or board.record.sketch:
        seconds = schedule.search_seconds(board, question, board.control.remaining)
        _run(phase, board, question, seconds, "searching")


def _run(
    phase: Phase,
    board: Board,
    question: Question,
    seconds: float,
    activity: str,
    hearing: Hearing | None = None,
) -> None:
    def report() -> None:
        whole = budget.spent + budget.left
        if not board.control.interrupted:
            board.report(activity, budget.spent / whole if 0 < whole < math.inf else None)

    budget = Budget(board.control, seconds, report)
    for turn in phase(board, budget, question):
        # A solver's preparations cannot be cut short.
        is_late = budget.is_spent or (budget.is_timed and budget.left < board.scoring_seconds)
        is_wanted = turn.is_due or not (is_late or board.is_answered)
        if is_wanted and turn.solver.suits(board):
            report()
            begun = board.control.elapsed
            _take(turn, board, budget.part(turn.seconds))
            budget.charge(_TURN_SECONDS)
            if hearing:
                hearing.provers[turn.solver.name] = board.control.elapsed - begun, board.best
            report()
        elif not turn.is_due:
            budget.charge(_TURN_SECONDS / 100)


def _take(turn: Turn, board: Board, budget: Budget) -> None:
    workers, beside = budget.control.workers, turn.beside
    if not (beside and budget.is_timed and workers > 1 and beside.suits(board)):
        turn.solver.run(board, budget)
        return

    def main(share: Budget) -> None:
        try:
            turn.solver.run(board, share)
        finally:
            share.settle()

    def other(share: Budget) -> None:
        beside.run(board, Budget(replace(share.control, workers=workers - 1), share.seconds))

    budget.run([main, other], budget.left)
