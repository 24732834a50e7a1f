"""From a `Product` to the text of a spec."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import fields

from asmdsl.diagnostics import UsageError
from asmdsl.directions import DIRECTIONS, MOTIONS, in_usual_order
from asmdsl.language.columns import Row, lay_out, liaison_row, model_row, plain_row, step_row
from asmdsl.language.literals import write_name, write_number, write_oblique, write_text
from asmdsl.product import After, Direction, Expectation, Liaison, Product, Step, Variant, Weights
from asmdsl.setups import Setups


def to_text(product: Product) -> str:
    """A spec in the standard layout that parses to an equal product.

    The language has no statement for a table's `current_stations`, so those are left out. A number
    that no decimal can hold, such as a third, raises `UsageError`.
    """
    every_way = len(product.compass.names)
    groups = (
        map(plain_row, _settings(product)),
        map(plain_row, _structure(product)),
        map(_model, product.models),
        (step_line(step, every_way) for step in product.steps),
        (liaison_line(liaison, every_way) for liaison in product.liaisons),
        map(plain_row, _setups(product.setups)),
        (plain_row(f"{zone.kind} {_names(zone.names)}") for zone in product.zones),
        (plain_row(_expectation(expectation)) for expectation in product.expectations),
    )
    return lay_out(row for group in groups for row in (*group, Row()))


def _settings(product: Product) -> Iterator[str]:
    if product.name is not None:
        yield f"product {write_text(product.name)}"
    if product.cycle is not None:
        yield f"cycle {write_number(product.cycle)} s"
    if demand := product.demand:
        hours = demand.period / 3600
        in_hours = (hours * 100).denominator == 1
        period = f"{write_number(hours)} h" if in_hours else f"{write_number(demand.period)} s"
        uptime = f"  uptime {write_number(demand.uptime * 100)}%" if demand.uptime != 1 else ""
        yield f"demand {write_number(demand.units)} per {period}{uptime}"
    if product.stations is not None:
        yield f"stations {product.stations}"
    if product.operators is not None:
        yield f"operators {product.operators}"
    if product.parallel != 1:
        yield f"parallel {product.parallel}"
    if product.sides:
        yield f"sides {_names(product.sides)}"
    if product.tools is not None:
        yield f"tools {product.tools}"
    if product.toolchange:
        yield f"toolchange {write_number(product.toolchange)} s"
    if product.peak != 1:
        yield "peak none" if product.peak is None else f"peak {write_number(product.peak * 100)}%"
    if product.confidence is not None:
        yield f"confidence {write_number(product.confidence * 100)}%"
    for limit in product.limits:
        yield f"limit {write_name(limit.name)} {write_number(limit.most)}"
    yield from _restriction("robot", product.robot, len(DIRECTIONS))
    changed = [
        f"{weight.name} {write_number(value)}"
        for weight in fields(Weights)
        if (value := getattr(product.weights, weight.name)) != getattr(Weights(), weight.name)
    ]
    if changed:
        yield f"weights {'  '.join(changed)}"


def _structure(product: Product) -> Iterator[str]:
    yield from map(direction_line, product.directions)
    yield from (f"base {_names(base.names)}" for base in product.bases)
    yield from (f"feeder {write_name(feeder.name)}" for feeder in product.feeders)


def direction_line(direction: Direction) -> str:
    return f"direction {write_name(direction.name)} {' '.join(map(write_number, direction.vector))}"


def _model(model: Variant) -> Row:
    label = "" if model.label is None else write_text(model.label)
    return model_row(write_name(model.name), label, f"share {write_number(model.share)}")


def step_line(step: Step, every_way: int) -> Row:
    """`every_way` is how many directions the product has."""
    clauses = [] if step.time is None else [f"time {write_number(step.time)}"]
    for time in dict.fromkeys(time for _, time in step.times):
        models = (name for name, own in step.times if own == time)
        clauses.append(f"time {write_number(time)} for {_names(models)}")
    if step.variance:
        if step.sd**2 != step.variance:
            raise UsageError(f"a spec cannot hold the `sd` of `{step.name}` exactly; round it")
        clauses.append(f"sd {write_number(step.sd)}")
    if step.uses:
        amounts = (f"{write_name(name)} {write_number(amount)}" for name, amount in step.uses)
        clauses.append(f"uses {', '.join(amounts)}")
    if step.sides:
        clauses.append(f"side {_names(step.sides)}")
    if step.tool is not None:
        clauses.append(f"tool {write_name(step.tool)}")
    if step.within is not None:
        clauses.append(f"in {write_name(step.within)}")
    clauses += ["fixture"] * step.fixture + _restriction("insert", step.insert, every_way)
    if step.station:
        clauses.append("station " + "..".join(map(str, dict.fromkeys(step.station))))
    label = "" if step.label is None else write_text(step.label)
    return step_row(step.kind, write_name(step.name), label, [*clauses, *_after(step.after)])


def liaison_line(liaison: Liaison, every_way: int) -> Row:
    clauses = [*_restriction("along", liaison.along, every_way), *_after(liaison.after)]
    if liaison.virtual:
        clauses.append("virtual")
    if liaison.free:
        clauses.append(f"free {_motions(liaison.free)}")
    return liaison_row(write_name(liaison.a), write_name(liaison.b), clauses)


def _setups(setups: Setups) -> Iterator[str]:
    names, times = list(map(write_name, setups.names)), list(map(write_number, setups.times))
    for a, b, time, back in setups.rows():
        forward = f"setup {names[a]} to {names[b]} {times[time]}"
        yield forward if back == time else f"{forward}  back {times[back]}"


def _expectation(expectation: Expectation) -> str:
    if expectation.limit is None:
        return f"expect {expectation.metric}"
    if expectation.metric == "efficiency":
        return f"expect efficiency >= {write_number(expectation.limit * 100)}%"
    return f"expect {expectation.metric} <= {write_number(expectation.limit)}"


def _after(rules: Iterable[After]) -> list[str]:
    return [f"after {'any ' * rule.any}{_names(rule.names)}" for rule in rules if rule.names]


def _names(names: Iterable[str]) -> str:
    return ", ".join(map(write_name, names))


def _restriction(keyword: str, directions: frozenset[str], every_way: int) -> list[str]:
    return [] if len(directions) == every_way else [f"{keyword} {_motions(directions)}"]


def _motions(motions: frozenset[str]) -> str:
    """In the usual order, with a bare axis for both signs."""
    words = []
    for motion in in_usual_order(motions):
        sign = "" if {f"+{motion[1:]}", f"-{motion[1:]}"} <= motions else motion[0]
        words.append(sign + motion[1:] if motion in MOTIONS else write_oblique(sign, motion[1:]))
    return " ".join(dict.fromkeys(words))
