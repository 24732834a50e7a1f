"""Pieces that errors and warnings share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from asmdsl.diagnostics import Diagnostic, Position, Related, Severity
from asmdsl.product import After, Base, Product, Zone


def listed(names: Sequence[str], most: int = 8) -> str:
    """`a`, `b` and `c`; or the first few and how many more."""
    shown = [f"`{name}`" for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else shown[0]


def named(
    rule: After | Base | Zone, fallback: Position | None
) -> Iterator[tuple[str, Position | None]]:
    """Each name of a list, with the closest position that is known for it."""
    if len(rule.name_positions) == len(rule.names):
        return zip(rule.names, rule.name_positions, strict=True)
    return ((name, rule.position or fallback) for name in rule.names)


def warning(
    product: Product, code: str, message: str, at: Position | None, advice: str, *related: Related
) -> Diagnostic:
    known = tuple(place for place in related if place.position)
    return Diagnostic(code, message, at, product.source, advice, known, Severity.WARNING)
