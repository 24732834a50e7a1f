"""From the text of a spec to a valid `Product`, or to all of its errors."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import accumulate, islice

from asmdsl.diagnostics import Diagnostic, Position, Source, SpecError
from asmdsl.directions import MOTIONS
from asmdsl.language import spec_sizes
from asmdsl.language.builder import ProductBuilder
from asmdsl.language.lines import split_lines
from asmdsl.language.literals import read_oblique, read_text
from asmdsl.language.overrides import Overrides
from asmdsl.language.references import Unread
from asmdsl.language.syntax import BrokenLine, Phrase, read_statement, terminal
from asmdsl.language.syntax_errors import explain
from asmdsl.language.validation import find_errors, in_source_order
from asmdsl.product import Product

_DECLARE_NO_NAME = {
    "product",
    "cycle",
    "stations",
    "demand",
    "uptime",
    "robot",
    "weights",
    "expect",
    "together",
    "apart",
    "peak",
    "confidence",
    "parallel",
    "operators",
    "tools",
    "toolchange",
    "setup",
    "base",
    "direction",
    "feeder",
}
# Text, comments, and the lists of other things than predecessors.
_NO_NAMES = re.compile(r""""[^"]*"|#.*|^\s*(?i:together|apart).*|,\s*[-+]?r?[xyz]\b""")


def parse(text: str, name: str = "<string>") -> Product:
    """Read a spec. Raises `SpecError` with every error in it; `name` is the file they cite."""
    return parse_with(text, name, Overrides())


def parse_with(
    text: str,
    name: str,
    overrides: Overrides,
    read: Callable[[str, Callable[[str], bool]], Phrase | None] = read_statement,
) -> Product:
    """The overrides may supply statements without which the spec has errors."""
    source = Source(name, text.removeprefix("\ufeff"))
    lines = _lines_within_limits(source)
    builder = ProductBuilder(source)
    errors: list[Diagnostic] = []
    broken: list[str] = []
    obliques = obliques_in(source.text)

    def is_oblique(spelling: str) -> bool:
        return (name := read_oblique(spelling)[1]) in obliques and f"+{name}" not in MOTIONS

    for number, line in lines:
        try:
            statement = read(line, is_oblique)
        except BrokenLine as failure:
            errors.append(explain(failure, line, number, source, obliques))
            broken.append(line)
        else:
            if statement:
                builder.add(statement, number, line)
        if len(errors) + len(builder.errors) > spec_sizes.MAX_ERRORS:
            raise _failure(errors + builder.errors, source)
    product = builder.finish() if broken else overrides.apply(builder.finish())
    found = builder.errors + find_errors(product, _unread(broken))
    errors += [error for error in found if not _follows_from(broken, error)]
    if errors:
        raise _failure(errors, source)
    return product


def obliques_in(text: str) -> frozenset[str]:
    """The names that `direction` lines declare, whatever else is wrong with them."""
    if "direction" not in text.lower():
        return frozenset()
    space, keyword, name = (terminal(each).pattern for each in ("SPACE", "DIRECTION", "NAME"))
    declares = re.compile(f"(?:{space})?{keyword}(?:{space})?({name})").match
    return frozenset(read_text(found[1]) for found in map(declares, split_lines(text)) if found)


def _lines_within_limits(source: Source) -> list[tuple[int, str]]:
    """The lines that are not empty, with their numbers."""
    if len(source.text) > spec_sizes.MAX_CHARACTERS:
        raise SpecError(
            [spec_sizes.too_large("characters", spec_sizes.MAX_CHARACTERS, source, None)]
        )
    if "\0" in source.text:
        advice = "a spec is plain text; save it as UTF-8"
        raise SpecError(
            [Diagnostic("binary-file", "this is not a text file", None, source, advice)]
        )
    lines = [numbered for numbered in enumerate(split_lines(source.text), 1) if numbered[1]]
    for what, keywords, limit in (
        ("steps", "part|task", spec_sizes.MAX_STEPS),
        ("liaisons", "liaison", spec_sizes.MAX_LIAISONS),
        ("setups", "setup", spec_sizes.MAX_SETUPS),
    ):
        if len(lines) > limit:
            starts = re.compile(rf"\s*(?:{keywords})\s", re.IGNORECASE).match
            numbers = (number for number, line in lines if starts(line))
            if excess := next(islice(numbers, limit, None), None):
                raise SpecError([spec_sizes.too_large(what, limit, source, Position(excess))])
    if source.text.count(",") > spec_sizes.MAX_REFERENCES:  # to read them all would take long
        commas = accumulate(_NO_NAMES.sub("", line).count(",") for _, line in lines)
        for (number, _), count in zip(lines, commas, strict=True):
            if count > spec_sizes.MAX_REFERENCES:
                what, limit = spec_sizes.REFERENCES, spec_sizes.MAX_REFERENCES
                raise SpecError([spec_sizes.too_large(what, limit, source, Position(number))])
    return lines


def _failure(errors: list[Diagnostic], source: Source) -> SpecError:
    errors = in_source_order(errors)
    if len(errors) > spec_sizes.MAX_ERRORS:
        message = f"there are more than {spec_sizes.MAX_ERRORS:,} errors; the rest are not shown"
        advice, position = "check that this file is a spec", errors[spec_sizes.MAX_ERRORS].position
        errors[spec_sizes.MAX_ERRORS :] = [
            Diagnostic("too-many-errors", message, position, source, advice)
        ]
    return SpecError(errors)


def _unread(broken: list[str]) -> Unread:
    """Guess generously what broken lines say: a missed error shows in the next run."""
    declared: set[str] = set()
    joined: set[str] = set()
    for line in broken:
        first, *names = list(islice(_words(line), 4)) or [""]
        keyword = first.lower()
        if keyword not in _DECLARE_NO_NAME | {"liaison"}:
            declared.update(names[:1], (first, first[len("part") :], " ".join(names[:2])))
        if keyword not in _DECLARE_NO_NAME | {"part", "task", "model", "limit"}:
            joined.update(names, (first, first[len("liaison") :]))
    return Unread(frozenset(declared), frozenset(joined))


def _words(line: str) -> Iterator[str]:
    return (read_text(word[0]) for word in terminal("NAME").finditer(line[:1000]))


def _follows_from(broken: list[str], error: Diagnostic) -> bool:
    """Whether the error says that a statement is missing, which a broken line may be."""
    if error.code == "uptime-without-demand":
        return any(re.search(r"(?i)\bdemand|\bper\b", line) for line in broken)
    if error.code == "unknown-direction":
        return any(re.match(r"(?i)\s*direction\b", line) for line in broken)
    if error.code == "unknown-side":
        return any(re.match(r"(?i)\s*sides?\b", line) for line in broken)
    return error.code == "no-steps" and bool(broken)
