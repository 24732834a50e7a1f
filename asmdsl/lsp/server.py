"""The server: open files, and what is found out about each after an edit."""

from __future__ import annotations

import asyncio
import gc
import itertools
import json
import logging
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.metadata import version
from typing import Any, BinaryIO, cast

from lsprotocol import types
from pygls.exceptions import JsonRpcParseError
from pygls.lsp.server import LanguageServer

import asmdsl
from asmdsl.editing.rereading import Rereader
from asmdsl.editing.spec_text import SpecText
from asmdsl.lsp import findings, looks, names, planning
from asmdsl.lsp.background import Background
from asmdsl.lsp.document import Document
from asmdsl.lsp.protocol import Input, Protocol
from asmdsl.lsp.summary import Summary
from asmdsl.lsp.worker import Job, claim_standard_output

_Answer = Callable[[Document, Any], object]
_REQUESTS: dict[str, tuple[_Answer, object]] = {
    types.TEXT_DOCUMENT_CODE_ACTION: (
        findings.code_actions,
        types.CodeActionOptions([types.CodeActionKind.QuickFix]),
    ),
    types.TEXT_DOCUMENT_COMPLETION: (names.completion, types.CompletionOptions(["+", "-"])),
    types.TEXT_DOCUMENT_HOVER: (names.hover, None),
    types.TEXT_DOCUMENT_DEFINITION: (names.definition, None),
    types.TEXT_DOCUMENT_REFERENCES: (names.references, None),
    types.TEXT_DOCUMENT_PREPARE_RENAME: (names.prepare_rename, None),
    types.TEXT_DOCUMENT_RENAME: (names.rename, None),
    types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: (names.outline, None),
    types.TEXT_DOCUMENT_FORMATTING: (looks.formatting, None),
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: (looks.semantic_tokens, looks.LEGEND),
}
_OF_THE_PLAN: dict[str, tuple[_Answer, str]] = {
    types.TEXT_DOCUMENT_INLAY_HINT: (planning.inlay_hints, "inlay_hint"),
    types.TEXT_DOCUMENT_CODE_LENS: (planning.code_lenses, "code_lens"),
}
_LONGEST_WAIT = 30  # seconds; the first solve compiles its kernels


class Server(LanguageServer):
    protocol: Protocol

    def __init__(self) -> None:
        super().__init__("asmdsl", version("asmdsl"), protocol_cls=Protocol)
        self._documents: dict[str, Document] = {}
        self._tickets: dict[str, int] = {}  # a client may use a version number again
        self._counter = itertools.count()
        self._checks: dict[str, asyncio.Task[None]] = {}
        self._thread = ThreadPoolExecutor(1)  # each further thread would keep a heap of its own
        self._background = Background(self._take)
        for method, (answer, options) in _REQUESTS.items():
            self.feature(method, options)(self._about_a_document(answer))
        for method, (answer, feature) in _OF_THE_PLAN.items():
            self.feature(method)(self._about_the_plan(answer, feature))
        self.feature(types.TEXT_DOCUMENT_DID_OPEN)(lambda params: self._open(params))
        self.feature(types.TEXT_DOCUMENT_DID_CHANGE)(lambda params: self._change(params))
        self.feature(types.TEXT_DOCUMENT_DID_CLOSE)(lambda params: self._close(params))

    def report_server_error(self, error: Exception, source: object) -> None:
        """pygls has logged it. A person who is typing can do nothing about it."""
        if isinstance(error, json.JSONDecodeError | UnicodeDecodeError | RecursionError):
            self.protocol.refuse(None, JsonRpcParseError())

    def _about_a_document(self, answer: _Answer) -> Callable[[Any], object]:
        def handle(params: Any) -> object:
            document = self._documents.get(params.text_document.uri)
            return answer(document, params) if document else None

        return handle

    def _about_the_plan(self, answer: _Answer, feature: str) -> Callable[[Any], object]:
        async def handle(params: Any) -> object:
            document = self._documents.get(params.text_document.uri)
            if document and self.protocol.asks_once(feature):
                with suppress(TimeoutError):
                    await asyncio.wait_for(document.is_done.wait(), _LONGEST_WAIT)
            return answer(document, params) if document else None

        return handle

    def _open(self, params: types.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        self._keep(Document(item.uri, item.version, SpecText(item.text)))

    def _change(self, params: types.DidChangeTextDocumentParams) -> None:
        if document := self._documents.get(params.text_document.uri):
            self._keep(document.changed(params))

    def _close(self, params: types.DidCloseTextDocumentParams) -> None:
        if closed := self._documents.pop(uri := params.text_document.uri, None):
            closed.is_done.set()
            self._background.submit(Job(uri, self._tickets.pop(uri), None))
            self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    def _keep(self, document: Document) -> None:
        if earlier := self._documents.get(uri := document.uri):
            earlier.is_done.set()
        self._documents[uri], self._tickets[uri] = document, next(self._counter)
        self._background.submit(Job(uri, self._tickets[uri], document.source))
        if uri not in self._checks:
            self._checks[uri] = asyncio.create_task(self._check(uri))

    async def _check(self, uri: str) -> None:
        """What needs no search, for the latest text: versions that came meanwhile are skipped."""
        checked = None
        try:
            while (document := self._documents.get(uri)) and document is not checked:
                found = await asyncio.get_running_loop().run_in_executor(
                    self._thread, _plain_findings, document.reader, document.source
                )
                checked = document
                if document is self._documents.get(uri) and not document.is_searched:
                    self._publish(document, found)
        finally:
            del self._checks[uri]

    def _take(self, uri: str, ticket: int, result: object) -> None:
        if self._tickets.get(uri) != ticket:
            return
        document = self._documents[uri]
        if result is None:
            document.is_done.set()
        elif isinstance(result, Summary):
            document.summary = result
            self._refresh()
        else:
            document.is_searched = True
            self._publish(document, cast(list[asmdsl.Diagnostic], result))

    def _publish(self, document: Document, found: list[asmdsl.Diagnostic]) -> None:
        document.findings = found
        shown = types.PublishDiagnosticsParams(
            document.uri, findings.diagnostics(document), document.version
        )
        self.text_document_publish_diagnostics(shown)

    def _refresh(self) -> None:
        if self.protocol.refreshes("inlay_hint"):
            self.workspace_inlay_hint_refresh(None)
        if self.protocol.refreshes("code_lens"):
            self.workspace_code_lens_refresh(None)


def _plain_findings(reader: Rereader, text: str) -> list[asmdsl.Diagnostic]:
    try:
        return asmdsl.check(reader.parse(text), search=False)
    except asmdsl.SpecError as error:
        return list(error.diagnostics)


def serve() -> int:
    """On standard input and output. The exit code is 0 if the client asked it to shut down."""
    logging.basicConfig(level=logging.ERROR)
    server = Server()
    gc.freeze()  # or each full collection walks through all that is imported
    server.start_io(cast(BinaryIO, Input(sys.stdin.buffer)), claim_standard_output())
    return 0 if server.protocol.is_shut_down else 1
