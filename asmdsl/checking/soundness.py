"""Whether a product can be built at all, and without turning loose parts over."""

from __future__ import annotations

from dataclasses import replace

from asmdsl import engine
from asmdsl.builds import in_models
from asmdsl.checking.conflict_text import describe_conflict, describe_instability
from asmdsl.control import Progress
from asmdsl.diagnostics import Diagnostic, Severity
from asmdsl.model.arrays import Model
from asmdsl.model.canonical import as_written
from asmdsl.model.figures import ANY_PLAN, STABLE, headcount
from asmdsl.model.plan import Plan
from asmdsl.model.violations import quoted
from asmdsl.model.written_rules import rules_of
from asmdsl.solvers import Board
from asmdsl.solvers.conflicts.shrinking import shrink

MORE_EFFORT = "pass a longer --time-limit"


def feasibility(board: Board) -> Diagnostic | None:
    """None once the board has a feasible plan; else the conflict, or that it is undecided."""
    if engine.find(board, ANY_PLAN):
        return None
    if board.is_infeasible:
        return conflict(board)
    message = "no feasible plan was found, and no proof that none exists"
    source = board.model.product.source
    return Diagnostic(
        "undecided-feasibility", message, None, source, MORE_EFFORT, severity=Severity.UNDECIDED
    )


def conflict(board: Board) -> Diagnostic:
    """A minimal set of rules that clash, on a board that is proven to have no plan."""
    clash = engine.clashing_rules(board) or board.prepared(rules_of)
    board.control.report(Progress("narrowing down the rules that clash"))
    return describe_conflict(board.model, shrink(board.model, list(clash), board.control))


def instability(board: Board) -> Diagnostic | None:
    """The warning, if it is proven that no stable sequence exists."""
    if engine.find(board, STABLE) or not board.rules_out(STABLE):
        return None
    return describe_instability(board.start)


def best_plan(board: Board, model: Model) -> Plan | None:
    best = board.best
    stations, operators = board.least("stations"), board.least(headcount(model))
    return best and replace(as_written(best, model), lower_bound=stations, operator_bound=operators)


def shortcoming(board: Board, plan: Plan | None) -> list[Diagnostic]:
    """The conflict if there is no plan, or why the best one needs a turn that it cannot have."""
    if board.is_infeasible:
        return [conflict(board)]
    if not (plan and (turn := plan.blocked_turn)):
        return []
    if board.rules_out(STABLE):
        return [describe_instability(plan)]
    return [
        Diagnostic(
            "unstable-plan",
            f"this plan is unstable: it needs a turn before `{turn.before}`, "
            f"which would drop {quoted(turn.loose_parts)}{in_models(turn.models)}",
            plan.product.steps[plan.model.names.index(turn.before)].position,
            plan.product.source,
            help="a stable plan may exist: `asmdsl certify` settles that, given the time",
            severity=Severity.WARNING,
        )
    ]
