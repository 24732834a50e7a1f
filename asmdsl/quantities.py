"""Exact numbers and durations, in and out of text."""

from __future__ import annotations

import math
import re
from decimal import Decimal
from fractions import Fraction

from asmdsl.diagnostics import UsageError

Number = int | float | str | Decimal | Fraction

SECONDS_PER_UNIT = {"s": 1, "min": 60, "h": 3600, "d": 86400}
_DECIMAL = r"[+-]?(?:[0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})(?:e[+-]?[0-9]{1,2})?"
_DURATION = re.compile(rf"\s*({_DECIMAL})\s*(?:(s|min|h|d)(?:(?<=d)ays?)?)?\s*", re.IGNORECASE)


def exact(value: Number) -> Fraction:
    """The number as it was written: the float 0.1 is one tenth."""
    if isinstance(value, Fraction | int):
        return value if isinstance(value, Fraction) else Fraction(value)
    if not re.fullmatch(_DECIMAL, text := str(value).strip(), re.IGNORECASE):
        raise UsageError(f"{value!r} is not a number")
    return Fraction(text)


def seconds(value: Number) -> Fraction:
    """A duration: a number of seconds, or text such as `1.5 min`."""
    if not isinstance(value, str):
        return exact(value)
    if not (match := _DURATION.fullmatch(value)):
        raise UsageError(
            f"{value!r} is not a duration; write it as 14, 14.5 s, 0.5 min, 1 h or 2 d"
        )
    return Fraction(match[1]) * SECONDS_PER_UNIT[(match[2] or "s").lower()]


def root(square: Fraction) -> Fraction:
    """Exact where a fraction can be, and else to six decimals."""
    found = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    return found if found**2 == square else Fraction(round(math.sqrt(square) * 10**6), 10**6)


def has_unit(value: Number) -> bool:
    """Whether a duration was written with its unit."""
    return isinstance(value, str) and bool((match := _DURATION.fullmatch(value)) and match[2])


def decimal_text(value: Fraction | float, places: int = 6) -> str:
    """The number rounded to `places` decimals, without trailing zeros or an exponent."""
    scaled = round(Fraction(value) * 10**places)
    whole, decimals = divmod(abs(scaled), 10**places)
    return f"{'-' if scaled < 0 else ''}{whole}.{decimals:0{places}d}".rstrip("0").rstrip(".")
