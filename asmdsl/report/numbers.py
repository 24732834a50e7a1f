"""Numbers and counts, worded alike in every report."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from asmdsl.quantities import decimal_text


@lru_cache(maxsize=4096)  # exact rounding is slow, and a report repeats its numbers
def number(value: float | Fraction) -> str:
    """Three decimals at most, unless that would show a small number as 0."""
    return decimal_text(value, 3 if abs(float(value)) >= 0.1 else 6)


def duration(value: float | Fraction) -> str:
    return f"{number(value)} s"


def percent(share: float) -> str:
    """Only the whole is 100%."""
    return f"{decimal_text(min(share, 0.999) * 100 if share < 1 else share * 100, 1)}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def yes_or_no(answer: bool) -> str:
    return "yes" if answer else "no"
