"""The cells of an .xls workbook, as Excel saved them up to 2003."""

from __future__ import annotations

import io
from typing import Any

import xlrd

from asmdsl.formats.file_sizes import check_cell_count
from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.filetypes.stored import LOCAL_FORMATS, Merge, fill_merged, stored_cell
from asmdsl.formats.tables.grid import Cell, Kind, Row, Sheet


def read_xls(data: bytes, findings: Findings) -> list[Sheet] | None:
    """None if the file has a password, or is another program's document."""
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or "find workbook" in str(error):
            return None
        raise
    sheets, count = [], 0
    for index in range(book.nsheets):
        sheet, rows = book.sheet_by_index(index), []
        for row in range(sheet.nrows):
            filled = (c for c, value in enumerate(sheet.row_values(row)) if value != "")
            cells = (_cell(book, sheet.cell(row, column), row + 1, column + 1) for column in filled)
            if kept := {cell.column: cell for cell in cells if cell.text}:
                check_cell_count(count := count + len(kept), findings)
                rows.append(Row(row + 1, kept))
        merges = (Merge(left + 1, top + 1, end) for top, end, left, _ in sheet.merged_cells)
        fill_merged(rows, merges, findings)
        sheets.append(Sheet(rows, sheet.name, hidden=bool(sheet.visibility)))
        book.unload_sheet(index)
    return sheets


def _cell(book: Any, stored: Any, row: int, column: int) -> Cell:
    if stored.ctype == xlrd.XL_CELL_ERROR:
        return Cell(xlrd.error_text_from_code.get(stored.value, "#N/A"), row, column, Kind.ERROR)
    value = bool(stored.value) if stored.ctype == xlrd.XL_CELL_BOOLEAN else stored.value
    key = book.xf_list[stored.xf_index].format_key
    defined = book.format_map[key].format_str if key in book.format_map else None
    return stored_cell(value, defined or LOCAL_FORMATS.get(key, ""), row, column)
