"""Scoring a given plan on every level of a product."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from asmdsl.checking.given_line import evaluate_given, evaluate_line, evaluate_sequence, split_names
from asmdsl.checking.subassemblies import any_sound_plan, plan_level
from asmdsl.control import Control
from asmdsl.diagnostics import Diagnostic, Severity, SpecError
from asmdsl.formats.findings import OnNote
from asmdsl.formats.plan_names import Line, lines_below, opened, respelled, stations_of
from asmdsl.levels import Level, levels_of
from asmdsl.model.arrays import Goal
from asmdsl.model.compiler import LineSize
from asmdsl.model.nesting import as_subassembly, model_of, with_subassemblies
from asmdsl.model.plan import Plan
from asmdsl.product import Product


def evaluate_whole(
    product: Product,
    sequence: str | Iterable[str | int] | None,
    plan: Line | None,
    size: LineSize,
    on_note: OnNote | None,
) -> Plan:
    """One sequence lists the steps of all levels, in any interleaving."""
    top = levels_of(product)
    plan = plan if plan is None else opened(plan, on_note)
    given: Mapping[str, Line | list[str]] = lines_below(plan)
    if top.below and sequence is not None:
        names = split_names(sequence, product) if isinstance(sequence, str) else map(str, sequence)
        within, by_level = {s.name: s.within for s in product.steps}, defaultdict(list)
        for name in respelled(names, product):
            by_level[within.get(name)].append(name)
        sequence = by_level.pop(None, [])
        given = {str(level): names for level, names in by_level.items()}
    elif plan is not None:
        check_levels(top, plan)
    main = evaluate_given(top.product, sequence, plan, size, on_note)
    return with_given_subassemblies(top, main, given, on_note)


def check_levels(top: Level, line: Line) -> None:
    """Raise `SpecError` if an opened line is divided otherwise than the product."""
    source, below = top.product.source, list(top.walk())[1:]
    errors = [
        Diagnostic("unknown-step", f"the spec has no subassembly `{name}`", None, source)
        for name in sorted(lines_below(line).keys() - {level.name for level in below})
    ]
    on_main_line = stations_of(line, top.product) if below else {}
    for level in below:
        for step in (step for step in level.product.steps if step.name in on_main_line):
            message = f"the plan has `{step.name}` on the main line, but it is in `{level.name}`"
            advice = "`solve --from` finds a plan that is close to this one"
            errors.append(Diagnostic("unknown-step", message, step.position, source, advice))
    if errors:
        raise SpecError(errors)


def with_given_subassemblies(
    level: Level, plan: Plan, given: Mapping[str, Line | list[str]], on_note: OnNote | None
) -> Plan:
    cycle = plan.model.cycle

    def joined(outer: Level, own: Plan) -> Plan:
        below = []
        for inner in outer.below:
            alone = as_subassembly(inner, scored(inner))
            below.append(replace(alone, plan=joined(inner, alone.plan)))
        return with_subassemblies(own, below) if below else own

    def scored(inner: Level) -> Plan:
        line, model = given.get(str(inner.name)), model_of(inner, cycle, Goal())
        if isinstance(line, list):
            return evaluate_sequence(model, line)
        if line is not None and inner.has_line:
            return evaluate_line(model, line, on_note)
        if line is not None:
            return evaluate_sequence(model, list(stations_of(line, inner.product)))
        outcome = plan_level(inner, cycle, Goal(), Control(), any_sound_plan)
        if on_note:
            message = f"the plan has no steps of `{inner.name}`, so an order was found for them"
            advice, source = "list them too, to have them checked", inner.product.source
            on_note(
                Diagnostic("unlisted-subassembly", message, None, source, advice, (), Severity.NOTE)
            )
        return outcome.plan.plan if outcome.plan else evaluate_sequence(model, model.names)

    return joined(level, plan)
