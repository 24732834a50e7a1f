"""The text of a spec, and where its names stand."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from asmdsl.diagnostics import UsageError
from asmdsl.editing.tokens import read_leniently
from asmdsl.editing.words import NAMED, Word, words_of
from asmdsl.language.lines import split_lines
from asmdsl.language.literals import read_text, write_name, write_oblique, write_text
from asmdsl.language.parser import obliques_in
from asmdsl.language.syntax import terminal


class Place(NamedTuple):
    line: int  # from 0
    word: Word


class Edit(NamedTuple):
    """Within one line."""

    line: int
    start: int
    end: int
    text: str


class SpecText:
    """It takes over from an `earlier` version what is known of the lines that are the same."""

    def __init__(self, text: str, earlier: SpecText | None = None) -> None:
        self.text, self.lines, self.obliques = text, split_lines(text), obliques_in(text)
        known = earlier._words if earlier and earlier.obliques == self.obliques else {}
        self._words: dict[str, tuple[Word, ...]] = {k: known[k] for k in self.lines if k in known}

    def words(self, number: int) -> tuple[Word, ...]:
        """A word may be empty, where it is missing or misspelt."""
        if (line := self.lines[number]) not in self._words:
            self._words[line] = tuple(words_of(read_leniently(line, self.obliques).tokens))
        return self._words[line]

    def statement(self, number: int) -> str:
        """The keyword that a line starts with, if any."""
        return next((w.value for w in self.words(number)[:1] if w.kind == "keyword"), "")

    def places(self) -> Iterator[Place]:
        for number in range(len(self.lines)):
            yield from (Place(number, word) for word in self.words(number) if word.start < word.end)

    def word_at(self, number: int, column: int) -> Word | None:
        """A name goes before the comma or sign that touches it."""
        near = [w for w in self.words(number) if w.start <= column <= w.end and w.start < w.end]
        return min(
            near, key=lambda word: (word.kind not in NAMED, column == word.end), default=None
        )

    @cached_property
    def mentions(self) -> dict[tuple[str, str], list[Place]]:
        """By kind and name."""
        found: dict[tuple[str, str], list[Place]] = {}
        for place in self.places():
            if place.word.kind in NAMED:
                found.setdefault((place.word.kind, place.word.value), []).append(place)
        return found

    def definition(self, kind: str, name: str) -> Place | None:
        """A tool is defined by its first use."""
        places = self.mentions.get((kind, name), ())
        return next((p for p in places if p.word.is_declaration or kind == "tool"), None)

    def names(self, number: int, *keywords: str) -> list[str]:
        """Those on a line that follow these keywords."""
        return [w.value for w in self.words(number) if w.kind in NAMED and w.under in keywords]

    def renamed(self, word: Word, typed: str) -> list[Edit]:
        """Raises `UsageError` if the new name is empty, or is taken."""
        typed = typed.strip()
        name = read_text(typed if terminal("TEXT").fullmatch(typed) else write_text(typed))
        if not name.strip():
            raise UsageError("the new name is empty")
        is_axis = word.kind == "direction" and terminal("MOTION").fullmatch(name)
        if is_axis or (name != word.value and self.definition(word.kind, name)):
            raise UsageError(f"there is a {word.kind} `{name}` already")
        return [
            Edit(line, own.start, own.end, spelled(own.kind, name, own.is_declaration))
            for line, own in self.mentions[word.kind, word.value]
        ]


def spelled(kind: str, name: str, is_declaration: bool = False) -> str:
    return (
        write_oblique("", name) if kind == "direction" and not is_declaration else write_name(name)
    )
