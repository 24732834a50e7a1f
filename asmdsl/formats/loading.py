"""From a file in any format to a valid `Product`."""

from __future__ import annotations

import os
import shlex
from dataclasses import replace
from typing import Unpack

from asmdsl.formats.alb import read_alb
from asmdsl.formats.assemblies import assembly_kind
from asmdsl.formats.files import FilePath, file_error, read_bytes
from asmdsl.formats.findings import Findings, OnNote
from asmdsl.formats.foreign import check_not_foreign
from asmdsl.formats.in2 import is_list_of_times, read_in2
from asmdsl.formats.proof_paths import is_proof
from asmdsl.formats.sources import format_of, open_source
from asmdsl.formats.tables.options import TableOptions
from asmdsl.language.overrides import LineOptions, Overrides
from asmdsl.language.parser import parse_with
from asmdsl.language.validation import validate
from asmdsl.product import Product
from asmdsl.units import seconds_assumed

__all__ = ["TableOptions", "load", "load_bytes"]


def load(
    path: FilePath,
    *,
    table: TableOptions | None = None,
    on_note: OnNote | None = None,
    **line: Unpack[LineOptions],
) -> Product:
    """Read a spec, a task table or a benchmark file.

    `on_note` is told what was taken from the content: columns, units, a code page. Raises
    `UsageError` if the file cannot be opened, and `SpecError` if it is wrong or ambiguous.
    The options of `line` replace a spec's statements, and put further columns of a table to use.
    """
    if assembly_kind(path) not in (None, "folder"):
        advice = f"make a spec of it: asmdsl convert {shlex.quote(os.fspath(path))} -o product.asm"
        raise file_error("unsupported-format", "this is a CAD file", os.fspath(path), advice)
    return load_bytes(read_bytes(path), os.fspath(path), table=table, on_note=on_note, **line)


def load_bytes(
    data: bytes,
    name: str,
    *,
    table: TableOptions | None = None,
    on_note: OnNote | None = None,
    **line: Unpack[LineOptions],
) -> Product:
    """`load` for a file's content. `name` stands in messages, and its extension is a hint."""
    options, overrides = table or TableOptions(), Overrides(**line)
    findings = open_source(data, name, options, on_note)
    kind = format_of(findings.source)
    if kind == "json" and is_proof(data):
        advice = "to check it, name the spec first: asmdsl verify SPEC FILE"
        raise findings.fatal("unsupported-format", "this is a proof file, not a spec", None, advice)
    if kind in ("spec", "table") and not name.lower().endswith(".asm"):
        check_not_foreign(findings)
    if kind == "in2" and is_list_of_times(options, findings):
        kind = "table"
    if kind in ("table", "json"):
        from asmdsl.formats.tables.sheets import read_sheets
        from asmdsl.formats.tables.tasks import read_task_table

        product = read_task_table(
            read_sheets(data, options, findings), options, overrides, findings
        )
    elif kind == "spec":
        _note_unused(options, (), findings)
        return parse_with(findings.source.text, name, overrides)
    else:
        _note_unused(options, ("time_unit", "decimal"), findings)
        product = (
            read_alb(options, overrides.limits, findings)
            if kind == "alb"
            else read_in2(options, findings)
        )
        if not options.time_unit:
            product = replace(product, assumptions=(seconds_assumed(findings.source, None),))
    findings.errors += validate(product := overrides.apply(product))
    findings.raise_errors()
    return product


def _note_unused(options: TableOptions, used: tuple[str, ...], findings: Findings) -> None:
    """No error, since one command may be given tables and other files together."""
    given = [
        name for name, value in vars(options).items() if value != getattr(TableOptions(), name)
    ]
    if idle := [name for name in given if name not in ("encoding", *used)]:
        flags = ", ".join(
            f"--{name.replace('_', '-').replace('columns', 'column')}" for name in idle
        )
        findings.note("unused-option", f"this file is no task table, so it is read without {flags}")
