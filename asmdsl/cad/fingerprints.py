"""What `convert` wrote, in short, so that an update can tell it from what people changed."""

from __future__ import annotations

import base64
import hashlib
import re
import textwrap
from collections.abc import Mapping

from asmdsl.cad.marks import GENERATED, mark, marked
from asmdsl.directions import reversed_names
from asmdsl.product import Liaison, Product

Key = tuple[str | None, ...]
"""A keyword, and the names that the fact is about."""

HEADING = "# By these lines, `convert --update` tells your edits from what it wrote."
_KEY_LENGTH, _VALUE_LENGTH = 6, 3


def facts_of(product: Product) -> dict[Key, object]:
    """What geometry decides."""
    facts: dict[Key, object] = {("direction", d.name): d.vector for d in product.directions}
    within, every_way = (
        {step.name: step.within for step in product.steps},
        len(product.compass.names),
    )

    def limited(directions: frozenset[str]) -> list[str] | None:
        return sorted(directions) if len(directions) < every_way else None

    for step in (step for step in product.steps if step.kind == "part"):
        own = {
            "part": True,
            "in": step.within,
            "fixture": step.fixture,
            "insert": limited(step.insert),
        }
        facts |= {(keyword, step.name): value for keyword, value in own.items() if value}
    for each in product.liaisons:
        along, free = (
            ways if each.a < each.b else reversed_names(ways) for ways in (each.along, each.free)
        )
        facts[key_of(each)] = each.virtual, limited(along), sorted(free)
    return facts | {("base", within[base.names[0]]): sorted(base.names) for base in product.bases}


def key_of(liaison: Liaison) -> Key:
    return ("liaison", *sorted((liaison.a, liaison.b)))


class Fingerprints:
    def __init__(self, text: str = "") -> None:
        words = " ".join(marked(GENERATED, text)).split()
        self._digest = words[0] if words else None
        self._values = {word[:_KEY_LENGTH]: word[_KEY_LENGTH:] for word in words[1:]}
        self.is_unedited = self._digest == _short(_words(without_fingerprints(text)), _KEY_LENGTH)

    def knows(self, key: Key) -> bool:
        return not self.has(key, None)

    def has(self, key: Key, value: object) -> bool:
        """Whether this was written; for None, whether nothing was."""
        written = self._values.get(_short(key, _KEY_LENGTH))
        return written == (None if value is None else _short(value, _VALUE_LENGTH))


def with_fingerprints(text: str, facts: Mapping[Key, object], is_unedited: bool) -> str:
    words = sorted(_short(k, _KEY_LENGTH) + _short(v, _VALUE_LENGTH) for k, v in facts.items())
    digest = _short(_words(text), _KEY_LENGTH) if is_unedited else "edited"
    lines = textwrap.wrap(" ".join([digest, *words]), 86)
    return "\n".join([text, HEADING, *(mark(GENERATED, line) for line in lines), ""])


def without_fingerprints(text: str) -> str:
    return re.sub(rf"(?m)^(?:{re.escape(HEADING)}|#\| {GENERATED}: [a-z2-7 ]*)$\n?", "", text)


def _words(text: str) -> str:
    return " ".join(text.split())


def _short(value: object, length: int) -> str:
    digest = hashlib.sha256(ascii(value).encode()).digest()
    return base64.b32encode(digest).decode().lower()[:length]
