"""What each word of a line is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from asmdsl.editing.tokens import is_keyword
from asmdsl.language.literals import read_oblique, read_text
from asmdsl.language.syntax import Token

NAMED = ("step", "model", "limit", "side", "tool", "direction")

# By the keyword before it, what a name is of. Any other is a step's.
_DECLARES = {"PART": "step", "TASK": "step", "MODEL": "model", "LIMIT": "limit"}
_DECLARES |= {"SIDES": "side", "DIRECTION": "direction"}
_NAMES = {
    **_DECLARES,
    "FOR": "model",
    "USES": "limit",
    "SIDE": "side",
    "TOOL": "tool",
    "PRODUCT": "text",
}
_KINDS = {
    "TEXT": "text",
    "NUMBER": "number",
    "UNIT": "unit",
    "PERCENT": "unit",
    "COMMENT": "comment",
}
_KINDS |= {"AXIS": "axis", "MOTION": "axis"}


class Word(NamedTuple):
    """Columns count code points from 0. `value` is a name, or a keyword in lower case.

    `kind` is one of `NAMED`, or keyword, text, number, unit, axis, comment or sign. `under` is the
    keyword that it follows.
    """

    start: int
    end: int
    kind: str
    value: str
    under: str = ""
    is_declaration: bool = False


def name_kind(keyword: str) -> tuple[str, bool]:
    """What a name after this keyword is of, and whether it is declared there."""
    return _NAMES.get(keyword.upper(), "step"), keyword.upper() in _DECLARES


def words_of(tokens: Sequence[Token]) -> Iterator[Word]:
    keyword = ""
    for kind, text, start, end in tokens:
        if is_keyword(kind):
            keyword = kind.lower()
            yield Word(start, end, "keyword", keyword)
        elif kind == "NAME":
            own, is_declaration = name_kind(keyword)
            yield Word(start, end, own, read_text(text), keyword, is_declaration)
        elif kind == "OBLIQUE":
            sign, name = read_oblique(text)
            yield from [Word(start, start + 1, "axis", sign, keyword)] * bool(sign)
            yield Word(start + len(sign), end, "direction", name, keyword)
        else:
            yield Word(start, end, _KINDS.get(kind, "sign"), text, keyword)
