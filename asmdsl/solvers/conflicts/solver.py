"""Whether any plan exists, asked of the user's own rules so that a "no" can name them."""

from __future__ import annotations

from asmdsl.control import Progress
from asmdsl.diagnostics import InternalError
from asmdsl.model.figures import ANY_PLAN
from asmdsl.model.written_rules import rules_of
from asmdsl.solvers import Board, Budget
from asmdsl.solvers.conflicts.breaches import Layout
from asmdsl.solvers.conflicts.counting import refute_by_counting
from asmdsl.solvers.conflicts.oracle import Oracle
from asmdsl.solvers.conflicts.suspects import suspects

_WORK = 3.0
_WORK_PER_QUESTION = 0.6


class Clashes:
    """Also runs where another solver has proven that no plan exists, to find the rules."""

    name = "conflicts"

    def suits(self, board: Board) -> bool:
        is_blocked = board.best is None and board.record.sketch is not None
        return is_blocked and not any(proof.clash for proof in board.record.proofs)

    def run(self, board: Board, budget: Budget) -> None:
        model, rules = board.model, board.prepared(rules_of)
        if clash := refute_by_counting(model, rules):
            board.refute(ANY_PLAN, self.name, clash)
            return
        budget.control.report(Progress("looking for rules that clash"))
        oracle = Oracle(model, budget.control, _WORK)
        for subset in suspects(model, rules, Layout.of(board.start)):
            is_whole = len(subset) == len(rules)
            is_decisive = is_whole and not board.is_infeasible
            answer = oracle.ask(subset, _WORK if is_decisive else _WORK_PER_QUESTION)
            if isinstance(answer, list):
                board.refute(ANY_PLAN, self.name, answer)
            elif answer:
                layout = answer.completed(range(model.size))
                station_of = [layout.station[step] for step in range(model.size)]
                board.offer(layout.order, station_of, layout.sides(model))
                if is_whole and not board.best:
                    raise InternalError("a plan meets every rule, yet is infeasible")
            if isinstance(answer, list) or board.best or oracle.exhausted:
                return
