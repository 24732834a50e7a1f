"""An open file. The protocol counts columns in UTF-16 units, and asmdsl in code points."""

from __future__ import annotations

import asyncio
import re
from dataclasses import dataclass, field

from lsprotocol import types

from asmdsl.diagnostics import Diagnostic, Position
from asmdsl.editing.rereading import Rereader
from asmdsl.editing.spec_text import Edit, Place, SpecText
from asmdsl.lsp.summary import Summary

_LINE_END = re.compile(r"\r\n?|\n")


@dataclass
class Document:
    """One version. `findings` and `summary` are of it alone; `last_summary` is of an older one."""

    uri: str
    version: int
    spec: SpecText
    findings: list[Diagnostic] = field(default_factory=list)
    is_searched: bool = False
    summary: Summary | None = None
    last_summary: Summary | None = None
    is_done: asyncio.Event = field(default_factory=asyncio.Event)  # no summary is still to come
    reader: Rereader = field(default_factory=Rereader)

    @property
    def source(self) -> str:
        """For the parser, which would not count a byte-order mark as a column."""
        return re.sub("^\ufeff", " ", self.spec.text)

    @property
    def line_end(self) -> str:
        return found[0] if (found := _LINE_END.search(self.spec.text)) else "\n"

    def changed(self, params: types.DidChangeTextDocumentParams) -> Document:
        text = self.spec.text
        for change in params.content_changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                start, end = sorted(
                    _offset(text, at) for at in (change.range.start, change.range.end)
                )
                text = text[:start] + change.text + text[end:]
            else:
                text = change.text
        version, last = params.text_document.version, self.summary or self.last_summary
        spec = SpecText(text, self.spec)
        return Document(self.uri, version, spec, last_summary=last, reader=self.reader)

    def located(self, position: types.Position) -> tuple[int, int]:
        """The line and column. Past the end is at the end."""
        lines = self.spec.lines
        if position.line >= len(lines):
            return len(lines) - 1, len(lines[-1])
        return position.line, _column(lines[position.line], position.character)

    def span(self, line: int, start: int, end: int) -> types.Range:
        text = self.spec.lines[line]
        return types.Range(*(types.Position(line, units(text[:column])) for column in (start, end)))

    def range_of(self, where: Place | Position | None) -> types.Range:
        """What is about the whole file stands on its first line."""
        if isinstance(where, Place):
            return self.span(where.line, where.word.start, where.word.end)
        if where is None or where.line > len(self.spec.lines):
            return self.span(0, 0, len(self.spec.lines[0]))
        return self.span(where.line - 1, where.column - 1, where.column - 1 + where.length)

    def text_edit(self, edit: Edit) -> types.TextEdit:
        return types.TextEdit(self.span(*edit[:3]), edit.text.replace("\n", self.line_end))


def units(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2


def _column(line: str, character: int) -> int:
    if line.isascii():
        return min(character, len(line))
    return len(
        line.encode("utf-16-le", "surrogatepass")[: 2 * character].decode(
            "utf-16-le", "surrogatepass"
        )
    )


def _offset(text: str, position: types.Position) -> int:
    start, ends = 0, _LINE_END.finditer(text)
    for _ in range(position.line):
        if not (end := next(ends, None)):
            return len(text)
        start = end.end()
    end = next(ends, None)
    return start + _column(text[start : end.start() if end else None], position.character)
