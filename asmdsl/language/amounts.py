"""Numbers that are out of range."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from asmdsl.diagnostics import Position
from asmdsl.language import spec_sizes
from asmdsl.quantities import decimal_text

Problem = tuple[str, str, Position | None, str]  # code, message, position, help


def amount(what: str, value: Fraction, at: Position | None, zero: bool) -> Iterator[Problem]:
    if value.numerator < 0 or (value.numerator == 0 and not zero):
        advice = "it must be 0 or more" if zero else "it must be more than 0"
        yield "out-of-range", f"{what} is {'negative' if value else '0'}", at, advice
    elif value.numerator > spec_sizes.MAX_NUMBER * value.denominator:
        yield "out-of-range", f"{what} is too large", at, f"the limit is {spec_sizes.MAX_NUMBER:,}"


def share(what: str, value: Fraction, at: Position | None, zero: bool) -> Iterator[Problem]:
    if not 0 <= value <= 1 or (value == 0 and not zero):
        advice = f"it must be {'at least' if zero else 'more than'} 0% and at most 100%"
        yield "out-of-range", f"{what} is {decimal_text(value * 100)}%", at, advice


def count(what: str, value: object, most: int, at: Position | None) -> Iterator[Problem]:
    if not isinstance(value, int) or not 1 <= value <= most:
        advice = f"it must be a whole number from 1 to {most:,}"
        yield "out-of-range", f"{what} cannot be {value}", at, advice
