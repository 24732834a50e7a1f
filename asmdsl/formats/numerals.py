"""Numbers as people and spreadsheets write them, with either decimal mark."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache

from asmdsl.formats.findings import CellError
from asmdsl.quantities import decimal_text

_GROUPING = {".": "[, ']", ",": "[. ']"}
_NUMBERS = {
    mark: re.compile(
        rf"([+-]?)(\d{{0,30}}|[1-9]\d{{0,2}}(?:{grouping}\d{{3}}){{1,9}})"
        rf"(?:[{mark}](\d{{0,40}}))?(e[+-]?\d{{1,2}})?",
        re.ASCII | re.IGNORECASE,
    )
    for mark, grouping in _GROUPING.items()
}
_SAME_SIGN = str.maketrans("−–’٫٬", "--'.,")


def plain(text: str) -> str:
    """The text with ordinary digits, signs and spaces in place of wide or foreign ones."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKC", text).translate(_SAME_SIGN)
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text)


@lru_cache(maxsize=4096)
def readings(text: str) -> Mapping[str, Fraction]:
    """What the text means under each decimal mark that can read it: `1,250` has two meanings."""
    found = {}
    for mark, pattern in _NUMBERS.items():
        if (match := pattern.fullmatch(text)) and (match[2] or match[3]):
            sign, whole, decimals, exponent = match.groups("")
            found[mark] = Fraction(f"{sign}{re.sub('[^0-9]', '', whole)}.{decimals}0{exponent}")
    return found


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark of the numbers that can be read in one way only, if they agree."""
    marks = {mark for text in texts if len(found := readings(text)) == 1 for mark in found}
    return marks.pop() if len(marks) == 1 else None


def number(text: str, mark: str | None) -> Fraction | None:
    """The value, with `mark` settling doubts. Raises `CellError` if it cannot."""
    found = readings(text)
    if mark and mark in found:
        return found[mark]
    values = sorted(set(found.values()))
    if len(values) > 1:
        cause = f"may mean {decimal_text(values[0])} or {decimal_text(values[1])}"
        raise CellError("ambiguous-number", cause, "pass --decimal point or --decimal comma")
    return values[0] if values else None


def exact_text(value: Fraction) -> str:
    """The number in full, or to six places if it never ends, in a form with one meaning."""
    text = decimal_text(value, 40 if 10**40 % value.denominator == 0 else 6)
    return text if len(set(readings(text).values())) < 2 else f"{text}0"
