"""The form of a model that solvers see: the same however the spec's lines are ordered."""

from __future__ import annotations

import re
from dataclasses import replace

from asmdsl.model.arrays import Model
from asmdsl.model.compiler import number_rules
from asmdsl.model.evaluator import score
from asmdsl.model.plan import Plan


def canonical(model: Model) -> Model:
    """Steps are numbered by name, `s2` before `s10`, and liaisons and zones by their steps."""
    product, goal = model.product, model.goal
    old = sorted(range(model.size), key=lambda step: _natural(model.names[step]))
    steps = tuple(product.steps[step] for step in old)
    number = {step.name: index for index, step in enumerate(steps)}
    liaisons = sorted(product.liaisons, key=lambda each: sorted((number[each.a], number[each.b])))
    zones = sorted(product.zones, key=lambda z: (z.kind, sorted({number[n] for n in z.names})))
    ordered = replace(
        product,
        steps=steps,
        liaisons=tuple(liaisons),
        zones=tuple(zones),
        models=tuple(sorted(product.models, key=lambda variant: variant.name)),
        limits=tuple(sorted(product.limits, key=lambda limit: limit.name)),
        sides=tuple(sorted(product.sides)),
    )
    if ordered == product:
        return model
    if goal.home is not None:
        home_order = tuple(number[model.names[step]] for step in goal.home_order)
        goal = replace(goal, home=goal.home[old], home_order=home_order)
    question = ("cycle", "cycle_is_free", "station_limit", "operator_limit")
    return replace(number_rules(ordered), goal=goal, **{n: getattr(model, n) for n in question})


def as_written(plan: Plan, model: Model) -> Plan:
    """A plan of the model's canonical form, with the model's own numbers for its steps."""
    if not model.is_textbook:  # its models and limits have their own order too
        return carried_over(plan, model)
    number = {name: step for step, name in enumerate(model.names)}
    station = {step.name: step.station - 1 for step in plan.steps}
    return replace(
        plan,
        model=model.at_cycle(plan.model.cycle) if model.cycle_is_free else model,
        order=tuple(number[name] for name in station),
        station_of=tuple(station[name] for name in model.names),
        handlings=tuple(replace(each, build=model) for each in plan.handlings),
    )


def carried_over(plan: Plan, model: Model) -> Plan:
    """The plan, scored under another model of the same steps."""
    if plan.model is model and not model.cycle_is_free:
        return plan
    number = {name: step for step, name in enumerate(model.names)}
    station = {step.name: step.station - 1 for step in plan.steps}
    sides = {number[s.name]: model.product.sides.index(s.side) for s in plan.steps if s.side}
    return score(model, [number[n] for n in station], [station[n] for n in model.names], sides)


def _natural(name: str) -> tuple[str, str]:
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name), name
