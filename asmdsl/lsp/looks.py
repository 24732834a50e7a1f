"""Colours and layout."""

from __future__ import annotations

from lsprotocol import types

from asmdsl.language.formatter import format_leniently
from asmdsl.lsp.document import Document, units

_TYPES = {
    "keyword": "keyword",
    "step": "variable",
    "model": "class",
    "limit": "property",
    "side": "enumMember",
    "tool": "function",
    "direction": "enumMember",
    "axis": "enumMember",
    "text": "string",
    "number": "number",
    "unit": "type",
    "comment": "comment",
    "sign": "operator",
}
LEGEND = types.SemanticTokensLegend(list(dict.fromkeys(_TYPES.values())), ["declaration"])


def semantic_tokens(document: Document, _: types.SemanticTokensParams) -> types.SemanticTokens:
    data: list[int] = []
    last_line = column = 0
    for line, word in document.spec.places():
        text, column = document.spec.lines[line], column if line == last_line else 0
        kind = LEGEND.token_types.index(_TYPES[word.kind])
        step, length = units(text[column : word.start]), units(text[word.start : word.end])
        data += line - last_line, step, length, kind, int(word.is_declaration)
        last_line, column = line, word.start
    return types.SemanticTokens(data)


def formatting(document: Document, _: types.DocumentFormattingParams) -> list[types.TextEdit]:
    text, lines = document.spec.text, document.spec.lines
    mark = "\ufeff" * text.startswith("\ufeff")
    formatted = mark + format_leniently(text.removeprefix(mark)).replace("\n", document.line_end)
    end = types.Position(len(lines) - 1, units(lines[-1]))
    return [types.TextEdit(types.Range(types.Position(0, 0), end), formatted)] * (formatted != text)
