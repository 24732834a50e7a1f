"""Sides as people write them in a cell."""

from __future__ import annotations

import re
from collections.abc import Sequence

from asmdsl.formats.plan_cells import label_cell
from asmdsl.formats.tables.grid import trimmed
from asmdsl.formats.tables.vocabulary import words

SIDE_HEADER = re.compile(
    r"((task|work|line|operation|preferred|mounting) )?(sides?|direction|l r( e)?|seite|cote"
    r"|lado|lato|taraf|сторона|방향|좌우|方位|左右)( (l r|l r e|left right))?"
)
_ALIKE = (
    re.compile(
        r"l|lhs?|left( hand| side)?|links|gauche|izquierd[ao]|sinistr[ao]|esquerd[ao]|좌|左"
    ),
    re.compile(r"r|rhs?|right( hand| side)?|rechts|droite|derech[ao]|destr[ao]|direit[ao]|우|右"),
)
_ANY = re.compile(r"e|either|any|both|all|beide|egal|ambos|양쪽|两侧")


def means_any(text: str, sides: Sequence[str]) -> bool:
    """Unless a side has that name, or that initial."""
    is_taken = any(words(text) in (words(side), words(side)[:1]) for side in sides)
    return (text == "*" and text not in sides) or bool(_ANY.fullmatch(words(text)) and not is_taken)


def side_named(text: str, sides: Sequence[str]) -> str | None:
    """The one side that has this name, this initial, or another word for it."""
    said = words(text)
    for found in (
        [side for side in sides if side == text],
        [side for side in sides if trimmed(label_cell(side) or "") == text],
        [side for side in sides if said and words(side) == said],
        [side for side in sides if len(said) == 1 and words(side).startswith(said)],
        [
            s
            for s in sides
            if any(one.fullmatch(said) and one.fullmatch(words(s)) for one in _ALIKE)
        ],
    ):
        if found:
            return found[0] if len(found) == 1 else None
    return None
