"""Whether a line, as it is built today, satisfies a spec."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from asmdsl.builds import in_models
from asmdsl.checking.expectations import is_met, shortfall, stated
from asmdsl.diagnostics import Diagnostic, Severity
from asmdsl.model.plan import Plan
from asmdsl.model.violations import quoted
from asmdsl.product import After, Expectation, Product

_OF_ORDER = ("broken-after", "broken-precedence-set", "wrong-base", "no-direction", "not-connected")


def findings_on(
    line: Plan, expectations: Sequence[Expectation], is_settled: bool
) -> list[Diagnostic]:
    """Each broken rule and overloaded station or, failing those, each missed expectation.

    Unless `is_settled`, a better order within the stations may exist, and what it could mend is
    undecided.
    """

    def severity(depends_on_order: bool) -> Severity:
        return Severity.UNDECIDED if depends_on_order and not is_settled else Severity.ERROR

    if line.violations:
        return [replace(v, severity=severity(v.code in _OF_ORDER)) for v in line.violations]
    source = line.product.source
    findings = [
        Diagnostic(
            "plan-misses-expectation",
            f"the given plan {shortfall(line, expectation)}, and so misses {stated(expectation)}",
            expectation.position,
            source,
            "`solve --from` rebalances a line with the fewest moves",
            severity=severity(expectation.metric in ("stable", "turns", "energy")),
        )
        for expectation in expectations
        if not is_met(expectation, line)
    ]
    for plan in (line, *(each.plan for each in line.all_subassemblies())):
        if is_settled and (turn := plan.blocked_turn):
            message = (
                f"the given plan turns the product before `{turn.before}`, "
                f"with parts loose: {quoted(turn.loose_parts)}{in_models(turn.models)}"
            )
            position = plan.product.steps[plan.model.names.index(turn.before)].position
            advice = "fasten these parts before the turn, or change the sequence"
            findings.append(
                Diagnostic("unstable-plan", message, position, source, advice, (), Severity.WARNING)
            )
    return findings


def reduced_to(product: Product, names: Container[str]) -> Product:
    """The product with only these steps, and the rules that bind them whatever the others do."""

    def kept(rules: Iterable[After]) -> list[After]:
        return [
            After(present, rule.any, rule.position)
            for rule in rules
            if (present := [name for name in rule.names if name in names])
            and not (rule.any and len(present) < len(rule.names))
        ]

    zones = [replace(z, names=tuple(n for n in z.names if n in names)) for z in product.zones]
    return replace(
        product,
        steps=tuple(replace(s, after=(*kept(s.after),)) for s in product.steps if s.name in names),
        liaisons=tuple(
            replace(liaison, after=(*kept(liaison.after),))
            for liaison in product.liaisons
            if liaison.a in names and liaison.b in names
        ),
        bases=tuple(base for base in product.bases if all(n in names for n in base.names)),
        zones=tuple(zone for zone in zones if len(zone.names) > 1),
    )
