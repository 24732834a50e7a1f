"""From a file in any format to a valid `Product`."""

from __future__ import annotations

import os

from asmdsl.formats.alb import read_alb
from asmdsl.formats.files import FilePath, read_bytes
from asmdsl.formats.findings import OnNote
from asmdsl.formats.in2 import read_in2
from asmdsl.formats.sources import format_of, open_source
from asmdsl.formats.tables.options import TableOptions
from asmdsl.language.validation import validate
from asmdsl.product import Product

__all__ = ["TableOptions", "load", "load_bytes"]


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
    kind = format_of(findings.source)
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
