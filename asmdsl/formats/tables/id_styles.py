"""What a task's id looks like, as opposed to a heading or the word for a total."""

from __future__ import annotations

import re

from asmdsl.formats.tables.options import Role
from asmdsl.formats.tables.reading import Reading


def naming_column(reading: Reading) -> int:
    return reading.one(Role.ID) or reading.one(Role.DESCRIPTION)


def id_style(text: str) -> str:
    """What ids of one style share: `7` and `12`, `T1` and `T12`, or any words."""
    if has_digit(text):
        return "9" if len(re.findall(r"[^\W\d]", text)) < 4 else "w9"
    return "a" if len(text) < 3 and text.isascii() else "w"


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
