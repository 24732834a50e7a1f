"""Diagnostics and their quick fixes."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types

from asmdsl.diagnostics import Diagnostic, Severity
from asmdsl.editing.fixes import fixes_for
from asmdsl.language.lines import spelled_out
from asmdsl.lsp.document import Document

_SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
    Severity.UNDECIDED: types.DiagnosticSeverity.Information,
    Severity.NOTE: types.DiagnosticSeverity.Hint,
}
_CONFLICTS = ("conflicting-order", "conflicting-stations", "precedence-loop")


def diagnostics(document: Document) -> list[types.Diagnostic]:
    return [shown for found in document.findings for shown in _shown(document, found)]


def _shown(document: Document, found: Diagnostic) -> Iterator[types.Diagnostic]:
    """A conflict marks each of its rules."""
    placed = [each for each in found.related if each.position]
    related = [
        types.DiagnosticRelatedInformation(
            types.Location(document.uri, document.range_of(each.position)),
            spelled_out(each.message),
        )
        for each in placed
    ]
    notes = (each.message for each in found.related if not each.position)
    marks = {found.position: [found.message, *notes, *[f"help: {found.help}"] * bool(found.help)]}
    for each in placed if found.code in _CONFLICTS else ():
        marks.setdefault(each.position, [found.message, f"here: {each.message}"])
    for position, lines in marks.items():
        yield types.Diagnostic(
            range=document.range_of(position),
            message="\n".join(map(spelled_out, lines)),
            severity=_SEVERITIES[found.severity],
            code=found.code,
            source="asmdsl",
            related_information=related if related and position == found.position else None,
        )


def code_actions(document: Document, params: types.CodeActionParams) -> list[types.CodeAction]:
    """For the findings on the lines that are asked about."""
    lines, actions = range(params.range.start.line + 1, params.range.end.line + 2), []
    for found in (f for f in document.findings if f.position and f.position.line in lines):
        for rank, fix in enumerate(fixes_for(found, document.spec)):
            actions.append(
                types.CodeAction(
                    title=spelled_out(fix.title),
                    kind=types.CodeActionKind.QuickFix,
                    diagnostics=[next(_shown(document, found))],
                    is_preferred=rank == 0,
                    edit=types.WorkspaceEdit({document.uri: [document.text_edit(fix.edit)]}),
                )
            )
    return actions
