"""Names, text, numbers and directions: from their spelling in a spec, and back."""

from __future__ import annotations

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache

from asmdsl.diagnostics import UsageError
from asmdsl.language.lines import UNPRINTABLE
from asmdsl.language.syntax import terminal
from asmdsl.language.vocabulary import CLAUSE_OWNERS
from asmdsl.quantities import decimal_text, exact

OPENING_QUOTES = '"“”„'
_ESCAPES = {'"': '"', "\\": "\\", "n": "\n", "r": "\r", "t": "\t"}
_ESCAPED = {character: "\\" + letter for letter, character in _ESCAPES.items()}
_ESCAPE = re.compile(r'\\(?:(["\\nrt])|u\{([0-9a-fA-F]{1,6})\})')
_DASHES = str.maketrans(dict.fromkeys("−‐‑–—", "-"))
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_MOST_DECIMALS = 40


def read_text(spelling: str) -> str:
    """The value of a name or a label. An accent is the same, composed with its letter or not."""
    text = unicodedata.normalize("NFC", spelling)
    return _ESCAPE.sub(_unescape, text[1:-1]) if text[0] in OPENING_QUOTES else text


def _unescape(escape: re.Match[str]) -> str:
    if escape[1]:
        return _ESCAPES[escape[1]]
    code = int(escape[2], 16)
    return escape[0] if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF else chr(code)


def write_text(text: str) -> str:
    """Text in quotes, such that `read_text` gives it back."""

    def spell(escape_marks: bool) -> str:
        return "".join(
            _ESCAPED.get(c)
            or (f"\\u{{{ord(c):x}}}" if UNPRINTABLE.match(c) or (escape_marks and c > "~") else c)
            for c in text
        )

    body = spell(escape_marks=False)
    return f'"{body if unicodedata.is_normalized("NFC", body) else spell(escape_marks=True)}"'


def write_name(name: str) -> str:
    """A name, in quotes only if it needs them. `any` gets them so as not to read as the keyword."""
    is_word = terminal("NAME").fullmatch(name) and name[0] not in OPENING_QUOTES
    if is_word and name.lower() != "any" and unicodedata.is_normalized("NFC", name):
        return name
    return write_text(name)


def read_oblique(spelling: str) -> tuple[str, str]:
    """The sign, if there is one, and the name."""
    sign = spelling[0].translate(_DASHES)
    return (sign, read_text(spelling[1:])) if sign in "+-" else ("", read_text(spelling))


def write_oblique(sign: str, name: str) -> str:
    """In quotes where it would read as an axis or as the next clause."""
    is_taken = terminal("MOTION").match(name) or any(
        terminal(keyword.upper()).match(name) for keyword in CLAUSE_OWNERS if not sign
    )
    return sign + (write_text(name) if is_taken else write_name(name))


@lru_cache(maxsize=4096)
def plain_spelling(spelling: str) -> str:
    """A number, unit or direction in lower case, with an ASCII sign and a decimal point."""
    return spelling.translate(_DASHES).replace(",", ".").lower()


@lru_cache(maxsize=4096)
def read_number(spelling: str) -> Fraction:
    """Raises `ValueError` with a message and advice."""
    if _THOUSANDS.fullmatch(spelling):
        decimal, whole = spelling.replace(",", "."), spelling.replace(",", "")
        raise ValueError(f"`{spelling}` can be read in two ways", f"write {decimal} or {whole}")
    try:
        return exact(plain_spelling(spelling))
    except UsageError:
        raise ValueError("this number has too many digits", "round it") from None


def write_number(value: Fraction) -> str:
    text = decimal_text(value, _MOST_DECIMALS)
    if Fraction(text) != value:
        raise UsageError(f"a spec cannot hold {value} exactly; round it to a decimal")
    return text
