"""From the arguments that the API's functions share to a compiled model."""

from __future__ import annotations

import os
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from enum import StrEnum
from fractions import Fraction
from typing import TypeVar

from asmdsl.diagnostics import Diagnostic, Position, Source, SpecError, UsageError
from asmdsl.formats.loading import load
from asmdsl.formats.numerals import readings
from asmdsl.formats.plans import SavedPlan, read_plan
from asmdsl.language.limits import MAX_STATIONS
from asmdsl.language.validation import validate
from asmdsl.model.arrays import NO_HOME, Goal, Model, Objective, ints
from asmdsl.model.compiler import compile_model, overlong_steps
from asmdsl.model.plan import Plan
from asmdsl.model.rules import quoted
from asmdsl.product import Product
from asmdsl.quantities import Number

Spec = Product | str | os.PathLike[str]
"""A product, or the path of a file in any format. For a spec in a string, see `parse`."""

Line = Plan | SavedPlan | Mapping[str, int] | str | os.PathLike[str]
"""A line as it is built: a plan, the stations by step name, or a saved plan or its path."""

Choice = TypeVar("Choice", bound=StrEnum)


def choose(options: type[Choice], given: str) -> Choice:
    try:
        return options(given)
    except ValueError:
        kind = options.__name__.lower()
        raise UsageError(f"unknown {kind} {given!r}; choose from {', '.join(options)}") from None


def product_of(spec: Spec) -> Product:
    if isinstance(spec, str) and "\n" in spec and not os.path.exists(spec):
        raise UsageError("a string is taken as a path; for a spec's text, pass asmdsl.parse(text)")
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
    home, home_order = None, []
    if from_plan is not None:
        stations_by_name = stations_of(from_plan, product)
        if not any(step.name in stations_by_name for step in product.steps):
            raise UsageError("the line to start from has none of this product's steps")
        home = ints(stations_by_name.get(step.name, NO_HOME + 1) - 1 for step in product.steps)
        number = {step.name: index for index, step in enumerate(product.steps)}
        home_order = [number[name] for name in stations_by_name if name in number]
    goal = Goal(choose(Objective, objective), smooth, home, max_moves, tuple(home_order))
    model = compile_model(product, cycle=cycle, stations=stations, goal=goal)
    if errors := list(overlong_steps(model)):
        raise SpecError(errors)
    return model


def stations_of(line: Line, product: Product) -> dict[str, int]:
    """Each step's station on a line, counted from 1, under the product's spelling of its name."""
    placed: list[tuple[str, int]]
    if isinstance(line, Plan):
        placed = [(step.name, step.station) for step in line.steps]
    elif isinstance(line, Mapping):
        if any(not isinstance(number, int) or number < 1 for number in line.values()):
            raise UsageError("stations are whole numbers, counted from 1")
        if max(line.values(), default=0) > MAX_STATIONS:
            raise UsageError(f"a line has at most {MAX_STATIONS:,} stations")
        placed = [(str(name), number) for name, number in line.items()]
    else:
        saved = line if isinstance(line, SavedPlan) else read_plan(line)
        if repeated := [name for name, times in Counter(saved.sequence).items() if times > 1]:
            raise SpecError([repeated_steps(repeated, saved.source, saved.positions)])
        numbers = [at for at, names in enumerate(saved.stations, 1) for _ in names]
        placed = list(zip(names_in(saved, product), numbers, strict=True))
    names = respelled((name for name, _ in placed), product)
    return {name: at for name, (_, at) in zip(names, placed, strict=True)}


def names_in(saved: SavedPlan, product: Product) -> list[str]:
    """A spreadsheet that opens a CSV plan makes 7 of `007`. Where one step fits, that is undone."""
    if saved.origin != "plan table":
        return list(saved.sequence)
    own, listed = {step.name for step in product.steps}, set(saved.sequence)
    missing: dict[Fraction, list[str]] = defaultdict(list)
    for name in own - listed:
        if (value := readings(name).get(".")) is not None:
            missing[value].append(name)

    def restored(name: str) -> str:
        value = None if name in own else readings(name).get(".")
        return missing[value].pop() if value is not None and len(missing[value]) == 1 else name

    return list(map(restored, saved.sequence))


def respelled(names: Iterable[str], product: Product) -> list[str]:
    """A shell or a spreadsheet may spell an accent as two characters where the spec has one."""
    own = {unicodedata.normalize("NFC", step.name): step.name for step in product.steps}
    own |= {step.name: step.name for step in product.steps}
    return [own.get(name) or own.get(unicodedata.normalize("NFC", name), name) for name in names]


def repeated_steps(names: list[str], source: Source, places: Mapping[str, Position]) -> Diagnostic:
    message = f"the plan lists {quoted(names)} more than once"
    return Diagnostic("repeated-step", message, places.get(names[0]), source, "list each step once")
