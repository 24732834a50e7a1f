"""Why a line does not parse, in the user's terms."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass

from lark import Token, UnexpectedInput

from asmdsl.diagnostics import Diagnostic, Position, Source
from asmdsl.directions import DIRECTIONS, MOTIONS
from asmdsl.language.literals import OPENING_QUOTES, plain_spelling
from asmdsl.language.suggestions import did_you_mean
from asmdsl.language.syntax import line_parser, span, terminal

_END = "$END"
_DESCRIPTIONS = {
    "NAME": "a name",
    "TEXT": "a label in quotes",
    "NUMBER": "a number",
    "UNIT": "a unit",
    "DIRECTION": "a direction",
    "MOTION": "a motion",
    "_COMMA": "a comma",
    "RANGE": "`..`",
    "AT_MOST": "`<=`",
    "AT_LEAST": "`>=`",
    "PERCENT": "`%`",
    _END: "the end of the line",
}
_EXAMPLES = {
    "PRODUCT": 'product "Desk lamp"',
    "CYCLE": "cycle 14 s",
    "STATIONS": "stations 5",
    "DEMAND": "demand 360 per 7 h",
    "UPTIME": "uptime 90%",
    "ROBOT": "robot -z x",
    "WEIGHTS": "weights cost 10 idle 5",
    "PART": 'part base "Cast base" time 4.8',
    "TASK": 'task test "Light test" time 5',
    "TIME": "time 4.8 s",
    "INSERT": "insert -z",
    "STATION": "station 2..4",
    "AFTER": "after base, socket",
    "LIAISON": "liaison socket to base",
    "ALONG": "along -z",
    "FREE": "free +z rz",
    "TOGETHER": "together glue, cover",
    "APART": "apart weld, paint",
    "EXPECT": "expect stations <= 5",
    "EFFICIENCY": "expect efficiency >= 85%",
    "STABLE": "expect stable",
}
_CLAUSE_OWNERS = {
    **dict.fromkeys(("time", "insert", "station"), "a `part` or `task`"),
    **dict.fromkeys(("virtual", "along", "free"), "a `liaison`"),
    "after": "a `part`, `task` or `liaison`",
}
_UNIT_WORDS = {
    "s": ("sec", "secs", "second", "seconds"),
    "min": ("m", "mn", "mins", "minute", "minutes"),
    "h": ("hr", "hrs", "hour", "hours"),
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words}
_FOUND = re.compile(r"[^\s,#]{1,40}|,")


@dataclass(frozen=True)
class _Failure:
    """Where the parser stopped: after `tokens`, at `found`, wanting one of `expected`."""

    tokens: list[Token]
    expected: set[str]
    found: str
    rest: str
    is_attached: bool  # no space lies between the last token and what was found

    @property
    def previous(self) -> str:
        return self.tokens[-1].type if self.tokens else ""

    @property
    def keywords(self) -> list[str]:
        return sorted(name.lower() for name in self.expected - {*_DESCRIPTIONS, "ANY"})

    @property
    def context(self) -> str:
        """The keyword of the clause or statement that was being read."""
        is_expectation = self.tokens[0].type == "EXPECT"
        known = [token.type for token in self.tokens if token.type in _EXAMPLES]
        return "EXPECT" if is_expectation and known[-1] == "STATIONS" else known[-1]


Explanation = tuple[str, str, str]  # code, message, help


def explain(line: str, number: int, source: Source) -> Diagnostic:
    """The error of a line that the parser refuses."""
    tokens, expected = _accepted_part(line)
    end = (tokens[-1].end_pos or 0) if tokens else 0
    start = gap.end() if (gap := terminal("SPACE").match(line, end)) else end
    if line[start : start + 1] in OPENING_QUOTES and (text := terminal("TEXT").match(line, start)):
        found = text[0][:40]
    else:
        found = word[0] if (word := _FOUND.match(line, start)) else ""
    failure = _Failure(tokens, expected, found, line[start:], bool(tokens) and start == end)
    position = Position(number, (start if found else end) + 1, len(found) or 1)
    if (
        failure.previous == "NUMBER"
        and failure.is_attached
        and re.match("[.,:/'’_][0-9]", failure.rest)
    ):
        digits = re.split(r"[\s#]", failure.rest[:40])[0]
        position = span(number, tokens[-1])
        position = Position(number, position.column, position.length + len(digits))
        advice = "write a plain decimal, as in 1200.5; a minute and a half is `90 s` or `1.5 min`"
        message = f"`{tokens[-1][:40]}{digits}` is not a number"
        return Diagnostic("bad-number", message, position, source, advice)
    code, message, advice = (
        _bad_quote(failure)
        or _bad_statement(failure)
        or _bad_clause(failure)
        or _bad_direction(failure)
        or _bad_unit(failure)
        or ("syntax", _expectation(failure), _advice(failure))
    )
    return Diagnostic(code, message, position, source, advice)


def _accepted_part(line: str) -> tuple[list[Token], set[str]]:
    """The tokens before the error, and the terminals that could follow them."""
    parser, tokens = line_parser().parse_interactive(line), []
    with suppress(UnexpectedInput):
        for token in parser.lexer_thread.lex(parser.parser_state):  # type: ignore[no-untyped-call]
            parser.feed_token(token)
            tokens.append(token)
    # A refused token may have closed the clause before it, so start again without it.
    replay = line_parser().parse_interactive("")
    for token in tokens:
        replay.feed_token(token)
    return tokens, replay.accepts()  # type: ignore[no-untyped-call]


def _bad_quote(failure: _Failure) -> Explanation | None:
    if (
        failure.found
        and failure.found[0] in OPENING_QUOTES
        and not terminal("TEXT").match(failure.rest)
    ):
        advice = 'end the text with `"` on the same line; inside it, write `\\"` and `\\\\`'
        return "unclosed-quote", "this quote is never closed", advice
    return None


def _bad_statement(failure: _Failure) -> Explanation | None:
    if failure.tokens:
        return None
    found = failure.found
    if found.startswith(("<<<<<<<", "=======", ">>>>>>>", "|||||||")):
        return "syntax", "this is the marker of a merge conflict", "finish the merge"
    if found.startswith(("//", "/*", ";", "--", "%")):
        advice = "a comment starts with `#`"
    elif found.lower() in _CLAUSE_OWNERS and not re.fullmatch(
        r"(?i)station\s+\d+\s*", failure.rest
    ):
        owner = _CLAUSE_OWNERS[found.lower()]
        advice = f"`{found.lower()}` is a clause: put it on the line of {owner}"
    else:
        advice = _respelling(failure) or f"a line starts with {_either(failure.keywords, '`')}"
    return "unknown-keyword", f"`{found}` does not start a statement", advice


def _bad_clause(failure: _Failure) -> Explanation | None:
    found, statement = failure.found, failure.tokens[0].type.lower()
    if not failure.keywords or not found[:1].isalpha():
        return None
    if _END in failure.expected and found.lower() in _CLAUSE_OWNERS:
        advice = f"it belongs on {_CLAUSE_OWNERS[found.lower()]}"
        return "unknown-keyword", f"a `{statement}` has no `{found.lower()}` clause", advice
    is_unit = "UNIT" in failure.expected and found.lower() in _UNITS
    if not is_unit and (advice := _respelling(failure)):
        return "unknown-keyword", f"unknown keyword `{found}`", advice
    return None


def _respelling(failure: _Failure) -> str | None:
    for keyword in reversed(failure.keywords):
        rest = failure.found[len(keyword) :]
        if failure.found.lower().startswith(keyword) and rest:
            if rest[0] in ":=":
                return f"leave out the `{rest[0]}`"
            if not rest[0].isalpha() or (len(rest) > 2 and len(keyword) > 3):
                return f"did you mean `{keyword} {rest}`?"
    meant = did_you_mean(failure.found, failure.keywords)
    return f"did you mean `{meant}`?" if meant else None


def _bad_direction(failure: _Failure) -> Explanation | None:
    if not failure.expected & {"DIRECTION", "MOTION"} or failure.found in ("", ","):
        return None
    if failure.found.lower() in _CLAUSE_OWNERS:
        return None
    kind, known = ("motion", MOTIONS) if "MOTION" in failure.expected else ("direction", DIRECTIONS)
    typed = plain_spelling(failure.found)
    advice = f"the {kind}s are {' '.join(known)}; an axis without a sign means both"
    if terminal("MOTION").fullmatch(typed):
        advice = f"only `free` takes rotations; {advice}"
    elif typed in ("+", "-"):
        advice = "write the sign and the axis without a space, as in `-z`"
    elif meant := {"down": "-z", "up": "+z"}.get(typed) or did_you_mean(typed, known):
        advice = f"did you mean `{meant}`?"
    elif re.fullmatch("[xyz]{2,3}", typed):
        advice = f"did you mean `{' '.join(dict.fromkeys(typed))}`?"
    elif typed[-1] in "+-" and typed[-1] + typed[:-1] in known:
        advice = f"did you mean `{typed[-1]}{typed[:-1]}`?"
    return "unknown-direction", f"`{failure.found}` is not a {kind}", advice


def _bad_unit(failure: _Failure) -> Explanation | None:
    if "UNIT" not in failure.expected or not failure.found[:1].isalpha():
        return None
    meant = _UNITS.get(failure.found.lower().rstrip("."))
    if not meant and failure.keywords and re.match(r"\S+\s+[^\s#]", failure.rest):
        following = failure.rest.split(maxsplit=2)[1].lower()
        if following not in failure.keywords:  # it has a value, as a clause does
            return None
    advice = f"did you mean `{meant}`?" if meant else "the units are `s`, `min` and `h`"
    return "unknown-unit", f"unknown unit `{failure.found}`", advice


def _expectation(failure: _Failure) -> str:
    others = [text for name, text in _DESCRIPTIONS.items() if name in failure.expected - {_END}]
    wanted = others + [f"`{keyword}`" for keyword in failure.keywords]
    wanted += [_DESCRIPTIONS[_END]] * (_END in failure.expected)
    found = f"`{failure.found}`" if failure.found else _DESCRIPTIONS[_END]
    return f"expected {_either(wanted)}, found {found}"


def _advice(failure: _Failure) -> str:
    found, expected = failure.found, failure.expected
    is_name = bool(terminal("NAME").match(failure.rest))
    if found.startswith(("//", "/*", ";")):
        return "a comment starts with `#`, and a statement ends with its line"
    if found.startswith(("'", "‘", "«")):
        return "put text in double quotes"
    if found[:1] in ("=", ":") and "NUMBER" in expected:
        return f"leave out the `{found[0]}`"
    if found == "," and "NAME" not in expected and failure.keywords:
        return "leave out the comma"
    if failure.previous == "NAME" and failure.tokens[-1].lower() == "any" and is_name:
        if failure.tokens[0].type == "LIAISON" and failure.context == "AFTER":
            return "a liaison has no `after any`; put that rule on a step"
    if failure.previous == "NAME" and is_name and "_COMMA" in expected:
        return "put commas between names, and quotes around a name that has spaces"
    if found and found[0] in OPENING_QUOTES and failure.tokens[0].type in ("PART", "TASK"):
        return "a step has one label, right after its name"
    if "TEXT" in expected and (number := terminal("NUMBER").fullmatch(found)):
        return f"did you mean `time {number[0]}`? A name that has spaces needs quotes"
    is_cut_short = failure.previous == "NAME" and failure.is_attached
    if found not in ("", ",") and (is_cut_short or "NAME" in expected):
        return "put quotes around a name that has spaces or punctuation"
    if failure.previous == "NAME" and is_name and failure.context in ("PART", "TASK", "PRODUCT"):
        return "put quotes around a label, and around a name that has spaces"
    return f"write it as in `{_EXAMPLES[failure.context]}`"


def _either(options: list[str], quote: str = "") -> str:
    *others, last = [f"{quote}{option}{quote}" for option in options]
    return f"{', '.join(others)} or {last}" if others else last
