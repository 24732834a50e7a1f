"""Saved plans: JSON for programs, CSV and XLSX for people to edit."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.formats.files import FilePath, read_bytes, write_atomically
from asmdsl.formats.findings import Findings, OnNote
from asmdsl.formats.plan_json import plan_json, read_plan_json
from asmdsl.formats.saved_plan import SavedPlan, version_for
from asmdsl.formats.sources import format_of, open_source
from asmdsl.formats.tables.options import TableOptions
from asmdsl.model.plan import Plan

__all__ = ["PLAN_SUFFIXES", "SavedPlan", "read_plan", "write_plan", "write_rows"]

PLAN_SUFFIXES = (".json", ".csv", ".xlsx")

_OWN_HEADER = re.compile(r'"?station"?([,;\t])"?step"?\1')


def read_plan(
    path: FilePath, *, table: TableOptions | None = None, on_note: OnNote | None = None
) -> SavedPlan:
    """Read a saved plan, or the current stations of a task table."""
    data, options = read_bytes(path), table or TableOptions()
    findings = open_source(data, os.fspath(path), options, on_note)
    kind = format_of(findings.source)
    if own := _OWN_HEADER.match(findings.source.text):  # labels must not sway a guess
        kind, options = "table", replace(options, separator=options.separator or own[1])
    if kind == "json":
        return _read_json(options, findings)
    if kind != "table":
        advice = "give a file that `solve -o` wrote, or a table with steps and their stations"
        raise findings.fatal("bad-plan", "this file is not a plan", None, advice)
    from asmdsl.formats.plan_table import read_plan_table
    from asmdsl.formats.tables.sheets import read_sheets

    return read_plan_table(read_sheets(data, options, findings), options, findings)


def _read_json(options: TableOptions, findings: Findings) -> SavedPlan:
    """A plan or, failing that, a list of tasks. If it is neither, the plan's fault is reported."""
    try:
        return read_plan_json(findings)
    except SpecError as error:
        from asmdsl.formats.plan_table import json_tables, read_plan_table

        if error.diagnostics[0].code != "bad-plan" or not (sheets := json_tables(findings)):
            raise
    return read_plan_table(sheets, options, findings)


def write_plan(plan: Plan, path: FilePath, document: dict[str, Any] | None = None) -> None:
    """Write .json, .csv or .xlsx. For JSON, `document` replaces `plan.to_dict()`."""
    suffix = suffix_among(path, PLAN_SUFFIXES)
    if suffix == ".json":
        write_atomically(
            path, plan_json(plan.to_dict() if document is None else document, version_for(plan))
        )
    else:
        from asmdsl.formats.plan_sheets import plan_csv, plan_workbook

        write_atomically(path, plan_csv(plan) if suffix == ".csv" else plan_workbook(plan))


def write_rows(header: Sequence[str], rows: Iterable[Sequence[object]], path: FilePath) -> None:
    """Write a table of numbers and text as .csv, .tsv or .xlsx."""
    from asmdsl.formats.tables.writing import table_bytes

    suffix = suffix_among(path, (".csv", ".tsv", ".xlsx"))
    write_atomically(path, table_bytes(header, list(rows), suffix))


def suffix_among(path: FilePath, known: Sequence[str]) -> str:
    if (suffix := PurePath(path).suffix.lower()) not in known:
        raise UsageError(f"cannot write {os.fspath(path)}: end its name in {', '.join(known)}")
    return suffix
