"""What kind of file this is, and its text."""

from __future__ import annotations

import re
from pathlib import PurePath

from asmdsl.diagnostics import Source
from asmdsl.formats.alb import is_alb
from asmdsl.formats.files import check_size, decode
from asmdsl.formats.findings import Findings, OnNote
from asmdsl.formats.in2 import is_in2, up_to_end_mark
from asmdsl.formats.tables.options import TableOptions

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_STEP_STATEMENT = re.compile(r"^[ \t]*(part|task)[ \t].*\btime[ \t]+[-+.\d]", re.I | re.M)
_STATEMENT = re.compile(r"^[ \t]*(part|liaison|robot|weights|expect)[ \t][^\t;|]*$", re.M)


def open_source(data: bytes, name: str, options: TableOptions, on_note: OnNote | None) -> Findings:
    """Start reading a file. The source has its text, unless it is a workbook."""
    check_size(data, name)
    if data.startswith(_WORKBOOK_MARKS):
        return Findings(Source(name), on_note, has_setups=bool(options.setups))
    decoded = decode(up_to_end_mark(data), name, options.encoding)
    findings = Findings(Source(name, decoded.text), on_note, has_setups=bool(options.setups))
    if not decoded.text.strip():
        raise findings.fatal("empty-file", "the file is empty", None, "check that it was saved")
    if decoded.guessed and format_of(findings.source) not in ("alb", "in2"):
        message = f"the file is not UTF-8, and was read as {decoded.encoding}"
        findings.note("guessed-encoding", message, help="if names look wrong, pass --encoding")
    return findings


def format_of(source: Source) -> str:
    """`alb`, `in2`, `spec`, `table` or `json`. Where the content is plain, it decides."""
    suffix, start = PurePath(source.name).suffix.lower(), source.text[:65536]
    if not start:
        return "table"  # a workbook
    if is_alb(start):
        return "alb"
    if is_in2(start):
        return "in2"
    if suffix == ".asm":
        return "spec"
    if suffix in (".csv", ".tsv", ".tab"):
        return "table"
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[{])', start) or suffix == ".json":
        return "json"
    short_lines = "\n".join(line[:500] for line in start.split("\n"))
    if _STEP_STATEMENT.search(short_lines) or _STATEMENT.search(short_lines):
        return "spec"
    if suffix in (".alb", ".in2"):
        return suffix[1:]
    return "table" if len(re.findall(r"(?m)(?:[,;\t|]|\S  +\S|^\d).*", start)) > 1 else "spec"
