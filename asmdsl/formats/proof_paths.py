"""Telling a proof file from the other files that a command may be given."""

from __future__ import annotations

import os
import re

from asmdsl.diagnostics import UsageError
from asmdsl.formats.files import MAX_BYTES, FilePath

_MARK = re.compile(rb'"format"\s*:\s*"asmdsl proof"')


def is_proof(data: bytes) -> bool:
    """Even a damaged one, or one in UTF-16."""
    return bool(_MARK.search(data.replace(b"\0", b"")))


def replace_only_a_proof(path: FilePath) -> None:
    """No extension tells a proof, and a spec's name is one tab completion away from it."""
    try:
        if not os.path.isfile(target := os.path.realpath(path)):
            return
        with open(target, "rb") as file:
            data = file.read(MAX_BYTES)
    except (OSError, ValueError):
        return  # writing will say why
    if data.strip() and not is_proof(data):
        name = os.fspath(path)
        raise UsageError(f"cannot write {name}: it exists and is no proof file; use another name")
