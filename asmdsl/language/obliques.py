"""Errors and warnings about `direction` lines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from asmdsl.diagnostics import Diagnostic
from asmdsl.directions import DIRECTIONS, MOTIONS, in_usual_order
from asmdsl.language.amounts import Problem
from asmdsl.language.messages import warning
from asmdsl.language.spec_sizes import MAX_NUMBER
from asmdsl.product import Product

_AXES = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1)}


def problems(product: Product) -> Iterator[Problem]:
    lines = {_line(tuple(map(Fraction, vector))): name for name, vector in _AXES.items()}
    names: set[str] = set()
    for direction in product.directions:
        name, vector, at = direction.name, direction.vector, direction.position
        if not name.strip():
            yield "empty-name", "this direction has no name", at, "name it"
        elif name in names or f"+{name.lower()}" in MOTIONS:
            message = f"there is a direction or motion `{name}` already"
            yield "duplicate-name", message, at, "give it a name of its own"
        elif len(vector) != 3 or not 1 <= max(map(abs, vector)) * MAX_NUMBER <= MAX_NUMBER**2:
            advice = "give it three numbers of everyday size, not all 0"
            yield "out-of-range", f"`{name}` points nowhere", at, advice
        elif (first := lines.setdefault(_line(vector), name)) != name:
            message = f"`{name}` lies along `{first}`"
            yield "duplicate-direction", message, at, f"write `+{first}` or `-{first}` for it"
        names.add(name)
    known = {*MOTIONS, *(sign + name for name in names for sign in "+-")}
    uses = [(s.insert, s.position) for s in product.steps if not s.insert <= known]
    for each in product.liaisons:
        uses += [(used, each.position) for used in (each.along, each.free) if not used <= known]
    for used, at in uses:
        message = f"no direction is named `{in_usual_order(used - known)[0][1:]}`"
        yield "unknown-direction", message, at, "declare it with `direction`"
    if not product.robot.issubset(DIRECTIONS):
        message, at = "`robot` takes no oblique direction", product.statements.get("robot")
        yield "unknown-direction", message, at, "list only x, y and z"


def unused(product: Product) -> Iterator[Diagnostic]:
    if not product.directions:
        return
    lists = {step.insert for step in product.steps}
    lists.update(each for liaison in product.liaisons for each in (liaison.along, liaison.free))
    used = {name[1:] for each in lists - {frozenset(product.compass.names)} for name in each}
    for direction in product.directions:
        if direction.name not in used:
            message = f"no clause names the direction `{direction.name}`"
            advice = f"use it as in `along +{direction.name}`, or remove it"
            yield warning(product, "no-effect", message, direction.position, advice)


def _line(vector: Sequence[Fraction]) -> tuple[Fraction, ...]:
    """The same for all vectors that are parallel."""
    first = next(filter(None, vector))
    return tuple(component / first for component in vector)
