"""The attributes of an `.alb` file, which are limits."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from dataclasses import replace
from fractions import Fraction

from asmdsl.formats.findings import Findings, quoted
from asmdsl.formats.numbered import Span, report_unknown_task, task_name
from asmdsl.formats.numerals import exact_text
from asmdsl.product import Limit, Product

COUNT, VALUES, BOUNDS = (
    "number of task attributes",
    "task attribute values",
    "attribute bounds per station",
)

_NUMBER = r"\d{1,15}(?:\.\d{1,15})?"
_VALUE = re.compile(rf"(\d{{1,9}})\s*[,;]\s*([\w-]+)\s*:\s*({_NUMBER})")
_BOUND = re.compile(rf"([\w-]+)\s*:\s*(?:({_NUMBER}|n\.a\.)\s*[,;]\s*)?({_NUMBER}|n\.a\.)", re.I)


def with_attributes(
    product: Product,
    values: Sequence[Span],
    bounds: Sequence[Span],
    given: Container[str],
    findings: Findings,
) -> Product:
    """An attribute counts if it has a bound, or if an option has `given` it one."""
    limits = _limits(bounds, findings)
    bounded = {limit.name for limit in limits}
    steps, unbounded = {step.name: step for step in product.steps}, dict[str, None]()
    for line in values:
        if not (match := _VALUE.fullmatch(line.text)):
            message = f"{quoted(line.text)} is not a task, an attribute and its value"
            findings.error("bad-line", message, line.position, "write one a line, as `3,1:18`")
        elif not (step := steps.get(task_name(line.group(match, 1)))):
            report_unknown_task(match[1], line.position, findings)
        elif match[2] in dict(step.uses):
            message = f"task {match[1]} has attribute {match[2]} twice"
            findings.error("given-twice", message, line.position, "keep one")
        elif match[2] in bounded or match[2] in given:
            clauses = {**step.clauses, f"uses {match[2]}": line.position}
            uses = (*step.uses, (match[2], Fraction(match[3])))
            steps[step.name] = replace(step, uses=uses, clauses=clauses)
        else:
            unbounded[match[2]] = None
    for name in unbounded:
        advice = f"to limit its sum on each station, pass --limit {name}=N"
        findings.note(
            "unused-column", f"attribute {name} has no bound, and is not used", help=advice
        )
    changed = [
        steps[step.name] if len(steps) == len(product.steps) else step for step in product.steps
    ]
    return replace(product, steps=tuple(changed), limits=tuple(limits))


def attribute_sections(product: Product, number: dict[str, int]) -> dict[str, list[str]]:
    """Other programs expect the attributes to be numbered."""
    names = [limit.name for limit in product.limits]
    own = {name: name if are_numbered(product) else str(at) for at, name in enumerate(names, 1)}
    values = sorted(
        (number[s.name], int(own[n]), used) for s in product.steps for n, used in s.uses
    )
    return {
        COUNT: [str(len(names))] * bool(names),
        VALUES: [f"{task},{attribute}:{exact_text(used)}" for task, attribute, used in values],
        BOUNDS: [f"{own[limit.name]}:{exact_text(limit.most)}" for limit in product.limits],
    }


def are_numbered(product: Product) -> bool:
    return all(re.fullmatch("[1-9][0-9]{0,8}", limit.name) for limit in product.limits)


def _limits(bounds: Sequence[Span], findings: Findings) -> list[Limit]:
    limits = []
    for line in bounds:
        if not (match := _BOUND.fullmatch(line.text)):
            message = f"{quoted(line.text)} is not an attribute and its limit"
            findings.error("bad-line", message, line.position, "write one a line, as `1:40`")
        elif re.search("[1-9]", match[2] or ""):
            message = f"attribute {match[1]} has a least value, and asmdsl models only a most"
            advice = f"write `{match[1]}:{match[3]}` to solve the problem without it"
            findings.error("unsupported-section", message, line.position, advice)
        elif match[3][0].isdigit():
            limits.append(Limit(match[1], match[3], line.position))
    return limits
