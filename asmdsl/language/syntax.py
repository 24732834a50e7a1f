"""The grammar, and the statement that it finds in a line.

Lark decides everything: which terminals may come next, and where clauses begin. A spec's lines
have few different forms, so its answers are remembered, which is several times quicker than
running its lexer and parser on each line.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache, lru_cache
from importlib.resources import files
from itertools import pairwise
from typing import NamedTuple

import lark
from lark.parsers.lalr_interactive_parser import InteractiveParser

from asmdsl.diagnostics import Position

END_OF_LINE = "$END"
_new = tuple.__new__  # a named tuple's own constructor takes twice as long


class Token(NamedTuple):
    type: str
    text: str
    start: int
    end: int


class Phrase(NamedTuple):
    """A statement or a clause: its own tokens from the keyword on, then its clauses."""

    keyword: str
    tokens: list[Token]
    clauses: tuple[Phrase, ...] = ()

    def of_type(self, terminal: str) -> list[Token]:
        return [token for token in self.tokens if token.type == terminal]

    @property
    def last_token(self) -> Token:
        return (self.clauses[-1] if self.clauses else self).tokens[-1]


class BrokenLine(Exception):
    """The grammar takes `tokens`, and then none of the `expected` terminals follows."""

    def __init__(self, tokens: list[Token], expected: frozenset[str]) -> None:
        self.tokens, self.expected = tokens, expected


def span(line: int, first: Token, last: Token | None = None) -> Position:
    return Position(line, first.start + 1, (last or first).end - first.start)


@cache
def grammar() -> lark.Lark:
    text = files("asmdsl.grammar").joinpath("asm.lark").read_text(encoding="utf-8")
    return lark.Lark(text, parser="lalr", keep_all_tokens=True)


@cache
def terminal(name: str) -> re.Pattern[str]:
    """A terminal of the grammar, for code that has to agree with it."""
    return re.compile(_pattern(name))


def _pattern(name: str) -> str:
    return grammar().get_terminal(name).pattern.to_regexp()


def read_statement(line: str, is_oblique: Callable[[str], bool] = bool) -> Phrase | None:
    """None for a blank line or a comment. Raises `BrokenLine`.

    `is_oblique` says whether a word is one of the spec's own directions.
    """
    state, offset = first_state(), 0
    tokens: list[Token] = []
    types: list[str] = []
    while match := state.scan(line, offset):
        kind = match.lastgroup
        if kind is None:
            return _phrase(tokens, _clause_starts(tuple(types))) if tokens else None
        start, offset = match.span(kind)
        if kind == "OBLIQUE" and not is_oblique(line[start:offset]):
            break
        tokens.append(_new(Token, (kind, line[start:offset], start, offset)))
        types.append(kind)
        state = state.following.get(kind) or state.learn(kind)
    raise BrokenLine(tokens, state.expected)


def comment_of(line: str, statement: Phrase | None) -> str:
    """The line's comment with its `#`, or nothing."""
    start = line.find("#", statement.last_token.end if statement else 0)
    return line[start:].rstrip() if start >= 0 else ""


class State:
    """A state of the parser, with a scanner for just the terminals that it takes."""

    def __init__(self, parser: InteractiveParser, known: dict[tuple[int, ...], State]) -> None:
        self._parser, self._known = parser, known
        self.expected = frozenset(parser.accepts())  # type: ignore[no-untyped-call]
        self.scan = _scanner(self.expected).match
        self.following: dict[str, State] = {}

    def after(self, kind: str) -> State:
        return self.following.get(kind) or self.learn(kind)

    def learn(self, kind: str) -> State:
        parser = self._parser.copy()  # type: ignore[no-untyped-call]
        parser.feed_token(lark.Token(kind, ""))
        stack = tuple(parser.parser_state.state_stack)
        if stack not in self._known:
            self._known[stack] = State(parser, self._known)
        return self.following.setdefault(kind, self._known[stack])


@cache
def first_state() -> State:
    return State(grammar().parse_interactive(""), {})


@cache
def _scanner(expected: frozenset[str]) -> re.Pattern[str]:
    """Matches a terminal as the group of its name, or the end of the line as no group."""
    names = sorted(
        expected - {END_OF_LINE}, key=lambda name: -grammar().get_terminal(name).priority
    )
    options = [f"(?P<{name}>{_pattern(name)})" for name in names]
    options += [_pattern("COMMENT"), "$"] if END_OF_LINE in expected else []
    return re.compile(f"(?>{_pattern('SPACE')}|)(?:{'|'.join(options)})")


@lru_cache(maxsize=1024)
def _clause_starts(types: tuple[str, ...]) -> tuple[int, ...]:
    """The index of each clause's first token, and then the number of tokens."""
    parser = grammar().parse_interactive("")
    for index, kind in enumerate(types):
        parser.feed_token(lark.Token(kind, "", start_pos=index))
    (statement,) = parser.feed_eof().children  # type: ignore[no-untyped-call]
    clauses = [child for child in statement.children if not isinstance(child, lark.Token)]
    return (*(clause.children[0].start_pos for clause in clauses), len(types))


def _phrase(tokens: list[Token], starts: tuple[int, ...]) -> Phrase:
    clauses = [_new(Phrase, (tokens[a].type.lower(), tokens[a:b], ())) for a, b in pairwise(starts)]
    return _new(Phrase, (tokens[0].type.lower(), tokens[: starts[0]], tuple(clauses)))
