"""Comments that silence warnings: `# allow: code` and `# allow-file: code`."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from asmdsl.diagnostics import Diagnostic, Severity
from asmdsl.language.lines import split_lines
from asmdsl.language.syntax import terminal

_ALLOW = re.compile(r"#\s*allow(-file)?\s*:\s*([\w-]+(?:\s*,\s*[\w-]+)*)", re.IGNORECASE)
_WHOLE_FILE = 0


def unsilenced(diagnostics: Iterable[Diagnostic]) -> Iterator[Diagnostic]:
    """The diagnostics without the warnings that a comment in their source allows."""
    allowed_in = cache(_allowed_codes)

    def is_allowed(warning: Diagnostic) -> bool:
        allowed = allowed_in(warning.source.text)
        line = warning.position.line if warning.position else _WHOLE_FILE
        return any(warning.code in allowed.get(scope, ()) for scope in (line, _WHOLE_FILE))

    return (d for d in diagnostics if d.severity != Severity.WARNING or not is_allowed(d))


def is_allowed_throughout(code: str, text: str) -> bool:
    return code in _allowed_codes(text)[_WHOLE_FILE]


def _allowed_codes(text: str) -> dict[int, set[str]]:
    """By line. A comment on a line of its own speaks for the statement directly below."""
    allowed: dict[int, set[str]] = defaultdict(set)
    if not _ALLOW.search(text):
        return allowed
    pending: set[str] = set()
    for number, line in enumerate(split_lines(text), 1):
        for for_file, codes in _ALLOW.findall(_comment(line)):
            scope = allowed[_WHOLE_FILE] if for_file else pending
            scope.update(code.strip().lower() for code in codes.split(","))
        if pending and not line.lstrip().startswith("#"):
            allowed[number], pending = pending, set()
    return allowed


def _comment(line: str) -> str:
    """From the first `#` that is not inside quotes."""
    if "#" not in line:
        return ""
    pieces = re.finditer(f"{terminal('TEXT').pattern}|(#.*)", line)
    return next((piece[1] for piece in pieces if piece[1]), "")
