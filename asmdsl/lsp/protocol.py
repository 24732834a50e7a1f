"""Where pygls needs help: every request gets an answer, and columns are always in UTF-16."""

from __future__ import annotations

import re
from collections.abc import Generator
from typing import Any, BinaryIO

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams, JsonRpcInvalidRequest
from pygls.protocol import LanguageServerProtocol, lsp_method

_LONGEST_MESSAGE = 2**28
_LENGTH = re.compile(rb"(?i)content-length: *(\d{1,18})\s*$")
_Handling = Generator[Any, Any, Any]


class Protocol(LanguageServerProtocol):
    """It keeps no texts: pygls would end a line at a form feed too, and misplace edits."""

    _client = types.InitializeParams(types.ClientCapabilities())

    @property
    def is_shut_down(self) -> bool:
        return self._shutdown

    def refreshes(self, feature: str) -> bool:
        """Whether the client can be told to ask again, for `inlay_hint` or `code_lens`."""
        able = getattr(self._client.capabilities.workspace, feature, None)
        return bool(able and able.refresh_support)

    def asks_once(self, feature: str) -> bool:
        """Whether the client shows only the first answer for each version of a file."""
        if getattr(self._client.client_info, "name", "") == "Neovim":
            return True  # it asks again, but 0.12 may not draw that answer
        is_shown = getattr(self._client.capabilities.text_document, feature, None) is not None
        return is_shown and not self.refreshes(feature)

    @lsp_method(types.INITIALIZE)
    def lsp_initialize(self, params: types.InitializeParams) -> _Handling:
        self._client = params
        if params.capabilities.general:
            params.capabilities.general.position_encodings = None
        return (yield from super().lsp_initialize(params))

    # No generators here: pygls keeps a future for good for each notification that one handles.
    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: Any) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_OPEN](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: Any) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_CHANGE](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: Any) -> None:
        self.fm.features[types.TEXT_DOCUMENT_DID_CLOSE](params)

    def structure_message(self, data: dict[str, Any]) -> Any:
        is_request = "method" in data and isinstance(data.get("id"), int | str)
        if is_request and (data.get("jsonrpc") != self.VERSION or self._shutdown):
            self.refuse(data["id"], JsonRpcInvalidRequest())
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if is_request and data.get("jsonrpc") == self.VERSION and not self._shutdown:
                self.refuse(data["id"], JsonRpcInvalidParams())
            raise

    def refuse(self, request: int | str | None, error: JsonRpcException) -> None:
        body = {"code": error.code, "message": error.message}
        self._send_data({"jsonrpc": self.VERSION, "id": request, "error": body})


class Input:
    """Finds the next header after stray bytes, and does not believe an absurd length."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream

    def readline(self) -> bytes:
        line = self._stream.readline()
        if found := _LENGTH.search(line[-100:]):
            return b"Content-Length: %d\r\n" % (int(found[1]) * (int(found[1]) < _LONGEST_MESSAGE))
        return line

    def read(self, size: int) -> bytes:
        return self._stream.read(size)
