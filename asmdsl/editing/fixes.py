"""The edits that a diagnostic's help spells out."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from asmdsl.diagnostics import Diagnostic, Severity
from asmdsl.editing.spec_text import Edit, SpecText
from asmdsl.editing.words import NAMED, Word
from asmdsl.language import placeholders
from asmdsl.language.literals import write_name

_OF_A_NAME = ("unknown-name", "unknown-model", "unknown-limit", "unknown-side")
_STRAY = {"leave out the `=`": "=", "leave out the `:`": ":", "leave out the comma": ","}


class Fix(NamedTuple):
    title: str
    edit: Edit


def fixes_for(found: Diagnostic, spec: SpecText) -> Iterator[Fix]:
    """The likeliest first."""
    if (at := found.position) is None or at.line > len(spec.lines):
        return
    number, line = at.line - 1, spec.lines[at.line - 1]
    whole = Edit(number, at.column - 1, min(at.column - 1 + at.length, len(line)), "")
    words = [word for word in spec.words(number) if whole.start <= word.start < whole.end]
    yield from (Fix(*pair) for pair in _mends(found, whole, words, line))
    if found.code in ("implied-rule", "repeated-name") and (edit := _unlisted(spec, number, words)):
        yield Fix("Remove it", edit)
    if found.code == placeholders.PLACEHOLDER and (mark := placeholders.MARK.search(line)):
        is_alone = line[mark.end() :].lstrip()[:1] in ("", "#")
        start = len(line[: mark.start()].rstrip())
        yield Fix("The time is right", Edit(number, start, mark.end(), "" if is_alone else "  #"))
    elif found.severity is Severity.WARNING:
        comment = f"  # allow: {found.code}"
        yield Fix(f"Allow {found.code} here", Edit(number, len(line.rstrip()), len(line), comment))


def _mends(
    found: Diagnostic, whole: Edit, words: list[Word], line: str
) -> Iterator[tuple[str, Edit]]:
    advice, typed = found.help, line[whole.start : whole.end]

    def replacing(word: Word, name: str) -> tuple[str, Edit]:
        return f"Change to {write_name(name)}", Edit(
            whole.line, word.start, word.end, write_name(name)
        )

    names = [word for word in words if word.kind in NAMED]
    if meant := re.match(r"did you mean `(.*)`\?", advice):
        if found.code in _OF_A_NAME:
            yield from (replacing(word, meant[1]) for word in names[:1])
        else:
            keyword = f"{typed.split()[0]} " if found.code == "out-of-range" else ""
            yield f"Change to {meant[1]}", whole._replace(text=keyword + meant[1])
    elif swap := re.fullmatch(r"name `([^`]*)` in place of `([^`]*)`", advice):
        yield from (replacing(word, swap[1]) for word in names if word.value == swap[2])
    elif readings := re.fullmatch(r"write (\S+) or (\S+)", advice):
        yield from ((f"Change to {text}", whole._replace(text=text)) for text in readings.groups())
    elif advice in _STRAY:
        yield (
            f"Remove the {_STRAY[advice]}",
            whole._replace(end=whole.start + 1, text=" " * bool(typed[1:])),
        )
    elif advice.startswith("put commas between"):
        start = len(line[: whole.start].rstrip())
        yield "Add a comma", whole._replace(start=start, end=start, text=",")
    elif advice.startswith("a comment starts with") and (mark := re.match(r"/[/*]|--|[;%]", typed)):
        yield "Start the comment with #", whole._replace(end=whole.start + mark.end(), text="#")
    elif found.code in ("unknown-model", "unknown-limit") and names:
        statement = advice.removeprefix("add a line such as `").removesuffix("`")
        statement = statement.replace(f" {names[0].value} ", f" {write_name(names[0].value)} ", 1)
        yield f"Add: {statement}", Edit(whole.line, 0, 0, f"{statement}\n")


def _unlisted(spec: SpecText, number: int, marked: list[Word]) -> Edit | None:
    """Takes a name out of its list, with its comma or, if it is alone, its clause."""
    words = spec.words(number)
    if not marked:
        return None
    first, last = words.index(marked[0]), words.index(marked[-1])
    if marked[0].kind == "keyword" or words[first - 1].kind == "sign":
        kept = first - 1 if marked[0].kind == "keyword" else first - 2
        return Edit(number, words[kept].end, marked[-1].end, "")
    if words[last + 1 : last + 2] and words[last + 1].kind == "sign":
        return Edit(number, marked[0].start, words[last + 2].start, "")
    return Edit(number, words[first - 2].end, marked[-1].end, "")
