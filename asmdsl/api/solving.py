"""Find the best sequence and stations."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from asmdsl.api.evaluating import current_line
from asmdsl.api.question import Line, Spec, choose, prepare
from asmdsl.control import Control, ProgressCallback
from asmdsl.diagnostics import Diagnostic, Severity
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.outcome import Improvement, Outcome, Status
from asmdsl.model.plan import Plan
from asmdsl.model.rules import quoted
from asmdsl.quantities import Number
from asmdsl.search.method import Method


@dataclass(frozen=True)
class Solution:
    """`plan` is feasible, or None if `status` is `INFEASIBLE` or `UNDECIDED`.

    `diagnostics` say why there is no plan, or why it is unstable. `current` is the line that a
    table gave, and `cycle_bound` is set where the cycle time was the question.
    """

    status: Status
    plan: Plan | None
    lower_bound: int
    cycle_bound: float | None
    diagnostics: tuple[Diagnostic, ...]
    history: tuple[Improvement, ...] = field(repr=False)
    current: Plan | None = field(repr=False)
    interrupted: bool
    seconds: float
    model: Model = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The solution as `solve --json` prints it. It holds no timings, so runs compare equal."""
        return {
            **(self.plan.to_dict() if self.plan else {}),
            "status": str(self.status),
            "lower_bound": self.lower_bound,
            "cycle_bound": self.cycle_bound,
            "interrupted": self.interrupted,
            "current": self.current and self.current.to_dict(),
        }


def solve(
    spec: Spec,
    *,
    cycle: Number | None = None,
    stations: int | None = None,
    objective: Objective | str = Objective.STATIONS,
    method: Method | str = Method.AUTO,
    smooth: bool = False,
    from_plan: Line | None = None,
    max_moves: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    on_progress: ProgressCallback | None = None,
) -> Solution:
    """Search for the best plan. Ctrl-C ends the search and returns the best one so far.

    Without `time_limit`, effort follows the product's size and the plan depends on `seed` alone.
    """
    control = Control.create(time_limit, seed, workers, on_progress)
    method = choose(Method, method)
    model = prepare(
        spec,
        cycle=cycle,
        stations=stations,
        objective=objective,
        smooth=smooth,
        from_plan=from_plan,
        max_moves=max_moves,
    )
    return solve_model(model, control, method)


def solve_model(model: Model, control: Control, method: Method = Method.AUTO) -> Solution:
    with control.catching_interrupts():
        outcome, diagnostics = _search_and_explain(model, control, method)
    plan, status = outcome.plan, _status(model, outcome)
    bound = plan.lower_bound if plan else outcome.station_bound
    cycle_bound = outcome.cycle_bound
    if plan and outcome.is_best and model.goal.objective == Objective.STATIONS:
        plan = replace(plan, lower_bound=(bound := plan.station_count))
        cycle_bound = cycle_bound and plan.model.cycle
    return Solution(
        status=status,
        plan=plan,
        lower_bound=bound,
        cycle_bound=None if cycle_bound is None else float(cycle_bound),
        diagnostics=diagnostics,
        history=outcome.history,
        current=current_line(model),
        interrupted=control.interrupted,
        seconds=control.elapsed,
        model=model,
    )


def _search_and_explain(
    model: Model, control: Control, method: Method
) -> tuple[Outcome, tuple[Diagnostic, ...]]:
    """Where the search finds no plan or no stable one, a prover says why, or supplies one."""
    with control.clock_stopped():
        from asmdsl.search.portfolio import search

    outcome = search(model, control, method)
    if outcome.plan is None:
        from asmdsl.proof.conflicts import explain_infeasible

        found = explain_infeasible(model, control, is_proven=outcome.infeasible)
        if found.diagnostic:
            return replace(outcome, infeasible=True), (found.diagnostic,)
        if found.plan is None or method == Method.PAPER:
            return outcome, (_no_plan(model, exists=found.plan is not None),)
        outcome = search(model, control, start=found.plan)
    assert outcome.plan
    if outcome.plan.stable:
        return outcome, ()
    if method == Method.AUTO and model.goal.objective != Objective.ENERGY:
        from asmdsl.proof.conflicts import explain_unstable
        from asmdsl.proof.conflicts.wording import describe_instability

        if outcome.is_best and model.goal.objective == Objective.STATIONS:
            return outcome, (describe_instability(outcome.plan),)
        found = explain_unstable(model, outcome.plan, control)
        if found.diagnostic:
            return replace(outcome, has_no_stable_plan=True), (found.diagnostic,)
        if found.plan:
            return search(model, control, start=found.plan), ()
    return outcome, (_unstable(outcome.plan),)


def _status(model: Model, outcome: Outcome) -> Status:
    if outcome.plan is None:
        return Status.INFEASIBLE if outcome.infeasible else Status.UNDECIDED
    plan = outcome.plan
    if model.goal.objective == Objective.STATIONS:
        is_at_bound = (plan.stable or outcome.has_no_stable_plan) and _meets_bound(outcome)
    else:
        is_at_bound = plan.rank == (0,)
    return Status.OPTIMAL if outcome.is_best or is_at_bound else Status.FEASIBLE


def _meets_bound(outcome: Outcome) -> bool:
    assert outcome.plan
    if outcome.cycle_bound is not None:
        return outcome.plan.model.cycle == outcome.cycle_bound
    return outcome.plan.station_count == outcome.plan.lower_bound


def _no_plan(model: Model, exists: bool) -> Diagnostic:
    if exists:
        message = "the paper's annealer saw no feasible sequence, though one exists"
        advice = "use --method auto, or try another --seed"
    else:
        message = "undecided: no plan was found within the limit, and none was ruled out"
        advice = "allow more time with --time-limit"
    source = model.product.source
    return Diagnostic("no-plan-found", message, None, source, advice, severity=Severity.UNDECIDED)


def _unstable(plan: Plan) -> Diagnostic:
    turn = plan.blocked_turn
    assert turn
    step = plan.product.steps[plan.model.names.index(turn.before)]
    return Diagnostic(
        "unstable-plan",
        f"this plan is unstable: it needs a turn before `{turn.before}`, "
        f"which would drop {quoted(turn.loose_parts)}",
        step.position,
        plan.product.source,
        help="`asmdsl certify` settles whether a stable plan exists",
        severity=Severity.WARNING,
    )
