"""Errors and warnings about sides, tools and setups."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache

from asmdsl.diagnostics import Diagnostic, Related
from asmdsl.directions import DIRECTIONS
from asmdsl.language import spec_sizes
from asmdsl.language.amounts import Problem, amount, count
from asmdsl.language.messages import listed, warning
from asmdsl.language.suggestions import did_you_mean
from asmdsl.product import Product


def statement_problems(product: Product) -> Iterator[Problem]:
    at, setups = product.statements.get, product.setups
    if product.tools is not None:
        yield from count("`tools`", product.tools, spec_sizes.MAX_STEPS, at("tools"))
    yield from amount("`toolchange`", product.toolchange, at("toolchange"), zero=True)
    for time in setups.times:
        yield from amount("a setup time", time, setups.places.get(time), zero=True)
    for name, times in Counter(product.sides).items():
        if not name.strip():
            yield "empty-name", "a side has no name", at("sides"), "name it"
        elif times > 1:
            yield "duplicate-name", f"the side `{name}` is declared twice", at("sides"), "keep one"
    for step in product.steps:
        if step.tool is not None and not step.tool.strip():
            message, place = f"the tool of `{step.name}` has no name", step.clauses.get("tool")
            yield "empty-name", message, place, "name it, or leave out `tool`"


def side_errors(product: Product) -> Iterator[Diagnostic]:
    source, at = product.source, product.statements.get

    @cache
    def advice(name: str) -> str:
        if meant := did_you_mean(name, product.sides):
            return f"did you mean `{meant}`?"
        if product.sides:
            return f"the sides are {listed(list(product.sides))}"
        return "add a line such as `sides left, right`"

    for step in product.steps:
        for name in (name for name in step.sides if name not in product.sides):
            place = step.clauses.get(f"side {name}") or step.clauses.get("side", step.position)
            message = f"no side is named `{name}`"
            yield Diagnostic("unknown-side", message, place, source, advice(name))
    if product.sides and (lacking := [d for d in DIRECTIONS if d not in product.robot]):
        robot = at("robot")
        yield Diagnostic(
            "sides-with-robot",
            f"`sides` does not go with a `robot` that lacks {' '.join(lacking)}: "
            "a product cannot be turned under a second operator",
            at("sides") or robot,
            source,
            "remove `sides`, or the `robot` line",
            (Related(robot, "the robot's directions are set here"),) if robot else (),
        )


def idle_statements(product: Product) -> Iterator[Diagnostic]:
    """Warnings for what changes no plan."""
    has_tools = any(step.tool for step in product.steps)
    for keyword in ("tools", "toolchange"):
        if getattr(product, keyword) and not has_tools:
            message = f"`{keyword}` has no effect, as no step has a `tool`"
            advice = "give the steps a clause such as `tool driver`"
            yield warning(product, "no-effect", message, product.statements.get(keyword), advice)
