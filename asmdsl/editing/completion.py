"""What may be typed at a place: the grammar says which kinds, and the spec which names."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from asmdsl.directions import DIRECTIONS, MOTIONS
from asmdsl.editing.meanings import MEANINGS
from asmdsl.editing.spec_text import SpecText, spelled
from asmdsl.editing.tokens import keywords_among, read_leniently
from asmdsl.editing.words import Word, name_kind, words_of
from asmdsl.language.literals import write_oblique

_PIECES = re.compile(r'[-+]?"(?:[^"\\]|\\.)*"?|#.*|[^\s,"#]+')
_OF_PARTS = ("liaison", "to", "base", "feeder", "in")


class Choice(NamedTuple):
    text: str
    kind: str  # as of a `Word`
    detail: str = ""


def completions(spec: SpecText, number: int, column: int) -> tuple[int, list[Choice]]:
    """The column at which the word being typed starts, and what may stand there."""
    typed = spec.lines[number][:column]
    last = next((piece for piece in _PIECES.finditer(typed) if piece.end() == column), None)
    start = last.start() if last else column
    if last and last[0].startswith("#"):
        return start, []
    tokens, expected = read_leniently(typed[:start], spec.obliques)
    before = list(words_of(tokens))
    choices = list(_names(spec, number, before)) if "NAME" in expected else []
    if expected & {"AXIS", "MOTION"}:
        motions = MOTIONS if "MOTION" in expected else DIRECTIONS
        choices += (Choice(text, "axis") for text in (*motions, *(m[1:] for m in motions[::2])))
    for name in sorted(spec.obliques) if "OBLIQUE" in expected else ():
        choices += (Choice(write_oblique(sign, name), "direction") for sign in ("+", "-", ""))
    if "UNIT" in expected:
        choices += (Choice(unit, "unit") for unit in ("s", "min", "h"))
    choices += (Choice(word, "keyword", MEANINGS[word]) for word in keywords_among(expected))
    return start, choices


def _names(spec: SpecText, number: int, before: list[Word]) -> Iterator[Choice]:
    keyword = next(word.value for word in reversed(before) if word.kind == "keyword")
    kind, is_declaration = name_kind(keyword)
    if is_declaration:
        return
    listed = {w.value for w in before if w.kind == kind and (w.under == keyword or kind == "step")}
    listed = set() if before[0].value == "setup" else listed  # a step may follow itself
    peer = next((word.value for word in before if word.kind == "step"), None)
    for own, name in spec.mentions:
        place = spec.definition(own, name) if own == kind and name not in listed else None
        if place is None or (
            kind == "tool" and [number] == [p.line for p in spec.mentions[own, name]]
        ):
            continue
        if (
            keyword in _OF_PARTS
            and before[0].value != "setup"
            and spec.statement(place.line) != "part"
        ):
            continue
        if (
            kind == "step"
            and peer is not None
            and keyword != "in"
            and _level(spec, name) != _level(spec, peer)
        ):
            continue
        label = next(
            (w.value for w in spec.words(place.line) if w.kind == "text" and kind != "tool"), ""
        )
        yield Choice(spelled(kind, name), kind, label)


def _level(spec: SpecText, step: str) -> list[str]:
    place = spec.definition("step", step)
    return spec.names(place.line, "in") if place else []
