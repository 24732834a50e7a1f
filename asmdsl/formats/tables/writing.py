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

Rows = Sequence[Sequence[object]]

_FORMULA = re.compile(r"'*[=+\-@]")
_WIDEST_COLUMN = 50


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


def add_sheet(book: Any, name: str, header: Sequence[str], rows: Rows, top: int = 0) -> Any:
    """A sheet with a fixed header. Columns of text are formatted so that typed lists stay text."""
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EDF2"})
    as_text = book.add_format({"num_format": "@"})
    for column, title in enumerate(header):
        values = [row[column] for row in rows]
        width = max(len(_shown(value)) for value in (title, *values)) + 3
        is_text = any(isinstance(value, str) for value in values)
        sheet.set_column(column, column, min(width, _WIDEST_COLUMN), as_text if is_text else None)
        _write(sheet, top, column, title, heading)
        for number, value in enumerate(values, top + 1):
            _write(sheet, number, column, value, None)
    sheet.freeze_panes(top + 1, 0)
    return sheet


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
