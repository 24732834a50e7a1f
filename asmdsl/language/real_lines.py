"""Errors and warnings about models, limits, varying times and copies."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache

from asmdsl.diagnostics import Diagnostic, Position, Related
from asmdsl.language import real_stations, spec_sizes
from asmdsl.language.amounts import Problem, amount, count
from asmdsl.language.messages import listed, warning
from asmdsl.language.suggestions import did_you_mean
from asmdsl.product import Limit, Product, Step, Variant
from asmdsl.quantities import decimal_text

_LEAST_CONFIDENCE, _MOST_CONFIDENCE = Fraction("0.5"), Fraction("0.9999")
_MOST_PEAK = 1000


def statement_problems(product: Product) -> Iterator[Problem]:
    at = product.statements.get
    yield from count("`parallel`", product.parallel, spec_sizes.MAX_COPIES, at("parallel"))
    if product.operators is not None:
        yield from count("`operators`", product.operators, spec_sizes.MAX_STATIONS, at("operators"))
    if product.peak is not None and not 1 <= product.peak <= _MOST_PEAK:
        advice = "it must be at least 100%, as in 120%; `none` lifts it"
        yield "out-of-range", f"the peak is {decimal_text(100 * product.peak)}%", at("peak"), advice
    if (share := product.confidence) is not None and not (
        _LEAST_CONFIDENCE <= share <= _MOST_CONFIDENCE
    ):
        message = f"the confidence is {decimal_text(100 * share)}%"
        yield "out-of-range", message, at("confidence"), "it must be from 50% to 99.99%, as in 95%"
    for model in product.models:
        yield from amount(f"the share of `{model.name}`", model.share, model.position, zero=True)
    if product.models and not any(model.share for model in product.models):
        advice = "give at least one model a share above 0"
        yield "out-of-range", "every model's share is 0", product.models[0].position, advice
    for limit in product.limits:
        yield from amount(f"the limit `{limit.name}`", limit.most, limit.position, zero=True)


def clause_problems(step: Step) -> Iterator[Problem]:
    def at(clause: str) -> Position | None:
        return step.clauses.get(clause, step.position)

    if step.time is None and not step.times:
        yield "missing-time", f"`{step.name}` has no time", step.position, "give it one"
    for name, time in step.times:
        yield from amount(f"the time of `{step.name}` for `{name}`", time, at(f"for {name}"), True)
    for name, used in step.uses:
        yield from amount(f"what `{step.name}` uses of `{name}`", used, at(f"uses {name}"), True)
    if step.variance:
        sd = step.sd if step.variance > 0 else step.variance
        yield from amount(f"the `sd` of `{step.name}`", sd, at("sd"), zero=True)


def name_errors(product: Product, unread: frozenset[str]) -> Iterator[Diagnostic]:
    """`unread` has the names that lines with a syntax error may declare."""
    source = product.source
    kinds: dict[str, Sequence[Variant | Limit]] = {"model": product.models, "limit": product.limits}
    known: dict[str, dict[str, Variant | Limit]] = {"model": {}, "limit": {}}
    for kind, declared in kinds.items():
        for item in declared:
            if not item.name.strip():
                message = f"this {kind} has no name"
                yield Diagnostic("empty-name", message, item.position, source, "name it")
            elif (first := known[kind].setdefault(item.name, item)) is not item:
                message = f"the {kind} `{item.name}` is declared twice"
                related = (Related(first.position, "first declared here"),) * bool(first.position)
                yield Diagnostic(
                    "duplicate-name", message, item.position, source, "keep one", related
                )

    @cache
    def advice(kind: str, name: str) -> str:
        if meant := did_you_mean(name, known[kind]):
            return f"did you mean `{meant}`?"
        return f"add a line such as `{kind} {name} {'share 30%' if kind == 'model' else 10}`"

    for step in product.steps:
        for kind, word, amounts in (("model", "for", step.times), ("limit", "uses", step.uses)):
            for name, _ in amounts:
                if name not in known[kind] and name not in unread:
                    at = step.clauses.get(f"{word} {name}", step.position)
                    message = f"no {kind} is named `{name}`"
                    yield Diagnostic(f"unknown-{kind}", message, at, source, advice(kind, name))


def idle_statements(product: Product) -> Iterator[Diagnostic]:
    """Warnings for what changes no plan."""

    def idle(message: str, position: Position | None, advice: str) -> Diagnostic:
        return warning(product, "no-effect", message, position, advice)

    steps, at = product.steps, product.statements.get
    varying = next((step for step in steps if step.variance), None)
    differ = any(step.times for step in steps)
    if varying and product.confidence is None:
        advice = "add a line such as `confidence 95%`, or pass --confidence"
        position = varying.clauses.get("sd", varying.position)
        yield idle("`sd` has no effect without a confidence", position, advice)
    elif product.confidence is not None and not varying:
        advice = "give the steps whose time varies a clause such as `sd 2 s`"
        yield idle("`confidence` has no effect, as no step has an `sd`", at("confidence"), advice)
    elif varying and product.peak is None:
        message = "`confidence` has no effect under `peak none`, which lets any unit overrun"
        yield idle(message, at("confidence"), "give the peak a percentage")
    if product.peak != 1 and not differ and not (varying and product.confidence):
        message = "`peak` has no effect, as every unit takes the same time"
        yield idle(message, at("peak"), "it bounds the times `for` a model, and those with an `sd`")
    if product.models[1:] and not differ:
        message = f"the models {listed([model.name for model in product.models])} do not differ"
        advice = f"give a step a clause such as `time 26 for {product.models[-1].name}`"
        yield idle(message, product.models[0].position, advice)
    used = {name for step in steps for name, _ in step.uses}
    for limit in product.limits:
        if limit.name not in used:
            advice = f"give a step a clause such as `uses {limit.name} 1`"
            yield idle(f"no step uses the limit `{limit.name}`", limit.position, advice)
    yield from real_stations.idle_statements(product)
