"""From a file in any format to a valid `Product`."""

from __future__ import annotations

import os
import re
from pathlib import PurePath

from asmdsl.diagnostics import Source
from asmdsl.formats.alb import is_alb, read_alb
from asmdsl.formats.files import FilePath, check_size, decode, read_bytes
from asmdsl.formats.findings import Findings, OnNote
from asmdsl.formats.in2 import is_in2, read_in2
from asmdsl.formats.tables.options import TableOptions
from asmdsl.language.validation import validate
from asmdsl.product import Product

__all__ = ["TableOptions", "load", "load_bytes"]

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_STEP_STATEMENT = re.compile(r"^[ \t]*(part|task)[ \t].*\btime[ \t]+[-+.\d]", re.I | re.M)
_STATEMENT = re.compile(r"^[ \t]*(part|liaison|robot|weights|expect)[ \t][^\t;|]*$", re.M)


def load(
    path: FilePath, *, table: TableOptions | None = None, on_note: OnNote | None = None
) -> Product:
    """Read a spec, a task table or a benchmark file.

    `on_note` is told what was taken from the content: columns, units, a code page. Raises
    `UsageError` if the file cannot be opened, and `SpecError` if it is wrong or ambiguous.
    """
    return load_bytes(read_bytes(path), os.fspath(path), table=table, on_note=on_note)


def load_bytes(
    data: bytes, name: str, *, table: TableOptions | None = None, on_note: OnNote | None = None
) -> Product:
    """`load` for a file's content. `name` stands in messages, and its extension is a hint."""
    options = table or TableOptions()
    findings = open_source(data, name, options, on_note)
    kind = "table" if is_workbook(data) else format_of(findings.source)
    if kind == "spec":
        from asmdsl.language.parser import parse

        return parse(findings.source.text, name)
    if kind == "json":
        advice = "give the spec first; a saved plan goes after --plan or --from"
        raise findings.fatal("unsupported-format", "this is JSON, not a spec", None, advice)
    if kind == "table":
        from asmdsl.formats.tables.sheets import read_sheets
        from asmdsl.formats.tables.tasks import read_task_table

        product = read_task_table(read_sheets(data, options, findings), options, findings)
    else:
        product = (read_alb if kind == "alb" else read_in2)(options, findings)
    findings.errors += validate(product)
    findings.raise_errors()
    return product


def open_source(data: bytes, name: str, options: TableOptions, on_note: OnNote | None) -> Findings:
    """Start reading a file. The source has its text, unless it is a workbook."""
    check_size(data, name)
    if is_workbook(data):
        return Findings(Source(name), on_note)
    decoded = decode(data, name, options.encoding)
    findings = Findings(Source(name, decoded.text), on_note)
    if not decoded.text.strip():
        raise findings.fatal("empty-file", "the file is empty", None, "check that it was saved")
    if decoded.guessed and format_of(findings.source) not in ("alb", "in2"):
        message = f"the file is not UTF-8, and was read as {decoded.encoding}"
        findings.note("guessed-encoding", message, help="if names look wrong, pass --encoding")
    return findings


def is_workbook(data: bytes) -> bool:
    return data.startswith(_WORKBOOK_MARKS)


def format_of(source: Source) -> str:
    """`alb`, `in2`, `spec`, `table` or `json`. Where the content is plain, it decides."""
    suffix, start = PurePath(source.name).suffix.lower(), source.text[:65536]
    if is_alb(start):
        return "alb"
    if is_in2(start):
        return "in2"
    if suffix == ".asm":
        return "spec"
    if suffix in (".csv", ".tsv", ".tab"):
        return "table"
    if re.match(r'\s*\{\s*["}]', start) or suffix == ".json":
        return "json"
    short_lines = "\n".join(line[:500] for line in start.split("\n"))
    if _STEP_STATEMENT.search(short_lines) or _STATEMENT.search(short_lines):
        return "spec"
    if suffix in (".alb", ".in2"):
        return suffix[1:]
    return "table" if len(re.findall(r"[,;\t|].*\n?|\S  +\S.*\n?", start)) > 1 else "spec"
