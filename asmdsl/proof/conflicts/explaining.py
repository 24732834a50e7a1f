"""Settle whether a feasible or a stable plan exists and, if none does, say why."""

from __future__ import annotations

from dataclasses import dataclass

from asmdsl.control import Control, Progress
from asmdsl.diagnostics import Diagnostic, InternalError
from asmdsl.model.arrays import Model
from asmdsl.model.evaluator import score
from asmdsl.model.plan import Plan
from asmdsl.proof.conflicts.counting import refute_by_counting
from asmdsl.proof.conflicts.layout import Layout
from asmdsl.proof.conflicts.oracle import Oracle
from asmdsl.proof.conflicts.rules import Rule, rules_of
from asmdsl.proof.conflicts.shrinking import shrink
from asmdsl.proof.conflicts.suspects import suspects
from asmdsl.proof.conflicts.wording import describe_conflict, describe_instability
from asmdsl.proof.cpsat import find_plan
from asmdsl.search.construct import construct

_ATTEMPTS = 3
_LARGE = 1000  # from this many steps, an attempt that gets stuck takes seconds
_WORK = 3.0
_WORK_PER_QUESTION = 0.6


@dataclass(frozen=True)
class Explanation:
    """A `diagnostic` comes with a proof and a `plan` is a counter-example. Neither is undecided."""

    diagnostic: Diagnostic | None = None
    plan: Plan | None = None


def explain_infeasible(model: Model, control: Control, is_proven: bool = False) -> Explanation:
    """A minimal set of rules that clash, or a feasible plan.

    With `is_proven`, a prover has shown that no plan exists, and the answer is never undecided.
    """
    found = find_clash(model, control, is_proven)
    if is_proven and isinstance(found, Plan):
        raise InternalError("a product that was proven infeasible has a feasible plan")
    if not isinstance(found, list):
        return Explanation(plan=found)
    control.report(Progress("narrowing down the rules that clash"))
    return Explanation(describe_conflict(model, shrink(model, found, control)))


def explain_unstable(model: Model, plan: Plan, control: Control) -> Explanation:
    """A warning that names the turn and loose parts of a feasible `plan`, or a stable plan."""
    if plan.stable:
        return Explanation(plan=plan)
    outcome = find_plan(model, control, stable=True, hint=plan)
    if outcome.infeasible:
        return Explanation(describe_instability(plan))
    return Explanation(plan=outcome.plan)


def find_clash(model: Model, control: Control, is_proven: bool = False) -> list[Rule] | Plan | None:
    """Rules that cannot all hold, not yet minimal; or a feasible plan; or neither."""
    rules = rules_of(model)
    if clash := refute_by_counting(model, rules):
        return clash
    attempts = _ATTEMPTS if model.size < _LARGE else 1
    attempt = construct(model, attempts, control.seed, give_up=lambda: control.expired)
    if attempt.feasible:
        return attempt
    control.report(Progress("looking for rules that clash"))
    oracle = Oracle(model, control, _WORK)
    for subset in suspects(model, rules, Layout.of(attempt)):
        is_whole = len(subset) == len(rules)
        answer = oracle.ask(subset, _WORK if is_whole and not is_proven else _WORK_PER_QUESTION)
        if isinstance(answer, list):
            return answer
        if answer and (plan := _as_plan(model, answer, must_hold=is_whole)):
            return plan
    if is_proven:
        return rules
    outcome = find_plan(model, control)  # far better at packing, but it cannot blame a rule
    return rules if outcome.infeasible else outcome.plan


def _as_plan(model: Model, layout: Layout, must_hold: bool) -> Plan | None:
    layout = layout.completed(range(model.size))
    own_cuts = [layout.station[step] for step in range(model.size)]
    plan = score(model, layout.order, None if model.goal.max_moves is None else own_cuts)
    if must_hold and not plan.feasible:
        raise InternalError(f"a plan meets every rule, yet {plan.violations[0].message}")
    return plan if plan.feasible else None
