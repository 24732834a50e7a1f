"""Diagnostics as text for people, as JSON for scripts, and as annotations for GitHub."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from asmdsl.diagnostics import Diagnostic, Position, Related, Severity
from asmdsl.language.lines import display_width, spelled_out, split_lines
from asmdsl.report.terminal import Terminal

_STYLES = {
    Severity.ERROR: "bad",
    Severity.WARNING: "warn",
    Severity.UNDECIDED: "open",
    Severity.NOTE: "note",
}
_GITHUB_LEVELS = {
    Severity.ERROR: "error",
    Severity.WARNING: "warning",
    Severity.UNDECIDED: "warning",
    Severity.NOTE: "notice",
}
_LONGEST_LINE = 160
_LONGEST_MESSAGE = 4000


def render_text(diagnostics: Iterable[Diagnostic], color: bool = False) -> str:
    """Each finding with its source lines, a blank line between two, and no newline at the end."""
    lines_of = cache(split_lines)
    return "\n\n".join(
        "\n".join(_Block(found, lines_of(found.source.text), color).rows()) for found in diagnostics
    )


def render_json(diagnostics: Iterable[Diagnostic]) -> str:
    return json.dumps(records(diagnostics), indent=2)


def records(diagnostics: Iterable[Diagnostic]) -> list[dict[str, object]]:
    """An object for each finding. `line` and `column` are null for a whole file."""

    def place(position: Position | None) -> dict[str, object]:
        return {
            "line": position.line if position else None,
            "column": position.column if position else None,
            **({"cell": position.cell} if position and position.cell else {}),
        }

    return [
        {
            "file": found.source.name,
            **place(found.position),
            "severity": found.severity.value,
            "code": found.code,
            "message": found.message,
            "help": found.help or None,
            "related": [{**place(r.position), "message": r.message} for r in found.related],
        }
        for found in diagnostics
    ]


def render_github(diagnostics: Iterable[Diagnostic]) -> str:
    """A workflow command for each finding, which GitHub shows beside the line."""
    return "\n".join(map(_annotation, diagnostics))


def _annotation(found: Diagnostic) -> str:
    properties: dict[str, object] = {"file": found.source.name}
    if at := found.position:
        properties |= {"line": at.line, "col": at.column, "endColumn": at.column + at.length}
    properties["title"] = found.code
    cell = f"{at.cell}: " if at and at.cell else ""
    undecided = "undecided: " if found.severity == Severity.UNDECIDED else ""
    lines = [undecided + cell + found.message, *map(_in_words, found.related)]
    lines += [f"help: {found.help}"] if found.help else []
    listed = ",".join(
        f"{key}={_escape(str(value)).replace(':', '%3A').replace(',', '%2C')}"
        for key, value in properties.items()
    )
    return f"::{_GITHUB_LEVELS[found.severity]} {listed}::{'%0A'.join(map(_escape, lines))}"


def _escape(text: str) -> str:
    """For a workflow command, in which a line break would start the next command."""
    return _visible(text.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A"))


def _in_words(related: Related) -> str:
    at = related.position
    return f"{at.cell or f'line {at.line}'}: {related.message}" if at else related.message


def _visible(text: str) -> str:
    """The text with every character that would act on a terminal spelled out."""
    if len(text) > _LONGEST_MESSAGE:
        text = f"{text[: _LONGEST_MESSAGE // 2]}...{text[-_LONGEST_MESSAGE // 2 :]}"
    return spelled_out(text)


@dataclass(frozen=True)
class _Mark:
    position: Position
    label: str
    is_primary: bool


class _Block:
    """The rows of one diagnostic."""

    def __init__(self, found: Diagnostic, lines: list[str], color: bool) -> None:
        self._found, self._lines, self._paint = found, lines, Terminal(color).paint
        self._marks = [
            _Mark(related.position, related.message, related.position == found.position)
            for related in found.related
            if related.position and self._can_show(related.position)
        ]
        at = found.position
        if at and self._can_show(at) and not any(mark.is_primary for mark in self._marks):
            self._marks.append(_Mark(at, "", is_primary=True))
        self._marks.sort(key=lambda mark: mark.position)
        self._margin = " " * len(str(self._marks[-1].position.line if self._marks else 0))

    def rows(self) -> Iterator[str]:
        found = self._found
        title = self._paint(f"{found.severity}[{found.code}]", _STYLES[found.severity])
        yield title + self._paint(f": {_visible(found.message)}", "bold")
        place = found.source.name
        if at := found.position:
            place += f", {at.cell}" if at.cell else f":{at.line}:{at.column}"
        yield f"{self._margin}{self._paint('-->', 'margin')} {_visible(place)}"
        yield from self._excerpt()
        notes = [
            ("note", _in_words(related))
            for related in found.related
            if not (related.position and self._can_show(related.position))
        ]
        for kind, text in notes + ([("help", found.help)] if found.help else []):
            yield f"{self._gutter('=')} {self._paint(kind, 'bold')}: {_visible(text)}"

    def _can_show(self, position: Position) -> bool:
        return bool(self._found.source.text) and 1 <= position.line <= len(self._lines)

    def _excerpt(self) -> Iterator[str]:
        if self._marks:
            yield self._gutter("|")
        shown_line, shown_text = 0, ""
        for mark in self._marks:
            number = mark.position.line
            before, marked, after = _split(self._lines[number - 1], mark.position)
            text = (before + marked + after).rstrip()
            if shown_line and number > shown_line + 1:
                yield self._paint("...", "margin")
            if (number, text) != (shown_line, shown_text):
                yield f"{self._paint(f'{number:>{len(self._margin)}} |', 'margin')} {text}"
            shown_line, shown_text = number, text
            marker = ("^" if mark.is_primary else "-") * max(1, display_width(marked))
            style = _STYLES[self._found.severity] if mark.is_primary else "margin"
            label = self._paint(f"{marker} {_visible(mark.label)}".rstrip(), style)
            yield f"{self._gutter('|')} {' ' * display_width(before)}{label}"

    def _gutter(self, sign: str) -> str:
        return f"{self._margin} {self._paint(sign, 'margin')}"


def _split(line: str, position: Position) -> tuple[str, str, str]:
    """The printable text before, in and after a span. A long line is cut to the span's region."""
    start = max(0, position.column - 1)
    end = start + position.length
    left, right = 0, len(line)
    if len(line) > _LONGEST_LINE:
        left = max(0, start - _LONGEST_LINE // 3)
        right = min(right, left + _LONGEST_LINE)
    before = ("..." if left else "") + line[left:start]
    after = line[end:right] + ("..." if right < len(line) else "")
    pieces = (before, line[start : min(end, right)], after)
    before, marked, after = (_visible(piece.replace("\t", "    ")) for piece in pieces)
    return before, marked, after
