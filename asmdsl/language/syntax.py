"""The grammar, and the statements that it finds in a line."""

from __future__ import annotations

import re
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from lark import Lark, Token, Transformer

from asmdsl.diagnostics import Position


class Phrase(NamedTuple):
    """A statement or a clause: its own tokens from the keyword on, then its clauses."""

    tokens: list[Token]
    clauses: list[Phrase]

    @property
    def keyword(self) -> str:
        return self.tokens[0].type.lower()

    def of_type(self, terminal: str) -> list[Token]:
        return [token for token in self.tokens if token.type == terminal]

    @property
    def last_token(self) -> Token:
        return (self.clauses[-1] if self.clauses else self).tokens[-1]


def span(line: int, first: Token, last: Token | None = None) -> Position:
    start = first.start_pos or 0
    return Position(line, start + 1, ((last or first).end_pos or 0) - start)


class _ToPhrases(Transformer[Token, Phrase]):
    def __default__(self, data: str, children: list[Token | Phrase], meta: object) -> object:
        if data.startswith("_"):  # lark splices these into their parent, and needs its own tree
            return super().__default__(data, children, meta)  # type: ignore[no-untyped-call]
        if data == "start":
            return children[0] if children else None
        tokens = [child for child in children if isinstance(child, Token)]
        return Phrase(tokens, children[len(tokens) :])  # type: ignore[arg-type]


@cache
def line_parser() -> Lark:
    grammar = files("asmdsl.grammar").joinpath("asm.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", maybe_placeholders=False, transformer=_ToPhrases())


def read_statement(line: str) -> Phrase | None:
    """None for a blank line or a comment. Raises lark's `UnexpectedInput`."""
    if line.lstrip()[:1] in ("", "#"):
        return None
    return line_parser().parse(line)  # type: ignore[return-value]


@cache
def terminal(name: str) -> re.Pattern[str]:
    """A terminal of the grammar, for code that has to agree with it."""
    return re.compile(line_parser().get_terminal(name).pattern.to_regexp())


def comment_of(line: str, statement: Phrase | None) -> str:
    """The line's comment with its `#`, or nothing."""
    start = line.find("#", statement.last_token.end_pos if statement else 0)
    return line[start:].rstrip() if start >= 0 else ""
