"""Lines of text, counted and measured as an editor shows them."""

from __future__ import annotations

import unicodedata


def split_lines(text: str) -> list[str]:
    """Unlike `str.splitlines`, a form feed or a Unicode separator does not end a line."""
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def display_width(text: str) -> int:
    """The columns that text takes on a terminal."""
    return len(text) if text.isascii() else sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf") or "\u1160" <= character <= "\u11ff":
        return 0  # the range holds the vowels and finals of decomposed Hangul
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def is_unprintable(character: str) -> bool:
    """Whether it could break a line, steer a terminal or reorder the text around it."""
    return (
        unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")
        or "\u202a" <= character <= "\u202e"
        or "\u2066" <= character <= "\u2069"
    )
