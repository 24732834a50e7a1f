"""From the arguments that the API's functions share to a compiled model."""

from __future__ import annotations

import os
from enum import StrEnum
from typing import TypeVar, Unpack

from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.formats.loading import load
from asmdsl.formats.plan_names import Line, stations_of
from asmdsl.language.overrides import LineOptions, Overrides
from asmdsl.language.validation import validate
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


def prepare(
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
) -> Model:
    """Load, validate and compile. With `max_moves` alone, the table's current line is the start."""
    product = product_of(spec, **line)
    if from_plan is None and max_moves is not None and product.current_stations:
        from_plan = dict(product.current_stations)
    home, home_order = None, []
    if from_plan is not None:
        stations_by_name = stations_of(from_plan, product)
        if not any(step.name in stations_by_name for step in product.steps):
            raise UsageError("the line to start from has none of this product's steps")
        home = ints(stations_by_name.get(step.name, NO_HOME + 1) - 1 for step in product.steps)
        number = {step.name: index for index, step in enumerate(product.steps)}
        home_order = [number[name] for name in stations_by_name if name in number]
    goal = Goal(choose(Objective, objective), smooth, home, max_moves, tuple(home_order))
    model = compile_model(product, cycle=cycle, stations=stations, operators=operators, goal=goal)
    if errors := list(overlong_steps(model)):
        raise SpecError(errors)
    return model
