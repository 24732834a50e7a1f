"""Why a line does not parse, in the user's terms."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

from asmdsl.diagnostics import Diagnostic, Position, Source
from asmdsl.directions import DIRECTIONS, MOTIONS
from asmdsl.language.literals import (
    OPENING_QUOTES,
    plain_spelling,
    read_oblique,
    write_name,
    write_oblique,
)
from asmdsl.language.suggestions import did_you_mean
from asmdsl.language.syntax import END_OF_LINE, BrokenLine, Token, terminal
from asmdsl.language.vocabulary import CLAUSE_OWNERS, DESCRIPTIONS, EXAMPLES, SYNONYMS, UNITS

_LONGEST = 40
_ENDING = "the end of the line"
_FOUND = re.compile(r"[^\s,#]+|,")
_OTHER_COMMENTS = ("//", "/*", ";")
_Explanation = tuple[str, str, str]  # code, message, help


@dataclass(frozen=True)
class _Failure:
    """Where the parser stopped: after `tokens`, at `found`, wanting one of `expected`."""

    tokens: list[Token]
    expected: frozenset[str]
    found: str
    rest: str
    is_attached: bool  # no space lies between the last token and what was found

    @property
    def previous(self) -> str:
        return self.tokens[-1].type if self.tokens else ""

    @property
    def keywords(self) -> list[str]:
        others = {*DESCRIPTIONS, END_OF_LINE, "ANY", "OBLIQUE"}
        return sorted(name.lower() for name in self.expected - others)

    @property
    def context(self) -> str:
        """The keyword of the clause or statement that was being read."""
        known = [token.type for token in self.tokens if token.type in EXAMPLES]
        return known[0] if known[-1] in ("STATIONS", "OPERATORS") else known[-1]

    @property
    def is_quote(self) -> bool:
        return self.found.startswith(tuple(OPENING_QUOTES))


def explain(
    broken: BrokenLine, line: str, number: int, source: Source, obliques: Collection[str]
) -> Diagnostic:
    """The one error of a line that the grammar refuses."""
    tokens = broken.tokens
    end = tokens[-1].end if tokens else 0
    start = gap.end() if (gap := terminal("SPACE").match(line, end)) else end
    word = terminal("TEXT").match(line, start) or _FOUND.match(line, start)
    found = word[0][:_LONGEST] if word else ""
    failure = _Failure(tokens, broken.expected, found, line[start : start + 1000], start == end)
    if failure.previous == "NUMBER" and re.match("[.,:/'’_ \xa0\u202f][0-9]", line[end : end + 2]):
        return _bad_number(line, tokens[-1], number, source)
    if failure.is_quote and not terminal("TEXT").match(line, start):
        advice = 'end the text with `"` on the same line; inside it, write `\\"` and `\\\\`'
        position = Position(number, start + 1)
        return Diagnostic("unclosed-quote", "this quote is never closed", position, source, advice)
    code, message, advice = (
        _bad_statement(failure)
        or _stray_sign(failure)
        or _bad_oblique(failure, obliques)
        or _bad_keyword(failure)
        or _bad_direction(failure)
        or _bad_unit(failure)
        or ("syntax", _expectation(failure), _name_advice(failure) or _other_advice(failure))
    )
    position = Position(number, (start if found else end) + 1, len(found) or 1)
    return Diagnostic(code, message, position, source, advice)


def _bad_number(line: str, first: Token, number: int, source: Source) -> Diagnostic:
    following = _FOUND.match(line, first.end + 1)
    typed = line[first.start : following.end() if following else first.end][:_LONGEST]
    advice = "write one plain decimal, as in 1200.5"
    if ":" in typed:
        advice = "write a minute and a half as `90 s` or `1.5 min`"
    position = Position(number, first.start + 1, len(typed))
    return Diagnostic("bad-number", f"`{typed}` is not a number", position, source, advice)


def _bad_statement(failure: _Failure) -> _Explanation | None:
    if failure.tokens:
        return None
    found, word = failure.found, failure.found.lower()
    if found.startswith(("<<<<<<<", "=======", ">>>>>>>", "|||||||")):
        return "syntax", "this is the marker of a merge conflict", "finish the merge"
    if found.startswith((*_OTHER_COMMENTS, "--", "%")):
        advice = "a comment starts with `#`"
    elif word in CLAUSE_OWNERS:
        advice = f"`{word}` is a clause: put it on the line of {CLAUSE_OWNERS[word]}"
        advice += "; the size of the line is `stations`" if word == "station" else ""
        advice += f"; for the whole line, write `{word}s`" if word in ("side", "tool") else ""
    else:
        keywords = [f"`{keyword}`" for keyword in failure.keywords]
        advice = _respelling(failure) or f"a line starts with {_either(keywords)}"
    return "unknown-keyword", f"`{found}` does not start a statement", advice


def _stray_sign(failure: _Failure) -> _Explanation | None:
    """As in `time=5` or `cycle: 60`."""
    sign = failure.found[:1]
    if sign in ("=", ":") and failure.previous in EXAMPLES and failure.tokens[0].type != "EXPECT":
        return "syntax", _expectation(failure), f"leave out the `{sign}`"
    return None


def _bad_keyword(failure: _Failure) -> _Explanation | None:
    word, statement = failure.found.lower(), failure.tokens[0].type.lower()
    if not word[:1].isalpha() or (word in UNITS and "UNIT" in failure.expected):
        return None
    if END_OF_LINE in failure.expected and word in CLAUSE_OWNERS:
        advice = f"it belongs on {CLAUSE_OWNERS[word]}"
        return "unknown-keyword", f"`{statement}` has no `{word}` clause", advice
    if respelling := _respelling(failure):
        return "unknown-keyword", f"unknown keyword `{failure.found}`", respelling
    return None


def _respelling(failure: _Failure) -> str | None:
    word, keywords = failure.found.lower(), failure.keywords
    for keyword in reversed(keywords):
        rest = failure.found[len(keyword) :] if word.startswith(keyword) else ""
        if rest and (not rest[0].isalpha() or (len(rest) > 2 and len(keyword) > 3)):
            return f"did you mean `{keyword} {rest}`?"
    meant = SYNONYMS[word] if SYNONYMS.get(word) in keywords else did_you_mean(word, keywords)
    return f"did you mean `{meant}`?" if meant else None


def _bad_oblique(failure: _Failure, obliques: Collection[str]) -> _Explanation | None:
    if not (failure.expected & {"AXIS", "MOTION"} and terminal("OBLIQUE").fullmatch(failure.found)):
        return None
    sign, name = read_oblique(failure.found)
    if name in obliques:
        message = f"`robot` takes no oblique direction, such as `{name}`"
        return "unknown-direction", message, "it gets a pose of its own; list only x, y and z"
    if meant := did_you_mean(name, obliques):
        advice = f"did you mean `{write_oblique(sign, meant)}`?"
        return "unknown-direction", f"no direction is named `{name}`", advice
    if sign and len(name) > 3 and name.lower() not in SYNONYMS:
        advice = f"add a line such as `direction {write_name(name)} 0 0.6 -0.8`, or use x, y or z"
        return "unknown-direction", f"no direction is named `{name}`", advice
    return None


def _bad_direction(failure: _Failure) -> _Explanation | None:
    typed = plain_spelling(failure.found)
    if not failure.expected & {"AXIS", "MOTION"} or failure.found in ("", ","):
        return None
    if typed in CLAUSE_OWNERS or typed.startswith(_OTHER_COMMENTS) or failure.is_quote:
        return None
    kind, known = ("motion", MOTIONS) if "MOTION" in failure.expected else ("direction", DIRECTIONS)
    advice = f"the {kind}s are {' '.join(known)}; an axis without a sign means both"
    sign_first = typed[-1] + typed[:-1]
    if terminal("MOTION").fullmatch(typed):
        advice = f"only `free` takes rotations; {advice}"
    elif typed in ("+", "-"):
        advice = "write the sign and the axis without a space, as in `-z`"
    elif re.fullmatch("[xyz]{2,3}", typed):
        advice = f"did you mean `{' '.join(dict.fromkeys(typed))}`?"
    elif meant := did_you_mean(
        sign_first if sign_first in known else SYNONYMS.get(typed, typed), known
    ):
        advice = f"did you mean `{meant}`?"
    return "unknown-direction", f"`{failure.found}` is not a {kind}", advice


def _bad_unit(failure: _Failure) -> _Explanation | None:
    if "UNIT" not in failure.expected or not failure.found[:1].isalpha():
        return None
    meant = UNITS.get(failure.found.lower().rstrip("."))
    following = failure.rest.partition("#")[0].lower().split()[1:2]
    if not meant and failure.keywords and following and following[0] not in failure.keywords:
        return None  # it has a value, as a clause does
    advice = f"did you mean `{meant}`?" if meant else "the units are `s`, `min` and `h`"
    return "unknown-unit", f"unknown unit `{failure.found}`", advice


def _expectation(failure: _Failure) -> str:
    wanted = [text for name, text in DESCRIPTIONS.items() if name in failure.expected]
    wanted += [f"`{keyword}`" for keyword in failure.keywords]
    wanted += [_ENDING] if END_OF_LINE in failure.expected else []
    found = f"`{failure.found}`" if failure.found else _ENDING
    return f"expected {_either(wanted)}, found {found}"


def _name_advice(failure: _Failure) -> str | None:
    found, statement = failure.found, failure.tokens[0].type
    if found in ("", ",") or found.startswith((*_OTHER_COMMENTS, "'", "‘", "«")):
        return None
    if statement == "SETUP" and found.lower() == "back":
        return "give the time within a unit first; 0 is allowed"
    if "NAME" in failure.expected or (failure.previous == "NAME" and failure.is_attached):
        return "put quotes around a name that has spaces or punctuation"
    if failure.previous != "NAME" or not terminal("NAME").match(failure.rest):
        return None
    if "_COMMA" in failure.expected:
        if statement == "LIAISON" and failure.tokens[-1].text.lower() == "any":
            return "a liaison has no `after any`; put that rule on a step"
        return "put commas between names, and quotes around a name that has spaces"
    if "TEXT" in failure.expected and terminal("NUMBER").fullmatch(found):
        return f"did you mean `time {found}`? A name that has spaces needs quotes"
    if statement != "LIAISON" and "TEXT" in failure.expected:
        return "put quotes around a label, and around a name that has spaces"
    return f"put quotes around a name that has spaces; write it as in `{EXAMPLES[statement]}`"


def _other_advice(failure: _Failure) -> str:
    found = failure.found
    if found.startswith(_OTHER_COMMENTS):
        return "a comment starts with `#`, and a statement ends with its line"
    if found.startswith(("'", "‘", "«")):
        return "put text in double quotes"
    if found == "," and failure.previous == "NAME" and failure.context in ("TOOL", "SETUP"):
        return (
            f"`{failure.context.lower()}` takes one name here, as in `{EXAMPLES[failure.context]}`"
        )
    if found == "," and failure.keywords:
        return "leave out the comma"
    if failure.previous == "_COMMA":
        return "go on with the list, or leave out its last comma"
    if failure.is_quote and failure.tokens[0].type in ("PART", "TASK"):
        return "a step has one label, right after its name"
    return f"write it as in `{EXAMPLES[failure.context]}`"


def _either(options: list[str]) -> str:
    *others, last = options
    return f"{', '.join(others)} or {last}" if others else last
