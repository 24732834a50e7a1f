"""The cells of an .xlsx workbook."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.utils import column_index_from_string

from asmdsl.formats.file_sizes import check_cell_count
from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.filetypes.archive import Parts, packed
from asmdsl.formats.tables.filetypes.stored import LOCAL_FORMATS, Merge, fill_merged, stored_cell
from asmdsl.formats.tables.grid import Cell, Kind, Row, Sheet

_LAST_ROW = 2**20
_PADDING_PER_CELL = 40  # empty cells that cost as much to pass as a filled one to read

_EMPTY_CELL = re.compile(rb'<c r="[^<>]*(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*(?:/>|>\s*</row>)')
_FORMULA = re.compile(
    rb"<c\b([^<>]*)>\s*<f\b[^<>]*(?:/>|>([^<]*)</f>)\s*(?:<v\s*/>|<v>(0?)</v>)?\s*</c>"
)
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_ESCAPED_CONTROL = re.compile(r"_x(00[01][0-9A-F]|005F)_")
_STRICT_NAMESPACE = re.compile(rb"purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
_PREFIXED_SHEET = re.compile(rb"<(\w+):worksheet\b")


def read_xlsx(parts: Parts, findings: Findings) -> list[Sheet]:
    parts = _simplified(parts)
    check_cell_count(sum(part.count(b"</c>") for part in parts.values()), findings)
    check_cell_count(sum(part.count(b"<") for part in parts.values()) // 10, findings)
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        book = openpyxl.load_workbook(
            packed(parts), read_only=True, data_only=True, keep_links=False
        )
        return [_sheet(sheet, parts, findings) for sheet in book.worksheets]


def _simplified(parts: Parts) -> Parts:
    """In the one dialect that openpyxl reads, and without the empty cells that slow it down."""
    # A program that cannot calculate saves no result, or saves 0 and asks for a calculation.
    zero_is_unknown = re.search(rb'fullCalcOnLoad="(1|true)"', parts.get("xl/workbook.xml", b""))

    def as_error(formula: re.Match[bytes]) -> bytes:
        attributes, text, zero = formula.groups(b"")
        if (zero and not zero_is_unknown) or (not zero and b't="str"' in attributes):
            return formula[0]
        return b'<c%s t="e"><v>=%s</v></c>' % (re.sub(rb' t="\w*"', b"", attributes), text)

    simplified = {}
    for name, part in parts.items():
        part = _STRICT_NAMESPACE.sub(rb"schemas.openxmlformats.org/\1/2006/", part)
        if name.endswith("sharedStrings.xml"):
            # openpyxl drops each `x005F_`, which would turn the text `_x000D_` into an escape.
            part = part.replace(b"x005F_", b"x005Fx005F__")
        if "worksheets/" in name:
            part = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", _unprefixed(part)))
            part = _FORMULA.sub(as_error, part)
        simplified[name] = part
    return simplified


def _unprefixed(part: bytes) -> bytes:
    """With `<c>` for `<x:c>`."""
    if not (root := _PREFIXED_SHEET.search(part[:1000])):
        return part
    part = re.sub(rb"(</?)%s:" % root[1], rb"\1", re.sub(rb'\sxmlns="[^"]*"', b"", part))
    return part.replace(b"xmlns:%s=" % root[1], b"xmlns=")


def _sheet(sheet: Any, parts: Parts, findings: Findings) -> Sheet:
    sheet.reset_dimensions()  # the size that a sheet claims may be too large or too small
    rows, passed = [], 0
    for number, stored in enumerate(sheet.iter_rows(max_row=_LAST_ROW), 1):
        if stored:
            check_cell_count((passed := passed + len(stored)) // _PADDING_PER_CELL, findings)
            cells = (_cell(cell) for cell in stored if cell.value is not None)
            if filled := {cell.column: cell for cell in cells if cell.text}:
                rows.append(Row(number, filled))
    fill_merged(rows, _merges(parts[sheet._worksheet_path]), findings)
    return Sheet(rows, sheet.title, hidden=sheet.sheet_state != "visible")


def _merges(part: bytes) -> Iterator[Merge]:
    for letters, first, last in _MERGED.findall(part):
        yield Merge(column_index_from_string(letters.decode()), int(first), int(last))


def _cell(stored: Any) -> Cell:
    value = stored.value
    if isinstance(value, str):
        text = _ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), value)
        cell = stored_cell(text, "", stored.row, stored.column)
        return cell._replace(kind=Kind.ERROR) if stored.data_type == "e" else cell
    try:
        shown = LOCAL_FORMATS.get(stored.style_array.numFmtId) or stored.number_format or ""
    except IndexError:  # a style that the workbook does not define
        shown = ""
    return stored_cell(value, shown, stored.row, stored.column)
