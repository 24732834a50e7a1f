"""The cells of an .xlsx workbook."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect_right
from typing import Any

from asmdsl.diagnostics import AsmError
from asmdsl.formats.findings import Findings
from asmdsl.formats.limits import MAX_UNPACKED_BYTES, check_cell_count
from asmdsl.formats.tables.grid import Cell, Kind, Row, Sheet, trimmed

_LAST_ROW = 2**20
_PADDING_PER_CELL = 40  # empty cells that cost as much to pass as a filled one to read
_SAVE_AGAIN = "save it from a spreadsheet as .xlsx or .csv, without a password"

_EMPTY_CELL = re.compile(rb'<c r="[^<>]*(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*(?:/>|>\s*</row>)')
_FORMULA = re.compile(
    rb"<c\b([^<>]*)>\s*<f\b[^<>]*(?:/>|>([^<]*)</f>)\s*(?:<v\s*/>|<v>(0?)</v>)?\s*</c>"
)
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-F]|005F)_")


def read_workbook(data: bytes, findings: Findings) -> list[Sheet]:
    if not data.startswith(b"PK"):
        message = "this is an old .xls workbook, or one that has a password"
        raise findings.fatal("unsupported-format", message, None, _SAVE_AGAIN)
    import openpyxl

    try:
        parts = _unpacked(data, findings)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(
                _packed(parts), read_only=True, data_only=True, keep_links=False
            )
            return [_sheet(sheet, parts, findings) for sheet in book.worksheets]
    except AsmError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part provokes
        message = f"the workbook is damaged ({str(error)[:100] or type(error).__name__})"
        raise findings.fatal("bad-workbook", message, None, _SAVE_AGAIN) from None


def _unpacked(data: bytes, findings: Findings) -> dict[str, bytes]:
    """The workbook's parts, without the empty rows and cells that openpyxl is slow to pass."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = archive.infolist()
        if sum(entry.file_size for entry in entries) > MAX_UNPACKED_BYTES:
            message = (
                f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB"
            )
            raise findings.fatal("too-large", message, None, "save the task list on its own")
        if not any(entry.filename.endswith("workbook.xml") for entry in entries):
            message = "this archive is not an .xlsx workbook"
            raise findings.fatal("unsupported-format", message, None, _SAVE_AGAIN)
        parts = {entry.filename: archive.open(entry).read(entry.file_size) for entry in entries}
    # A program that cannot calculate saves no result, or saves 0 and asks for a calculation.
    zero_is_unknown = b'fullCalcOnLoad="1"' in parts.get("xl/workbook.xml", b"")

    def as_error(formula: re.Match[bytes]) -> bytes:
        attributes, text, zero = formula.groups(b"")
        if (zero and not zero_is_unknown) or (not zero and b't="str"' in attributes):
            return formula[0]
        return b'<c%s t="e"><v>=%s</v></c>' % (re.sub(rb' t="\w*"', b"", attributes), text)

    for name in parts:
        if name.endswith("sharedStrings.xml"):
            # openpyxl drops each `x005F_`, which would turn the text `_x000D_` into an escape.
            parts[name] = parts[name].replace(b"x005F_", b"x005Fx005F__")
        if "worksheets/" in name:
            parts[name] = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", parts[name]))
            parts[name] = _FORMULA.sub(as_error, parts[name])
    check_cell_count(sum(part.count(b"</c>") for part in parts.values()), findings)
    check_cell_count(sum(part.count(b"<") for part in parts.values()) // 10, findings)
    return parts


def _packed(parts: dict[str, bytes]) -> io.BytesIO:
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed


def _sheet(sheet: Any, parts: dict[str, bytes], findings: Findings) -> Sheet:
    sheet.reset_dimensions()  # the size that a sheet claims may be too large or too small
    rows, passed = [], 0
    for number, stored in enumerate(sheet.iter_rows(max_row=_LAST_ROW), 1):
        if stored:
            check_cell_count((passed := passed + len(stored)) // _PADDING_PER_CELL, findings)
            cells = (_cell(cell) for cell in stored if cell.value is not None)
            if filled := {cell.column: cell for cell in cells if cell.text}:
                rows.append(Row(number, filled))
    _fill_merged(rows, parts[sheet._worksheet_path], findings)
    return Sheet(rows, sheet.title, hidden=sheet.sheet_state != "visible")


def _fill_merged(rows: list[Row], part: bytes, findings: Findings) -> None:
    """A cell that is merged downwards holds for each of its rows."""
    from openpyxl.utils import column_index_from_string

    numbers, filled = [row.number for row in rows], 0
    for letters, first, last in _MERGED.findall(part):
        column = column_index_from_string(letters.decode())
        below, end = bisect_right(numbers, int(first)), bisect_right(numbers, int(last))
        if below and numbers[below - 1] == int(first) and column in rows[below - 1].cells:
            check_cell_count(filled := filled + end - below, findings)
            for row in rows[below:end]:
                row.cells[column] = rows[below - 1][column]._replace(row=row.number)


def _cell(stored: Any) -> Cell:
    value, kind = stored.value, Kind.TEXT
    if isinstance(value, str):
        text = _ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), value)
        kind = Kind.ERROR if stored.data_type == "e" else Kind.TEXT
        return Cell(trimmed(text), stored.row, stored.column, kind)
    try:
        shown = stored.number_format or ""
    except IndexError:  # a style that the workbook does not define
        shown = ""
    if isinstance(value, bool):
        text = str(value).upper()
    elif isinstance(value, int | float):
        text, kind = f"{value:.15g}", Kind.NUMBER  # all that a spreadsheet shows
    elif isinstance(value, datetime.time | datetime.timedelta):
        text, kind = _clock(value, shown), Kind.CLOCK
    else:
        text, kind = f"{value:%Y-%m-%d}", Kind.DATE
    return Cell(text, stored.row, stored.column, kind, shown)


def _clock(value: datetime.time | datetime.timedelta, shown: str) -> str:
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    minutes, milliseconds = divmod(abs(round(value.total_seconds() * 1000)), 60_000)
    text = f"{'-' if value.days < 0 else ''}{minutes // 60}:{minutes % 60:02d}"
    if milliseconds or "s" in shown.lower():
        text += f":{milliseconds / 1000:06.3f}".rstrip("0").rstrip(".")
    return text
