"""The model of a subassembly, and its plan as part of the whole."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from asmdsl.levels import Level
from asmdsl.model.arrays import Goal, Model
from asmdsl.model.compiler import compile_model, compile_unhurried
from asmdsl.model.plan import Plan, SubassemblyPlan
from asmdsl.model.stability import Subassembly


def model_of(level: Level, cycle: Fraction | None, goal: Goal) -> Model:
    """One that is built in place has a single station, and only its sequence is to find."""
    if level.has_line and cycle:
        return compile_model(level.product, cycle=cycle, goal=goal)
    model = compile_unhurried(level.product)
    return model.at_cycle(max(model.cycle, cycle or model.cycle))


def as_subassembly(level: Level, plan: Plan) -> SubassemblyPlan:
    loose = {
        part: None
        for handling in plan.handlings
        if handling.instability[-1]
        for part in loose_at_end(handling.build, plan.order)
    }
    plan = _unstable(plan) if loose else plan
    where = f"on the feeder line of `{level.name}`, " * level.has_line
    plan = replace(
        plan, violations=tuple(replace(v, message=where + v.message) for v in plan.violations)
    )
    return SubassemblyPlan(str(level.name), level.has_line, plan, tuple(loose))


def with_subassemblies(plan: Plan, below: Iterable[SubassemblyPlan]) -> Plan:
    """They are listed in the order in which they are fitted."""
    place = {name: index for index, name in enumerate(plan.sequence)}
    below = tuple(sorted(below, key=lambda each: place[each.name]))
    broken = (violation for each in below for violation in each.plan.violations)
    plan = replace(plan, subassemblies=below, violations=(*plan.violations, *broken))
    return plan if all(each.plan.stable for each in below) else _unstable(plan)


def loose_at_end(build: Model, order: Iterable[int]) -> list[str]:
    subassembly = Subassembly(build)
    for step in order:
        subassembly.add(step)
    return [build.names[part] for part in subassembly.loose_parts]


def rigid_bases(build: Model) -> set[str]:
    """The allowed first parts with which nothing is loose at the end."""
    steps, product = build.product.steps, build.product
    parts = [key for key, step in enumerate(steps) if step.kind == "part"]
    bases = [key for key in parts if not product.base_rule(steps[key])]
    if not build.fixed_parts:  # then the base makes no difference
        return set() if loose_at_end(build, parts) else {build.names[key] for key in bases}
    orders = {key: (key, *(part for part in parts if part != key)) for key in bases}
    return {build.names[key] for key, order in orders.items() if not loose_at_end(build, order)}


def _unstable(plan: Plan) -> Plan:
    return replace(plan, stable=False, turns=None, instability=None)
