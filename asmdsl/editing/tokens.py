"""The tokens of a line, read on past its syntax errors."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from asmdsl.language.literals import read_oblique
from asmdsl.language.suggestions import did_you_mean
from asmdsl.language.syntax import END_OF_LINE, State, Token, first_state, terminal
from asmdsl.language.vocabulary import DESCRIPTIONS, SYNONYMS

_NO_KEYWORDS = {*DESCRIPTIONS, END_OF_LINE, "OBLIQUE"}
_STRAY = re.compile(r'"[^"]*"?|[\w.+-]+|.', re.DOTALL)
_MOST_SLIPS = 50  # on one line


class Reading(NamedTuple):
    """A token of no text stands for one that is missing. `expected` may follow the last."""

    tokens: list[Token]
    expected: frozenset[str]


def keywords_among(terminals: Collection[str]) -> list[str]:
    return sorted(name.lower() for name in terminals if name not in _NO_KEYWORDS)


def is_keyword(kind: str) -> bool:
    return kind not in _NO_KEYWORDS and kind != "COMMENT"


def read_leniently(line: str, obliques: Collection[str]) -> Reading:
    states, tokens, offset, slips = [first_state()], list[Token](), 0, 0
    while slips < _MOST_SLIPS:
        offset = gap.end() if (gap := terminal("SPACE").match(line, offset)) else offset
        if offset == len(line):
            break
        if line[offset] == "#":
            tokens.append(Token("COMMENT", line[offset:], offset, len(line)))
            break
        state = states[-1]
        if not (token := _token(state, line, offset, obliques)):
            slips += 1
            state, token = _recovered(states, line, offset)
        if token.type:
            tokens.append(token)
            states.append(state.after(token.type))
        offset = token.end
    return Reading(tokens, states[-1].expected)


def _token(state: State, line: str, offset: int, obliques: Collection[str]) -> Token | None:
    if not ((match := state.scan(line, offset)) and (kind := match.lastgroup)):
        return None
    if kind == "OBLIQUE" and read_oblique(match[kind])[1] not in obliques:
        return None
    return Token(kind, match[kind], *match.span(kind))


def _recovered(states: list[State], line: str, offset: int) -> tuple[State, Token]:
    """Where to go on, and with which token. One without a type is skipped."""
    stray = _STRAY.match(line, offset)
    assert stray
    state, word = states[-1], stray[0].lower()
    for earlier in reversed(states[1:]):  # a clause was left unfinished
        if word in keywords_among(earlier.expected):
            return earlier, Token(word.upper(), stray[0], *stray.span())
    keywords = keywords_among(state.expected)
    meant = SYNONYMS[word] if SYNONYMS.get(word) in keywords else did_you_mean(word, keywords)
    if meant:
        return state, Token(meant.upper(), "", stray.end(), stray.end())
    for missing in ("_COMMA", "TO"):
        is_name = missing in state.expected and "NAME" in state.after(missing).expected
        if is_name and terminal("NAME").match(line, offset):
            return state, Token(missing, "", offset, offset)
    return state, Token("", stray[0], *stray.span())
