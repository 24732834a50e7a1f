"""The verdict on `expect` lines: met by one plan, proven unmet, or undecided."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from asmdsl.checking.finder import Finder
from asmdsl.checking.limits import NEEDS_CYCLE, Limits
from asmdsl.checking.soundness import MORE_EFFORT, instability
from asmdsl.control import Control
from asmdsl.diagnostics import Diagnostic, Related, Severity
from asmdsl.model.plan import Plan
from asmdsl.product import Expectation, Metric
from asmdsl.quantities import decimal_text

_BEST = {"stations": "fewest", "turns": "fewest", "energy": "least", "efficiency": "highest"}


def judge(
    finder: Finder, expectations: Sequence[Expectation], control: Control
) -> list[Diagnostic]:
    """Nothing if one plan meets every expectation. The finder must have a feasible plan."""
    if finder.model.cycle_is_free and any(e.metric in NEEDS_CYCLE for e in expectations):
        return _judge_at_least_cycle(finder, expectations, control)
    if finder.find(Limits.of(finder.model, expectations)):
        return []
    unmet = [e for e in expectations if _is_impossible(finder, [e])]
    findings = [_unmet(finder, expectation, []) for expectation in unmet]
    rest = [e for e in expectations if all(e is not other for other in unmet)]
    if _is_impossible(finder, rest):
        clash = _minimal_clash(finder, rest)
        return findings + [_unmet(finder, e, _without(clash, e)) for e in clash]
    if not finder.find(Limits.of(finder.model, rest)):
        findings += _undecided(finder, rest)
    return findings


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
        share = model.total * model.tick / (plan.station_count * model.cycle)
        return f"{decimal_text(share * 10_000 // 1 / 100)}%"
    if metric == "energy":
        return decimal_text(-(-plan.energy.exact_total * 10_000 // 1) / 10_000)
    return str(plan.turns if metric == "turns" else plan.station_count)


def _judge_at_least_cycle(
    finder: Finder, expectations: Sequence[Expectation], control: Control
) -> list[Diagnostic]:
    """With `stations M` alone, the cycle time is a result: the least that M stations allow."""
    from asmdsl.api.certifying import certify_model

    certificate = certify_model(finder.model, control.share(0.5))
    plan = certificate.plan or finder.plans[0]
    fixed = Finder(plan.model, control)
    fixed.add(plan)
    findings = judge(fixed, expectations, control)
    if certificate.cycle_proven:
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


def _is_impossible(finder: Finder, expectations: Sequence[Expectation]) -> bool:
    limits = Limits.of(finder.model, expectations)
    return not finder.find(limits) and finder.rules_out(limits)


def _without(expectations: Sequence[Expectation], left_out: Expectation) -> list[Expectation]:
    return [expectation for expectation in expectations if expectation is not left_out]


def _minimal_clash(finder: Finder, expectations: list[Expectation]) -> list[Expectation]:
    clash = expectations
    for expectation in expectations:
        if _is_impossible(finder, _without(clash, expectation)):
            clash = _without(clash, expectation)
    return clash


def _unmet(finder: Finder, expectation: Expectation, others: Sequence[Expectation]) -> Diagnostic:
    """The error on an expectation that no plan meets along with the others."""
    metric, message = expectation.metric, f"{stated(expectation)} cannot be met"
    related = tuple(Related(other.position, "it clashes with this") for other in others)
    advice = "change the spec, or relax the expectation"
    if others:
        message += f" together with {' and '.join(map(stated, others))}"
    needs_stability = metric in ("stable", "turns")
    if needs_stability and (unstable := instability(finder)):
        message, advice = f"{message}: {unstable.message}", unstable.help
        related = (Related(unstable.position, "the turn is before this step"), *unstable.related)
    elif metric == "stable":
        message += ": every plan that meets the rest is unstable"
    else:
        limits = Limits.of(finder.model, others)
        plan, is_proven = finder.best(
            metric, replace(limits, stable=limits.stable | needs_stability)
        )
        if plan:
            best = f"the {_BEST[metric]} {'possible' if is_proven else 'found'}"
            message += f": {best}{' then' if others else ''} is {value_of(plan, metric)}"
    source = finder.model.product.source
    return Diagnostic("unmet-expectation", message, expectation.position, source, advice, related)


def _undecided(finder: Finder, expectations: Sequence[Expectation]) -> Iterator[Diagnostic]:
    """A finding on each expectation that the plan which comes closest misses."""

    def missed(plan: Plan) -> list[Expectation]:
        return [e for e in expectations if not Limits.of(finder.model, [e]).met_by(plan)]

    def distance(plan: Plan) -> tuple[float, ...]:
        return len(missed(plan)), not plan.stable, plan.station_count, plan.energy.total

    closest = min(finder.plans, key=distance)
    for expectation in missed(closest):
        yield Diagnostic(
            "undecided-expectation",
            f"{stated(expectation)} is undecided: the best plan found "
            f"{shortfall(closest, expectation)}, but a better one may exist",
            expectation.position,
            finder.model.product.source,
            f"{MORE_EFFORT}, or relax the expectation",
            severity=Severity.UNDECIDED,
        )


def shortfall(plan: Plan, expectation: Expectation) -> str:
    """How a plan misses an expectation, to follow "the plan"."""
    if expectation.metric in ("stable", "turns") and not plan.stable:
        return "is not stable"
    return f"has {expectation.metric} = {value_of(plan, expectation.metric)}"
