"""From the values that any workbook stores to cells."""

from __future__ import annotations

import datetime
import re
from bisect import bisect_right
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from asmdsl.formats.file_sizes import check_cell_count
from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.grid import Cell, Kind, Row, trimmed

_DATE = "yyyy-mm-dd"
LOCAL_FORMATS = (
    dict.fromkeys((*range(27, 32), 36, *range(50, 55), 57, 58, *range(71, 75), 77, 81), _DATE)
    | dict.fromkeys((32, 34, 55, 75), "h:mm")
    | dict.fromkeys((33, 35, 56, 76, 78, 79, 80), "h:mm:ss")
)
"""The number formats that East Asian and Thai editions of Excel know by their id alone."""

_NOT_A_FIELD = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|e[+-]', re.IGNORECASE)
_EPOCH = datetime.datetime(1899, 12, 30)
_LAST_DAY = 2_958_465
_LONGEST_CLOCK = 100  # days; beyond that, a number in a time format is a moment and no duration

Stored = str | float | datetime.date | datetime.time | datetime.timedelta


class Merge(NamedTuple):
    """The first column of a merged range, and its first and last row."""

    column: int
    first: int
    last: int


def stored_cell(value: Stored, shown: str, row: int, column: int) -> Cell:
    """`shown` is the number format, which alone makes a number a time or a date."""
    if isinstance(value, str | bool):
        return Cell(trimmed(value if isinstance(value, str) else str(value).upper()), row, column)
    fields = _fields(shown)
    if isinstance(value, datetime.datetime) and fields and not fields & set("dy"):
        value = (value - _EPOCH) / datetime.timedelta(1) - (value < datetime.datetime(1900, 3, 1))
    if isinstance(value, int | float) and fields and abs(value) < _LAST_DAY:
        is_clock = not fields & set("dy") and (abs(value) < _LONGEST_CLOCK or "[" in shown)
        days = datetime.timedelta(value)
        value = days if is_clock else _EPOCH + abs(days)
    if isinstance(value, int | float):
        return Cell(f"{value:.15g}", row, column, Kind.NUMBER, shown)  # all that a sheet shows
    if isinstance(value, datetime.date):
        return Cell(f"{value:%Y-%m-%d}", row, column, Kind.DATE, shown)
    return Cell(_clock(value, "h" not in fields or "s" in fields), row, column, Kind.CLOCK, shown)


@lru_cache(maxsize=256)
def _fields(shown: str) -> frozenset[str]:
    """The letters that stand for parts of a date or a time."""
    return frozenset(_NOT_A_FIELD.sub("", shown[:200]).lower()) & frozenset("ydhms")


def _clock(value: datetime.time | datetime.timedelta, shows_seconds: bool) -> str:
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    minutes, milliseconds = divmod(abs(round(value.total_seconds() * 1000)), 60_000)
    text = f"{'-' if value.days < 0 else ''}{minutes // 60}:{minutes % 60:02d}"
    if milliseconds or shows_seconds:
        text += f":{milliseconds / 1000:06.3f}".rstrip("0").rstrip(".")
    return text


def fill_merged(rows: list[Row], merges: Iterable[Merge], findings: Findings) -> None:
    """A cell that is merged downwards holds for each of its rows."""
    numbers, filled = [row.number for row in rows], 0
    for column, first, last in merges:
        below, end = bisect_right(numbers, first), bisect_right(numbers, last)
        if below and numbers[below - 1] == first and column in rows[below - 1].cells:
            check_cell_count(filled := filled + end - below, findings)
            for row in rows[below:end]:
                row.cells[column] = rows[below - 1][column]._replace(row=row.number)
