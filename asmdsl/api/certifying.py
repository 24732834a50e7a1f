"""Find a plan, then prove how good it is."""

from __future__ import annotations

from dataclasses import replace

from asmdsl.api.certificate import Certificate, ProverReport, draw_up
from asmdsl.api.evaluating import current_line, evaluate_line
from asmdsl.api.question import Line, Spec, choose, prepare
from asmdsl.control import Control, ProgressCallback
from asmdsl.diagnostics import Diagnostic, SpecError
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.outcome import Improvement, Status
from asmdsl.model.rules import quoted
from asmdsl.proof.evidence import Evidence
from asmdsl.proof.panel import MAX_STEPS_CHECKED, Panel, Prover
from asmdsl.quantities import Number
from asmdsl.search.method import Method

__all__ = ["Certificate", "Prover", "ProverReport", "certify", "certify_model"]

# On a small product the provers find the best plan themselves, so a long search is wasted.
_SECONDS_FOR_SMALL_SEARCH = 1.0


def certify(
    spec: Spec,
    *,
    cycle: Number | None = None,
    stations: int | None = None,
    objective: Objective | str = Objective.STATIONS,
    method: Method | str = Method.AUTO,
    smooth: bool = False,
    from_plan: Line | None = None,
    max_moves: int | None = None,
    prover: Prover | str = Prover.AUTO,
    start: Line | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    on_progress: ProgressCallback | None = None,
) -> Certificate:
    """Run the annealer, or take the feasible plan `start` in its place, and then the provers.

    The time limit covers them all. When it runs out, and on Ctrl-C, the certificate holds what is
    known by then. Provers that disagree raise `InternalError`.
    """
    control = Control.create(time_limit, seed, workers, on_progress)
    prover, method = choose(Prover, prover), choose(Method, method)
    model = prepare(
        spec,
        cycle=cycle,
        stations=stations,
        objective=objective,
        smooth=smooth,
        from_plan=from_plan,
        max_moves=max_moves,
    )
    return certify_model(model, control, prover, start, method)


def certify_model(
    model: Model,
    control: Control,
    prover: Prover | str = Prover.AUTO,
    start: Line | None = None,
    method: Method = Method.AUTO,
) -> Certificate:
    prover = choose(Prover, prover)
    with control.catching_interrupts():
        first, history = _anneal(model, control, method) if start is None else _given(model, start)
        panel = Panel(model, control, first)
        panel.run(prover)
        certificate = draw_up(model, control, panel.plan, first.plan, panel.evidence)
        diagnostics = _explain(certificate, control)
    return replace(
        certificate,
        current=current_line(model),
        diagnostics=diagnostics,
        history=(*history, *panel.history),
        interrupted=control.interrupted,
        seconds=control.elapsed,
    )


def _anneal(
    model: Model, control: Control, method: Method
) -> tuple[Evidence, tuple[Improvement, ...]]:
    with control.clock_stopped():
        from asmdsl.search.portfolio import search

    # Where the provers can seldom find a better plan, all depends on the annealer's.
    share = 0.3 if model.size <= (MAX_STEPS_CHECKED if model.goal.chooses_cuts else 500) else 0.6
    if model.size <= MAX_STEPS_CHECKED and control.remaining:
        share = min(share, _SECONDS_FOR_SMALL_SEARCH / max(control.remaining, 1))
    outcome = search(model, control.share(share), method)
    if outcome.is_best:  # the search tries the subassemblies too
        found = Evidence.of_best("subassemblies", model, outcome)
    else:
        found = Evidence.of_bounds("bounds", model, outcome)
    return found, outcome.history


def _given(model: Model, start: Line) -> tuple[Evidence, tuple[Improvement, ...]]:
    plan = evaluate_line(model, start)
    if not plan.feasible:
        raise SpecError(plan.violations)
    return Evidence("start", plan), ()


def _explain(certificate: Certificate, control: Control) -> tuple[Diagnostic, ...]:
    from asmdsl.proof.conflicts import explain_infeasible
    from asmdsl.proof.conflicts.wording import describe_instability

    plan = certificate.plan
    if certificate.status == Status.INFEASIBLE:
        conflict = explain_infeasible(certificate.model, control, is_proven=True).diagnostic
        return (conflict,) if conflict else ()
    if plan is None or (turn := plan.blocked_turn) is None:
        return ()
    warning = describe_instability(plan)
    if certificate.stability_proven:
        return (warning,)
    message = (
        f"this plan turns the product before `{turn.before}`, with {quoted(turn.loose_parts)} "
        "loose; a stable plan may exist"
    )
    return (replace(warning, code="unstable-plan", message=message),)
