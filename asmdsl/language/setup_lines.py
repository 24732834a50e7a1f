"""Gathering a spec's `setup` lines, of which there may be a million."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from fractions import Fraction

from asmdsl.diagnostics import Position
from asmdsl.language.literals import read_text
from asmdsl.language.syntax import Phrase, Token, span
from asmdsl.setups import Setups


class SetupLines:
    def __init__(self, duration: Callable[[list[Token]], Fraction]) -> None:
        self._duration, self._codes = duration, array("i")
        self._names: dict[str, int] = {}
        self._times: list[Fraction] = []
        self._spellings: dict[tuple[str, str], int] = {}
        self._places: dict[str | Fraction, Position] = {}
        self._lines: dict[int, int] = {}  # by pair

    def add(self, statement: Phrase, line: int) -> int | None:
        """The line that has the same pair, if an earlier one does."""
        tokens = statement.tokens
        a, b = self._name(tokens[1], line), self._name(tokens[3], line)
        time = back = self._time(tokens[4:], line)
        for clause in statement.clauses:
            back = self._time(clause.tokens[1:], line)
        if (first := self._lines.setdefault(a * 1_000_000_007 + b, line)) != line:
            return first
        self._codes.extend((a, b, time, back))
        return None

    def finish(self) -> Setups:
        return Setups(list(self._names), self._times, self._codes, self._places)

    def _name(self, token: Token, line: int) -> int:
        if (name := read_text(token.text)) not in self._names:
            self._names[name], self._places[name] = len(self._names), span(line, token)
        return self._names[name]

    def _time(self, tokens: list[Token], line: int) -> int:
        if (spelling := (tokens[0].text, tokens[-1].text)) not in self._spellings:
            self._spellings[spelling] = len(self._times)
            self._times.append(self._duration(tokens))
            self._places.setdefault(self._times[-1], span(line, tokens[0]))
        return self._spellings[spelling]
