"""Raw bytes in, and nothing but the protocol out."""

import json
import re
import subprocess
import sys

URI = {"uri": "untitled:a"}
FAR = {"line": 99, "character": 99}


def framed(body):
    data = body if isinstance(body, bytes) else json.dumps(body).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(data), data)


def message(method, params=None, **more):
    return framed({"jsonrpc": "2.0", "method": method, "params": params, **more})


def served(*pieces):
    command = [sys.executable, "-m", "asmdsl", "lsp"]
    done = subprocess.run(command, input=b"".join(pieces), capture_output=True, timeout=240)
    rest, messages = done.stdout, []
    while rest:
        header = re.match(rb"Content-Length: (\d+)\r\n(?:Content-Type: [^\r]*\r\n)?\r\n", rest)
        end = header.end() + int(header[1])
        messages.append(json.loads(rest[header.end() : end]))
        rest = rest[end:]
    return done.returncode, messages


def test_every_request_is_answered_whatever_came_before():
    item = {
        **URI,
        "languageId": "asmdsl",
        "version": 1,
        "text": "part \ud83d time 1\npart b time 1",
    }
    change = {"range": {"start": FAR, "end": {"line": 1, "character": 500}}, "text": " after c"}
    code, messages = served(
        message("textDocument/hover", {"textDocument": URI, "position": FAR}, id=0),
        message("initialize", {"capabilities": {}}, id=1),
        *map(
            framed,
            (
                b"{not json",
                b"\xff\xfe\xfd",
                b"[]",
                b"7",
                b"[" * 100_000,
                {"jsonrpc": "2.0", "id": 99},
            ),
        ),
        b"stray bytes\r\n\r\nContent-Length: 999999999999999\r\n\r\nContent-Length: x\r\n\r\nmore",
        message("no/such", {}, id=2),
        message("textDocument/hover", {"position": "here"}, id=3),
        framed({"id": 4, "method": "shutdown"}),
        message(
            "textDocument/didChange",
            {"textDocument": {**URI, "version": 1}, "contentChanges": [change]},
        ),
        message("textDocument/didOpen", {"textDocument": 5}),
        message("textDocument/didOpen", {"textDocument": item}),
        message(
            "textDocument/didChange",
            {"textDocument": {**URI, "version": 2}, "contentChanges": [change]},
        ),
        message("textDocument/completion", {"textDocument": URI, "position": FAR}, id=5),
        message(
            "textDocument/hover",
            {"textDocument": URI, "position": {"line": -1, "character": 0}},
            id=6,
        ),
        message("textDocument/semanticTokens/full", {"textDocument": URI}, id=7),
        message("$/cancelRequest", {"id": 77}),
        message("shutdown", id=8),
        message("textDocument/documentSymbol", {"textDocument": URI}, id=9),
        message("exit"),
    )
    errors = {m["id"]: m.get("error", {}).get("code") for m in messages if "method" not in m}
    assert errors == {
        **dict.fromkeys((0, 1, 5, 7, 8)),
        **{None: -32700, 2: -32601, 3: -32602, 4: -32600, 6: -32602, 9: -32600},
    }
    assert code == 0


def test_it_ends_when_the_editor_is_gone():
    assert served(message("initialize", {"capabilities": {}}, id=1))[0] == 1
