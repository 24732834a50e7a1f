"""Rows as a CSV file or a worksheet, with every text kept as text."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from fractions import Fraction
from typing import Any

from asmdsl.formats.numerals import exact_text
from asmdsl.language.lines import display_width

Rows = Sequence[Sequence[object]]

_FORMULA = re.compile(r"'*[=+\-@]")
_LINE_HEIGHT, _TALLEST_ROW = 15, 409  # points
_WIDEST_COLUMN = 50
_WIDEST_PORTRAIT = 120  # characters; more would shrink below about 8 points


def table_bytes(header: Sequence[str], rows: Rows, suffix: str, sheet: str = "Table") -> bytes:
    if suffix != ".xlsx":
        return delimited_bytes([header, *rows], "\t" if suffix == ".tsv" else ",")
    with new_workbook(content := io.BytesIO()) as book:
        add_sheet(book, sheet, header, rows)
    return content.getvalue()


def delimited_bytes(rows: Rows, separator: str = ",") -> bytes:
    """UTF-8, with the byte-order mark that Excel needs for anything beyond ASCII."""
    writer = csv.writer(content := io.StringIO(), delimiter=separator)
    writer.writerows([_field(value) for value in row] for row in rows)
    text = content.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _field(value: object) -> object:
    if isinstance(value, Fraction):
        return exact_text(value)
    if isinstance(value, str) and _FORMULA.match(value.lstrip()):
        return f"'{value}"
    return value


@contextmanager
def new_workbook(content: io.BytesIO) -> Iterator[Any]:
    import xlsxwriter

    with xlsxwriter.Workbook(content, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        # A fixed date, so that the same plan gives the same bytes.
        book.set_properties({"created": datetime(2000, 1, 1, tzinfo=UTC)})
        yield book


def add_sheet(
    book: Any, name: str, header: Sequence[str], rows: Rows, top: int = 0, printed_columns: int = 0
) -> Any:
    """A sheet that prints one page wide, with all its columns or the first `printed_columns`.

    Columns of text are formatted so that typed lists stay text.
    """
    sheet = book.add_worksheet(name)
    widths, lines = [], [1] * len(rows)
    for column, title in enumerate(header):
        values = [row[column] for row in rows]
        width = max(display_width(_shown(value)) for value in (title, *values)) + 3
        widths.append(min(width, _WIDEST_COLUMN))
        needed = [_line_count(_shown(value)) for value in values]
        lines = list(map(max, lines, needed))
        layout: dict[str, object] = {"valign": "top", "align": "right"}
        style = layout
        if any(isinstance(value, str) for value in values):
            layout = {"valign": "top", "align": "left", "indent": 1}
            style = layout | {"num_format": "@", "text_wrap": max(needed) > 1}
        sheet.set_column(column, column, widths[-1], book.add_format(style))
        heading = layout | {"bold": True, "bottom": 1, "bg_color": "#E8EDF2"}
        _write(sheet, top, column, title, book.add_format(heading))
        for number, value in enumerate(values, top + 1):
            _write(sheet, number, column, value, None)
    for number, count in enumerate(lines, top + 1):
        if count > 1:  # LibreOffice does not fit a row to its wrapped text by itself
            sheet.set_row(number, min(count * _LINE_HEIGHT, _TALLEST_ROW))
    if not top:  # else all that stands above the header would be fixed too
        sheet.freeze_panes(1, 0)
    if printed_columns:  # with a spare row, so that one inserted at the end is printed too
        sheet.print_area(0, 0, top + len(rows) + 1, printed_columns - 1)
    if sum(widths[: printed_columns or None]) > _WIDEST_PORTRAIT:
        sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(top)
    sheet.set_footer("&L&F: &A&RPage &P of &N")
    return sheet


def _line_count(text: str) -> int:
    """The lines that text takes in the widest column, with room for breaks between words."""
    return sum(1 + display_width(line) // (_WIDEST_COLUMN - 4) for line in text.split("\n"))


def _write(sheet: Any, row: int, column: int, value: object, style: Any) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif isinstance(value, int | float | Fraction):
        sheet.write_number(row, column, float(value), style)
    elif (text := _shown(value)).startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as markup, unless it comes in pieces.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    elif text:
        sheet.write_string(row, column, text, style)


def _shown(value: object) -> str:
    return "" if value is None else exact_text(value) if isinstance(value, Fraction) else str(value)
