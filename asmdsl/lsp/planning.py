"""The plan, beside the text. Until there is one for this very text, nothing is shown."""

from __future__ import annotations

from lsprotocol import types

from asmdsl.language.lines import spelled_out
from asmdsl.lsp.document import Document

_SIZING = ("cycle", "demand", "stations", "operators")


def sizing_line(document: Document) -> int:
    spec = document.spec
    lines = {spec.statement(number): number for number in range(len(spec.lines))}
    return next((lines[keyword] for keyword in _SIZING if keyword in lines), 0)


def code_lenses(document: Document, _: types.CodeLensParams) -> list[types.CodeLens]:
    if (summary := document.summary) is None:
        return []
    line, title = sizing_line(document), summary.title(document.last_summary)
    return [
        types.CodeLens(
            document.span(line, 0, len(document.spec.lines[line])), types.Command(title, "")
        )
    ]


def inlay_hints(document: Document, params: types.InlayHintParams) -> list[types.InlayHint]:
    spec, stations, hints = document.spec, document.summary.stations if document.summary else {}, []
    for number in range(params.range.start.line, min(params.range.end.line + 1, len(spec.lines))):
        for name in stations.keys() & spec.names(number, "part", "task"):
            end = max(word.end for word in spec.words(number) if word.kind != "comment")
            position = document.span(number, end, end).end
            hints.append(types.InlayHint(position, spelled_out(stations[name]), padding_left=True))
    return hints
