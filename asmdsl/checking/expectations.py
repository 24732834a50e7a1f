"""The verdict on `expect` lines: met by one plan, proven unmet, or undecided."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from asmdsl import engine
from asmdsl.checking.soundness import MORE_EFFORT, instability
from asmdsl.diagnostics import Diagnostic, Related, Severity
from asmdsl.engine.question import Question
from asmdsl.model.arrays import Model
from asmdsl.model.figures import ANY_PLAN, Figure, Limits, headcount
from asmdsl.model.plan import Plan
from asmdsl.product import Expectation, Metric
from asmdsl.quantities import decimal_text
from asmdsl.solvers import Board

NEEDS_CYCLE: tuple[Metric, ...] = ("stations", "operators", "efficiency", "energy")
_BEST = {"energy": "least", "efficiency": "highest"}


def judge(board: Board, expectations: Sequence[Expectation]) -> list[Diagnostic]:
    """Nothing if one plan meets every expectation. The board must have a feasible plan."""
    if board.model.cycle_is_free and any(e.metric in NEEDS_CYCLE for e in expectations):
        return _judge_at_least_cycle(board, expectations)
    if engine.find(board, limits_of(board.model, expectations)):
        return []
    unmet = [e for e in expectations if _is_impossible(board, [e])]
    findings = [_unmet(board, expectation, []) for expectation in unmet]
    rest = [e for e in expectations if all(e is not other for other in unmet)]
    if _is_impossible(board, rest):
        clash = _minimal_clash(board, rest)
        return findings + [_unmet(board, e, _without(clash, e)) for e in clash]
    if not engine.find(board, limits_of(board.model, rest)):
        findings += _undecided(board, rest)
    return findings


def limits_of(model: Model, expectations: Iterable[Expectation]) -> Limits:
    limits = ANY_PLAN
    for expectation in expectations:
        metric, limit = expectation.metric, expectation.limit
        if metric == "stable" or limit is None:
            limits = limits.at_most("unstable", 0)
        elif metric != "efficiency":
            limits = limits.at_most(_figure(model, metric), limit)
        elif limit > 0:
            limits = limits.at_most(
                headcount(model), model.total * model.tick / model.cycle / limit
            )
    return limits


def _figure(model: Model, metric: Metric) -> Figure:
    if metric == "stable":
        return "unstable"
    return headcount(model) if metric in ("operators", "efficiency") else metric


def is_met(expectation: Expectation, plan: Plan) -> bool:
    figures = plan.figures._replace(unstable=int(not plan.stable))  # of any level
    return limits_of(plan.model, [expectation]).admits(figures)


def stated(expectation: Expectation) -> str:
    """The expectation as a spec has it."""
    if expectation.limit is None:
        return "`expect stable`"
    if expectation.metric == "efficiency":
        return f"`expect efficiency >= {decimal_text(100 * expectation.limit)}%`"
    return f"`expect {expectation.metric} <= {decimal_text(expectation.limit)}`"


def value_of(plan: Plan, metric: Metric) -> str:
    """A plan's figure, rounded so that an `expect` line with this value is met."""
    model = plan.model
    if metric == "efficiency":
        share = model.total * model.tick / (plan.operator_count * model.cycle)
        return f"{decimal_text(share * 10_000 // 1 / 100)}%"
    if metric == "energy":
        return decimal_text(-(-plan.energy.exact_total * 10_000 // 1) / 10_000)
    return str(plan.figures.of(_figure(model, metric)))


def _judge_at_least_cycle(board: Board, expectations: Sequence[Expectation]) -> list[Diagnostic]:
    """Without a `cycle`, that is a result: the least that the stations and operators allow."""
    question = Question(("unstable", "cycle"))
    engine.answer(replace(board, control=board.control.one_of(2)), question)
    plan = board.start
    fixed = engine.new_board(plan.model, board.control)
    fixed.offer(plan.order, plan.station_of, plan.side_of)
    findings = judge(fixed, expectations)
    if board.is_proven("cycle"):
        return findings
    doubt = f"; the cycle time of {decimal_text(plan.cycle)} s is not proven to be the least"
    return [
        replace(
            finding,
            code="undecided-expectation",
            message=finding.message + doubt,
            severity=Severity.UNDECIDED,
        )
        for finding in findings
    ]


def _is_impossible(board: Board, expectations: Sequence[Expectation]) -> bool:
    limits = limits_of(board.model, expectations)
    return not engine.find(board, limits) and board.rules_out(limits)


def _without(expectations: Sequence[Expectation], left_out: Expectation) -> list[Expectation]:
    return [expectation for expectation in expectations if expectation is not left_out]


def _minimal_clash(board: Board, expectations: list[Expectation]) -> list[Expectation]:
    clash = expectations
    for expectation in expectations:
        if _is_impossible(board, _without(clash, expectation)):
            clash = _without(clash, expectation)
    return clash


def _unmet(board: Board, expectation: Expectation, others: Sequence[Expectation]) -> Diagnostic:
    """The error on an expectation that no plan meets along with the others."""
    metric, message = expectation.metric, f"{stated(expectation)} cannot be met"
    related = tuple(Related(other.position, "it clashes with this") for other in others)
    advice = "change the spec, or relax the expectation"
    if others:
        message += f" together with {' and '.join(map(stated, others))}"
    needs_stability = metric in ("stable", "turns")
    if needs_stability and (unstable := instability(board)):
        message, advice = f"{message}: {unstable.message}", unstable.help
        related = (Related(unstable.position, "the turn is before this step"), *unstable.related)
    elif metric == "stable":
        message += ": every plan that meets the rest is unstable"
    else:
        figure = _figure(board.model, metric)
        limits = limits_of(board.model, others).at_most("unstable", int(not needs_stability))
        plan, is_proven = engine.least(board, figure, limits)
        if plan:
            best = f"the {_BEST.get(metric, 'fewest')} {'possible' if is_proven else 'found'}"
            message += f": {best}{' then' if others else ''} is {value_of(plan, metric)}"
    source = board.model.product.source
    return Diagnostic("unmet-expectation", message, expectation.position, source, advice, related)


def _undecided(board: Board, expectations: Sequence[Expectation]) -> Iterator[Diagnostic]:
    """A finding on each expectation that the plan which comes closest misses."""

    def missed(plan: Plan) -> list[Expectation]:
        return [e for e in expectations if not is_met(e, plan)]

    def distance(plan: Plan) -> tuple[float, ...]:
        return len(missed(plan)), not plan.stable, plan.operator_count, plan.energy.total

    closest = min(board.record.plans, key=distance)
    for expectation in missed(closest):
        yield Diagnostic(
            "undecided-expectation",
            f"{stated(expectation)} is undecided: the best plan found "
            f"{shortfall(closest, expectation)}, but a better one may exist",
            expectation.position,
            board.model.product.source,
            f"{MORE_EFFORT}, or relax the expectation",
            severity=Severity.UNDECIDED,
        )


def shortfall(plan: Plan, expectation: Expectation) -> str:
    """How a plan misses an expectation, to follow "the plan"."""
    if expectation.metric in ("stable", "turns") and not plan.stable:
        return "is not stable"
    return f"has {expectation.metric} = {value_of(plan, expectation.metric)}"
