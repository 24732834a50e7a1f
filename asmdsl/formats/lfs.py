"""The pointer that Git LFS leaves in place of a file."""

from __future__ import annotations

import re
from typing import NamedTuple

_POINTER = re.compile(
    rb"version https?://\S+/(?:spec/v1|v/2)\r?\n(?:ext-.*\n)*"
    rb"oid sha256:([0-9a-f]{64})\r?\nsize (\d{1,20})\s*"
)
_LONGEST = 1024


class Pointer(NamedTuple):
    sha256: str
    size: int


def pointer_in(data: bytes) -> Pointer | None:
    match = _POINTER.fullmatch(data) if len(data) <= _LONGEST else None
    return Pointer(match[1].decode(), int(match[2])) if match else None
