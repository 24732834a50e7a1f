"""The cells of an .ods workbook."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterator
from typing import Any

import odfdo

from asmdsl.formats.file_sizes import check_cell_count
from asmdsl.formats.findings import Findings
from asmdsl.formats.numerals import plain
from asmdsl.formats.tables.filetypes.archive import Parts, packed
from asmdsl.formats.tables.filetypes.stored import Merge, fill_merged, stored_cell
from asmdsl.formats.tables.grid import Cell, Kind, Row, Sheet

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ERROR = re.compile(r"#[^\s#]+[!?]|#N/?[AVD]|\w+:5\d\d")


def read_ods(parts: Parts, findings: Findings) -> list[Sheet]:
    content = parts["content.xml"]
    check_cell_count(content.count(b"<") // 6, findings)
    if b"<!ENTITY" in content:
        raise ValueError("it defines XML entities")
    document = odfdo.Document(packed(parts))
    sheets: list[Sheet] = []
    count = 0
    for table in document.body.get_elements("table:table"):
        rows: list[Row] = []
        merges, number = [], 1
        # A run of equal rows or cells is stored once, and empty runs reach to the sheet's edge.
        for stored in table.get_elements("descendant::table:table-row"):
            repeats, cells = _count(stored, "rows-repeated"), []
            for cell, spanned in _cells(stored, number):
                check_cell_count(count := count + repeats, findings)
                cells.append(cell)
                merges += [Merge(cell.column, number, number + spanned - 1)] * (spanned > 1)
            for row in range(number, number + repeats if cells else 0):
                rows.append(Row(row, {cell.column: cell._replace(row=row) for cell in cells}))
            number += repeats
        fill_merged(rows, merges, findings)
        name = table.get_attribute_string("table:name") or f"Sheet{len(sheets) + 1}"
        sheets.append(Sheet(rows, name, hidden=not document.get_table_displayed(len(sheets))))
    return sheets


def _count(element: Any, what: str) -> int:
    return max(1, int(element.get_attribute_string(f"table:number-{what}") or 1))


def _cells(stored: Any, row: int) -> Iterator[tuple[Cell, int]]:
    """The filled cells of a row, each with the number of rows that it spans."""
    column = 1
    for element in stored.children:
        repeats, cell = _count(element, "columns-repeated"), _cell(element, row, column)
        if cell.text and element.tag == "table:table-cell":  # and not one that a merge covers
            for repeat in range(column, column + repeats):
                yield cell._replace(column=repeat), _count(element, "rows-spanned")
        column += repeats


def _cell(element: Any, row: int, column: int) -> Cell:
    get = element.get_attribute_string
    kind, formula = get("office:value-type"), get("table:formula")
    paragraphs = element.get_elements("text:p")
    shown = "\n".join(paragraph.inner_text for paragraph in paragraphs)
    if formula and not (kind or paragraphs):
        return Cell(f"={formula.partition('=')[2]}", row, column, Kind.ERROR)
    if formula and _ERROR.fullmatch(shown):
        return Cell(shown, row, column, Kind.ERROR)
    if kind in ("float", "percentage", "currency"):
        return stored_cell(float(get("office:value")), _number_format(shown), row, column)
    if kind == "date":
        return Cell(get("office:date-value")[:10], row, column, Kind.DATE)
    if kind == "time" and (duration := _DURATION.fullmatch(get("office:time-value"))):
        days, hours, minutes, seconds = map(float, duration.groups("0")[1:])
        value = datetime.timedelta(days, seconds, hours=hours, minutes=minutes)
        value *= -1 if duration[1] else 1
        return stored_cell(value, _time_format(shown, value), row, column)
    return stored_cell(shown or get("office:string-value") or "", "", row, column)


def _number_format(shown: str) -> str:
    """A format with what matters of the text on display: grouped digits, a unit, a percent sign."""
    match = re.fullmatch(r"-?([\d.,\s]*\d)\s*(\D*)", plain(shown))
    if not match:
        return ""
    grouped = "#,##" * bool(re.search(r"\d,\d{3}\b", match[1]))
    suffix = match[2] if match[2] in ("", "%") else f'"{match[2]}"'
    return f"{grouped}0{suffix}"


def _time_format(shown: str, value: datetime.timedelta) -> str:
    """Whether the `0:12` on display is hours and minutes shows in the value."""
    fields = [int(field) for field in re.findall(r"\d{1,9}", shown)]
    hours, minutes = divmod(round(value.total_seconds()) // 60, 60)
    is_short = len(fields) == 2 and fields[1] == minutes and fields[0] % 12 == hours % 12
    return "h:mm" if is_short and value else "h:mm:ss"
