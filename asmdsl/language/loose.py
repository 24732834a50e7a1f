"""Parts that can still move when the product is finished."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from asmdsl.builds import builds_of
from asmdsl.diagnostics import Diagnostic
from asmdsl.directions import MOTIONS
from asmdsl.graphs import component_numbers
from asmdsl.language.messages import warning
from asmdsl.product import Product

_ADVICE = (
    "fasten it, or hold it with another part; if it is meant to move, add `# allow: loose-part`"
)


def loose_parts(product: Product) -> Iterator[Diagnostic]:
    for build in builds_of(product) if product.liaisons else ():
        yield from _loose_in(build.product, build.where)


def _loose_in(product: Product, where: str) -> Iterator[Diagnostic]:
    """The parts that can move on the largest rigid group.

    If b holds a against a motion, a holds b against the opposite one. So a part is held both ways
    exactly if it and the base hold each other, directly or not, and whether anything is loose does
    not depend on which part is the base.
    """
    if not any(liaison.free for liaison in product.liaisons):
        return
    axes = list(zip(MOTIONS[::2], MOTIONS[1::2], strict=True))
    groups = list(zip(*(_held_groups(product, *axis) for axis in axes), strict=True))
    parts = [
        (step, group)
        for step, group in zip(product.steps, groups, strict=True)
        if step.kind == "part"
    ]
    sizes = Counter(group for _, group in parts)
    anchor, rigid = max(parts, key=lambda part: sizes[part[1]])
    for step, group in parts:
        moves = [axis[0][1:] for axis, a, b in zip(axes, group, rigid, strict=True) if a != b]
        if moves:
            message = (
                f"`{step.name}` is loose in the finished product{where}: "
                f"it can move on `{anchor.name}` in {', '.join(moves)}"
            )
            yield warning(product, "loose-part", message, step.position, _ADVICE)


def _held_groups(product: Product, forward: str, backward: str) -> list[int]:
    """For each step, a number that it shares with the parts that it cannot move on either way."""
    number = {step.name: index for index, step in enumerate(product.steps)}
    holders: list[list[int]] = [[] for _ in product.steps]
    for liaison in product.liaisons:
        a, b = number[liaison.a], number[liaison.b]
        free = product.compass.motions(liaison.free) if product.directions else liaison.free
        if not liaison.virtual and forward not in free:
            holders[a].append(b)
        if not liaison.virtual and backward not in free:
            holders[b].append(a)
    return component_numbers(holders)
