"""A question about a product with subassemblies: the main line's result, joined with theirs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar, cast

from asmdsl.checking.subassemblies import Below, Goals, Pace, Work, at_common_cycle, plan_below
from asmdsl.control import Control
from asmdsl.diagnostics import Diagnostic, Severity
from asmdsl.levels import Level
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.plan import Plan
from asmdsl.planning.solving import NOT_FOUND
from asmdsl.results.certificate import Certificate
from asmdsl.results.solution import Solution, Status

_Answer = Solution | Certificate
_Result = TypeVar("_Result", Solution, Certificate)


def on_every_level(
    top: Level,
    model: Model,
    goals: Goals,
    control: Control,
    ask: Callable[[Model, Control], _Result],
    work: Work,
) -> _Result:
    """`ask` is for the main line, and `work` for each subassembly."""
    if not top.below:
        return ask(model, control)
    with control.catching_interrupts():
        return cast(_Result, _joined(top, model, goals, control, ask, work))


def _joined(
    top: Level,
    model: Model,
    goals: Goals,
    control: Control,
    ask: Callable[[Model, Control], _Answer],
    work: Work,
) -> _Answer:
    result, pace = at_common_cycle(top, model, control, ask)
    if result.plan is None:
        return result
    below = plan_below(top, result.plan.model.cycle, goals, control, work)
    diagnostics = [*result.diagnostics, *below.diagnostics()]
    plan = below.joined(top, result.plan)
    status = joined_status(result.status, plan, below, model.goal.objective)
    if status == Status.UNDECIDED:
        name = next(name for name, each in below.outcomes.items() if not each.plan)
        message, source = f"{NOT_FOUND[0]}, for `{name}`", model.product.source
        found = Diagnostic("no-plan-found", message, None, source, NOT_FOUND[1])
        diagnostics.append(replace(found, severity=Severity.UNDECIDED))
    is_paced_right = pace is None or pace.bound == pace.cycle
    result = replace(
        result,
        plan=plan,
        status=Status.FEASIBLE if plan and not is_paced_right else status,
        cycle_bound=float(pace.bound) if pace else result.cycle_bound,
        diagnostics=tuple(diagnostics),
        history=result.history if plan else (),
        interrupted=control.interrupted,
        seconds=control.elapsed,
    )
    return _with_joined_proofs(result, below, pace) if isinstance(result, Certificate) else result


def _with_joined_proofs(result: Certificate, below: Below, pace: Pace | None) -> Certificate:
    is_settled = below.is_proven("unstable")
    is_firm = is_settled and (pace is None or pace.bound == pace.cycle)
    is_stability_proven = below.is_never_stable or (result.stability_proven and is_settled)
    return replace(
        result,
        stability_proven=result.plan is not None and is_stability_proven,
        cycle_proven=is_firm and (result.cycle_proven or pace is not None),
        operators_proven=is_firm and result.operators_proven and below.is_proven("operators"),
        stations_proven=is_firm and result.stations_proven and below.is_proven("stations"),
        energy_proven=is_firm and result.energy_proven and below.is_proven("energy"),
    )


def joined_status(main: Status, plan: Plan | None, below: Below, objective: Objective) -> Status:
    if plan is None:
        return Status.INFEASIBLE if below.is_infeasible else Status.UNDECIDED
    is_proven = below.is_proven("operators" if objective == Objective.STATIONS else "energy")
    return main if is_proven else Status.FEASIBLE
