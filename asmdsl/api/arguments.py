"""From the arguments that the API's functions share to a compiled model."""

from __future__ import annotations

import os
from dataclasses import replace
from enum import StrEnum
from typing import Any, NamedTuple, TypeVar, Unpack

from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.formats.loading import load
from asmdsl.formats.plan_names import Line, lines_below, opened, stations_of
from asmdsl.language.overrides import LineOptions, Overrides
from asmdsl.language.validation import validate
from asmdsl.levels import Level, levels_of
from asmdsl.model.arrays import NO_HOME, Goal, Model, Objective, ints
from asmdsl.model.compiler import compile_model
from asmdsl.model.overloads import overlong_steps
from asmdsl.product import Product
from asmdsl.quantities import Number

Spec = Product | str | os.PathLike[str]
"""A product, or the path of a file in any format. For a spec in a string, see `parse`."""

Choice = TypeVar("Choice", bound=StrEnum)


def choose(options: type[Choice], given: str) -> Choice:
    try:
        return options(given)
    except ValueError:
        kind = options.__name__.lower()
        raise UsageError(f"unknown {kind} {given!r}; choose from {', '.join(options)}") from None


def product_of(spec: Spec, **line: Unpack[LineOptions]) -> Product:
    if isinstance(spec, str) and "\n" in spec and not os.path.exists(spec):
        raise UsageError("a string is taken as a path; for a spec's text, pass asmdsl.parse(text)")
    if not isinstance(spec, Product):
        return load(spec, **line)
    product = Overrides(**line).apply(spec)
    if errors := validate(product):
        raise SpecError(errors)
    return product


class Request(NamedTuple):
    """The main line's model, and the levels with each feeder's goal."""

    model: Model
    top: Level
    goals: dict[str | None, Goal]


def prepare(spec: Spec, **options: Any) -> Model:
    """The model of `request`."""
    return request(spec, **options).model


def request(
    spec: Spec,
    *,
    cycle: Number | None = None,
    stations: int | None = None,
    objective: Objective | str = Objective.STATIONS,
    smooth: bool = False,
    from_plan: Line | None = None,
    max_moves: int | None = None,
    operators: int | None = None,
    **line: Unpack[LineOptions],
) -> Request:
    """Load, validate and compile. With `max_moves` alone, the table's current line is the start."""
    whole = product_of(spec, **line)
    if whole.feeders and max_moves is not None:
        raise UsageError("--max-moves does not go with `feeder`: each line is rebalanced by itself")
    top, goal = levels_of(whole), Goal(choose(Objective, objective), smooth)
    product = top.product
    if from_plan is None and max_moves is not None and product.current_stations:
        from_plan = dict(product.current_stations)
    from_plan = from_plan if from_plan is None else opened(from_plan)
    lines: dict[str | None, Line | None] = dict(
        [(None, from_plan), *lines_below(from_plan).items()]
    )
    feeders = (level for level in top.walk() if level.has_line)
    goals = {each.name: _from(lines.get(each.name), each.product, goal) for each in feeders}
    if from_plan is not None and goals[None].home is None:
        raise UsageError("the line to start from has none of this product's steps")
    goal = replace(goals[None], max_moves=max_moves)
    model = compile_model(product, cycle=cycle, stations=stations, operators=operators, goal=goal)
    if errors := list(overlong_steps(model)):
        raise SpecError(errors)
    return Request(model, top, goals)


def _from(line: Line | None, product: Product, goal: Goal) -> Goal:
    at = {} if line is None else stations_of(line, product)
    number = {step.name: index for index, step in enumerate(product.steps)}
    if at.keys().isdisjoint(number):
        return goal
    home = ints(at.get(name, NO_HOME + 1) - 1 for name in number)
    return replace(goal, home=home, home_order=tuple(number[name] for name in at if name in number))
