"""The sheets of a workbook, or a text file as one sheet."""

from __future__ import annotations

from asmdsl.diagnostics import UsageError
from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.delimited import read_delimited
from asmdsl.formats.tables.grid import Sheet
from asmdsl.formats.tables.options import TableOptions
from asmdsl.formats.tables.workbook import read_workbook


def read_sheets(data: bytes, options: TableOptions, findings: Findings) -> list[Sheet]:
    if findings.source.text:
        return [read_delimited(options, findings)]
    return read_workbook(data, findings)


def sheet_named(sheets: list[Sheet], name: str) -> Sheet | None:
    wanted = name.strip().casefold()
    return next((sheet for sheet in sheets if sheet.name.strip().casefold() == wanted), None)


def chosen_sheets(sheets: list[Sheet], options: TableOptions) -> list[Sheet]:
    """The sheet that the user chose by name or number, or all of them."""
    if options.sheet is None or not any(sheet.name for sheet in sheets):
        return sheets
    by_number = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    if sheet := sheet_named(sheets, options.sheet) or by_number.get(options.sheet):
        return [sheet]
    names = ", ".join(repr(sheet.name) for sheet in sheets)
    raise UsageError(f"the workbook has no sheet {options.sheet!r}; it has {names}")
