"""What there is to say about a plan's subassemblies, and about times that are made up."""

from __future__ import annotations

from collections.abc import Iterator

from asmdsl.language.placeholders import PLACEHOLDER
from asmdsl.language.silencing import unsilenced
from asmdsl.model.compiler import spec_cycle
from asmdsl.model.plan import Plan, SubassemblyPlan
from asmdsl.model.violations import quoted
from asmdsl.report.numbers import counted, duration


def title(subassembly: SubassemblyPlan) -> str:
    plan, name = subassembly.plan, subassembly.name
    if not subassembly.feeder:
        return f"Subassembly {name}: built in place, in {duration(plan.product.work)}"
    staff = counted(plan.operator_count, "operator" if plan.model.most_operators > 1 else "station")
    bound = f" (lower bound {plan.operator_bound})" * (plan.operator_bound < plan.operator_count)
    return f"Feeder line for {name}: {staff}{bound}"


def remarks(plan: Plan) -> Iterator[str]:
    below = list(plan.all_subassemblies())
    for each in below:
        if turn := each.plan.blocked_turn:
            loose = f"with {quoted(turn.loose_parts)} loose"
            yield f"Not stable: `{each.name}` must turn before `{turn.before}`, {loose}."
        if each.loose_parts:
            yield f"Not stable: `{each.name}` is carried with {quoted(each.loose_parts)} loose."
    if feeders := sum(each.feeder for each in below):
        noun = "operator" if plan.model.most_operators > 1 else "station"
        lines = "the feeder line" if feeders == 1 else f"the {feeders} feeder lines"
        yield f"With {lines}: {counted(plan.total_operators, noun)} in all."


def placeholders(plan: Plan) -> Iterator[str]:
    product = plan.product
    found = [each for each in unsilenced(product.assumptions) if each.code == PLACEHOLDER]
    steps = sum(each.position != product.statements.get("cycle") for each in found)
    has_cycle = steps < len(found) and plan.model.cycle == spec_cycle(product)
    what = [counted(steps, "step time")] * bool(steps) + ["the cycle time"] * has_cycle
    if what:
        yield f"Placeholders: {' and '.join(what)}. The stations mean little until you edit them."
