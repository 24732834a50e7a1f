"""An editor for tests and benchmarks: pygls's client, behind calls that wait for their answer."""

from __future__ import annotations

import asyncio
import itertools
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.lsp.client import LanguageClient

PATIENCE = 240  # seconds: the first solve compiles, perhaps on a busy machine


class Editor:
    def __init__(self, refreshes: bool = True) -> None:
        self.published: list[types.PublishDiagnosticsParams] = []
        self.refreshes = 0
        self._news, self._versions = threading.Condition(), itertools.count(1)
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        self._client = client = LanguageClient("editor", "1")
        client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda p: self._hear(p))
        client.feature(types.WORKSPACE_INLAY_HINT_REFRESH)(lambda _: self._hear(None))
        self._wait(client.start_io(sys.executable, "-m", "asmdsl", "lsp"))
        able = types.ClientCapabilities(
            workspace=types.WorkspaceClientCapabilities(
                inlay_hint=types.InlayHintWorkspaceClientCapabilities(refreshes)
            ),
            text_document=types.TextDocumentClientCapabilities(
                inlay_hint=types.InlayHintClientCapabilities()
            ),
            general=types.GeneralClientCapabilities(position_encodings=["utf-8", "utf-16"]),
        )
        self.capabilities = self.ask(types.INITIALIZE, types.InitializeParams(able)).capabilities

    def ask(self, method: str, params: object) -> Any:
        async def asking() -> Any:
            return await self._client.protocol.send_request_async(method, params)

        return self._wait(asking())

    def tell(self, method: str, params: object) -> None:
        self._loop.call_soon_threadsafe(self._client.protocol.notify, method, params)

    def open(self, uri: str, text: str) -> int:
        item = types.TextDocumentItem(uri, "asmdsl", next(self._versions), text)
        self.tell(types.TEXT_DOCUMENT_DID_OPEN, types.DidOpenTextDocumentParams(item))
        return item.version

    def change(self, uri: str, where: types.Range, text: str) -> int:
        document = types.VersionedTextDocumentIdentifier(next(self._versions), uri)
        changes = [types.TextDocumentContentChangePartial(where, text)]
        self.tell(
            types.TEXT_DOCUMENT_DID_CHANGE, types.DidChangeTextDocumentParams(document, changes)
        )
        return document.version

    def until(self, condition: Callable[[], Any]) -> Any:
        with self._news:
            if not (result := self._news.wait_for(condition, PATIENCE)):
                raise TimeoutError("the server did not say it")
            return result

    def diagnostics(self, version: int | None, nth: int = 0) -> list[types.Diagnostic]:
        """The first, or a later, list that is published for a version."""
        found = self.until(lambda: [p for p in self.published if p.version == version][nth:])
        return list(found[0].diagnostics)

    def processes(self) -> list[int]:
        """The server and its worker. On Linux only."""
        server = self._client._server.pid
        lists = Path(f"/proc/{server}/task").glob("*/children")
        return [server, *(int(child) for each in lists for child in each.read_text().split())]

    def quit(self) -> int:
        self.ask(types.SHUTDOWN, None)
        self.tell(types.EXIT, None)
        code = self._wait(self._client._server.wait())
        self._wait(self._client.stop())
        self._loop.call_soon_threadsafe(self._loop.stop)
        return code

    def _hear(self, published: types.PublishDiagnosticsParams | None) -> None:
        with self._news:
            self.published += [published] if published else []
            self.refreshes += published is None
            self._news.notify_all()

    def _wait(self, coroutine: Any) -> Any:
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result(PATIENCE)


def span(line: int, start: int, end: int) -> types.Range:
    return types.Range(types.Position(line, start), types.Position(line, end))
