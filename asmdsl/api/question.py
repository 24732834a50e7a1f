"""From the arguments that the API's functions share to a compiled model."""

from __future__ import annotations

import os
from collections.abc import Mapping
from enum import StrEnum
from typing import TypeVar

from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.formats.loading import load
from asmdsl.formats.plans import read_plan
from asmdsl.language.validation import validate
from asmdsl.model.arrays import NO_HOME, Goal, Model, Objective, ints
from asmdsl.model.compiler import compile_model, overlong_steps
from asmdsl.model.plan import Plan
from asmdsl.product import Product
from asmdsl.quantities import Number

Spec = Product | str | os.PathLike[str]
"""A product, or the path of a file in any format. For a spec in a string, see `parse`."""

Line = Plan | Mapping[str, int] | str | os.PathLike[str]
"""A line as it is built: a plan, the stations by step name, or the path of a saved plan."""

Choice = TypeVar("Choice", bound=StrEnum)


def choose(options: type[Choice], given: str) -> Choice:
    try:
        return options(given)
    except ValueError:
        kind = options.__name__.lower()
        raise UsageError(f"unknown {kind} {given!r}; choose from {', '.join(options)}") from None


def product_of(spec: Spec) -> Product:
    if not isinstance(spec, Product):
        return load(spec)
    if errors := validate(spec):
        raise SpecError(errors)
    return spec


def prepare(
    spec: Spec,
    *,
    cycle: Number | None = None,
    stations: int | None = None,
    objective: Objective | str = Objective.STATIONS,
    smooth: bool = False,
    from_plan: Line | None = None,
    max_moves: int | None = None,
) -> Model:
    """Load, validate and compile. With `max_moves` alone, the table's current line is the start."""
    product = product_of(spec)
    if from_plan is None and max_moves is not None and product.current_stations:
        from_plan = dict(product.current_stations)
    home = None
    if from_plan is not None:
        stations_by_name = stations_of(from_plan)
        if not any(step.name in stations_by_name for step in product.steps):
            raise UsageError("the line to start from has none of this product's steps")
        home = ints(stations_by_name.get(step.name, NO_HOME + 1) - 1 for step in product.steps)
    goal = Goal(choose(Objective, objective), smooth, home, max_moves)
    model = compile_model(product, cycle=cycle, stations=stations, goal=goal)
    if errors := list(overlong_steps(model)):
        raise SpecError(errors)
    return model


def stations_of(line: Line) -> Mapping[str, int]:
    """Each step's station on a line, counted from 1."""
    if isinstance(line, Plan):
        return {step.name: step.station for step in line.steps}
    if not isinstance(line, Mapping):
        saved = read_plan(line)
        return {name: number for number, names in enumerate(saved.stations, 1) for name in names}
    if any(not isinstance(number, int) or number < 1 for number in line.values()):
        raise UsageError("stations are whole numbers, counted from 1")
    return line
