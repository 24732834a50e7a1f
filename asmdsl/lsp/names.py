"""Requests about the word at the cursor, and about names."""

from __future__ import annotations

import re
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from asmdsl.diagnostics import UsageError
from asmdsl.editing.completion import completions
from asmdsl.editing.facts import facts_about
from asmdsl.editing.meanings import MEANINGS
from asmdsl.editing.spec_text import Place
from asmdsl.editing.words import NAMED
from asmdsl.language.lines import spelled_out
from asmdsl.language.vocabulary import EXAMPLES
from asmdsl.lsp.document import Document
from asmdsl.lsp.planning import sizing_line

_Item, _Symbol = types.CompletionItemKind, types.SymbolKind
_ITEMS = {
    "keyword": _Item.Keyword,
    "step": _Item.Variable,
    "model": _Item.Class,
    "unit": _Item.Unit,
}
_SYMBOLS = {"part": _Symbol.Object, "task": _Symbol.Function, "model": _Symbol.Class}
_REQUEST_FAILED = -32803


def completion(document: Document, params: types.CompletionParams) -> types.CompletionList:
    line, column = document.located(params.position)
    start, choices = completions(document.spec, line, column)
    typed, is_quoted = (
        document.span(line, start, column),
        document.spec.lines[line][start:column][:1] == '"',
    )
    items = [
        types.CompletionItem(
            label=choice.text,
            kind=_ITEMS.get(choice.kind, _Item.EnumMember),
            detail=choice.detail or None,
            sort_text=f"{rank:06}",
            filter_text='"' * is_quoted + choice.text.strip('"'),
            text_edit=types.TextEdit(typed, choice.text),
        )
        for rank, choice in enumerate(choices)
    ]
    return types.CompletionList(False, items)


def hover(document: Document, params: types.HoverParams) -> types.Hover | None:
    if (place := _place(document, params, "keyword")) is None:
        return None
    word, summary = place.word, document.summary
    if word.kind == "keyword":
        example = EXAMPLES.get(word.value.upper())
        blocks = [MEANINGS[word.value], *([_fenced([example])] if example else [])]
        if summary and place.line == sizing_line(document):
            blocks.append(f"The plan: {summary.title(document.last_summary)}.")
    elif facts := facts_about(document.spec, word.kind, word.value):
        if summary and word.kind == "step" and word.value in summary.stations:
            facts.append(f"# planned on {summary.stations[word.value]}")
        blocks = [_fenced(facts)]
    else:
        return None
    content = types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(blocks))
    return types.Hover(content, document.range_of(place))


def definition(document: Document, params: types.DefinitionParams) -> types.Location | None:
    place = _place(document, params)
    found = place and document.spec.definition(place.word.kind, place.word.value)
    return types.Location(document.uri, document.range_of(found)) if found else None


def references(document: Document, params: types.ReferenceParams) -> list[types.Location]:
    place = _place(document, params)
    return [
        types.Location(document.uri, document.range_of(each))
        for each in (document.spec.mentions[place.word.kind, place.word.value] if place else ())
        if params.context.include_declaration or not each.word.is_declaration
    ]


def prepare_rename(document: Document, params: types.PrepareRenameParams) -> types.Range | None:
    return document.range_of(place) if (place := _place(document, params)) else None


def rename(document: Document, params: types.RenameParams) -> types.WorkspaceEdit | None:
    if (place := _place(document, params)) is None:
        return None
    try:
        edits = document.spec.renamed(place.word, params.new_name)
    except UsageError as error:
        raise JsonRpcException(str(error), _REQUEST_FAILED) from None
    return types.WorkspaceEdit({document.uri: list(map(document.text_edit, edits))})


def outline(document: Document, _: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    spec, symbols = document.spec, []
    for place in (p for p in spec.places() if p.word.is_declaration and p.word.value.strip()):
        line = spec.lines[place.line]
        symbols.append(
            types.DocumentSymbol(
                name=spelled_out(place.word.value),
                kind=_SYMBOLS.get(spec.statement(place.line), _Symbol.Constant),
                range=document.span(place.line, 0, len(line)),
                selection_range=document.range_of(place),
                detail=spelled_out(" ".join(line[place.word.end : place.word.end + 200].split())),
            )
        )
    return symbols


def _place(document: Document, params: Any, *other_kinds: str) -> Place | None:
    line, column = document.located(params.position)
    word = document.spec.word_at(line, column)
    return Place(line, word) if word and word.kind in (*NAMED, *other_kinds) else None


def _fenced(lines: list[str]) -> str:
    """In a code block, nothing that a user wrote is markup."""
    text = "\n".join(map(spelled_out, lines))
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}asmdsl\n{text}\n{fence}"
