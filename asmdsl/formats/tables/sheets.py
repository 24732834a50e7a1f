"""The sheets of a file, whichever kind it is."""

from __future__ import annotations

from asmdsl.diagnostics import AsmError, UsageError
from asmdsl.formats.findings import Findings
from asmdsl.formats.sources import format_of
from asmdsl.formats.tables.filetypes.archive import unpacked
from asmdsl.formats.tables.filetypes.delimited import read_delimited
from asmdsl.formats.tables.filetypes.json_lists import read_json
from asmdsl.formats.tables.grid import Sheet
from asmdsl.formats.tables.options import TableOptions

_SAVE_AGAIN = "save it from a spreadsheet as .xlsx or .csv, without a password"


def read_sheets(data: bytes, options: TableOptions, findings: Findings) -> list[Sheet]:
    if format_of(findings.source) == "json":
        return read_json(findings)
    if findings.source.text:
        return [read_delimited(options, findings)]
    try:
        return _read_workbook(data, findings)
    except AsmError:
        raise
    except Exception as error:  # the libraries let through whatever a damaged part provokes
        message = f"the workbook is damaged ({str(error)[:100] or type(error).__name__})"
        raise findings.fatal("bad-workbook", message, None, _SAVE_AGAIN) from None


def _read_workbook(data: bytes, findings: Findings) -> list[Sheet]:
    if not data.startswith(b"PK"):
        from asmdsl.formats.tables.filetypes.xls import read_xls

        if (sheets := read_xls(data, findings)) is not None:
            return sheets
        message = "this is a workbook with a password, or another kind of Office document"
        raise findings.fatal("unsupported-format", message, None, _SAVE_AGAIN)
    parts = unpacked(data, findings)
    if any(name.endswith("workbook.xml") for name in parts):
        from asmdsl.formats.tables.filetypes.xlsx import read_xlsx

        return read_xlsx(parts, findings)
    if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
        message = "this workbook has a password"
    elif b"opendocument.spreadsheet" in parts.get("mimetype", b""):
        from asmdsl.formats.tables.filetypes.ods import read_ods

        return read_ods(parts, findings)
    elif "xl/workbook.bin" in parts:
        message = "this is a binary .xlsb workbook"
    else:
        message = "this archive is not an .xlsx or .ods workbook"
    raise findings.fatal("unsupported-format", message, None, _SAVE_AGAIN)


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
