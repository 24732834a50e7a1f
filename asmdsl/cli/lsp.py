"""`asmdsl lsp`."""

from __future__ import annotations

import argparse

from asmdsl.cli.command import command, flag


@command(
    "run a language server for editors, on standard input and output",
    flag("--stdio", "the same; some editors pass it"),
)
def lsp(_: argparse.Namespace) -> int:
    from asmdsl.lsp.server import serve

    return serve()
