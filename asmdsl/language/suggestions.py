"""What a misspelt word was meant to be."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

_LONGEST_WORD = 100  # comparing two words takes quadratic time


def did_you_mean(word: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `word` is most likely a slip for, if any is close."""
    if len(word) > _LONGEST_WORD:
        return None
    typed = _plain(word)
    spellings = {_plain(candidate): candidate for candidate in candidates}
    if typed in spellings or typed.isdigit():  # 14 is no slip for 1 or 41
        return spellings.get(typed)
    letters = sorted(typed)
    swapped = [text for text in spellings if len(text) == len(typed) and sorted(text) == letters]
    close = get_close_matches(typed, swapped, 1, 0.5)
    close = close or get_close_matches(typed, spellings, 1, 0.66)
    return spellings[close[0]] if close else None


def _plain(word: str) -> str:
    """Without the differences that a reader overlooks: case, width, padding, leading zeros."""
    return unicodedata.normalize("NFKC", word).casefold().strip().lstrip("0") or "0"
