"""Lines of text, counted and measured as an editor shows them."""

from __future__ import annotations

import re
import unicodedata

# Controls, line separators, marks that reorder text, and what XML or UTF-8 cannot hold.
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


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


def spelled_out(text: str) -> str:
    """The text with each character that could break a line or steer a display as its escape."""
    return UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)
