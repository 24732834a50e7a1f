"""A column of times: plain numbers, numbers with units, clock text and time cells."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from asmdsl.formats.findings import CellError
from asmdsl.formats.numerals import decimal_mark, number, plain, readings
from asmdsl.formats.tables.grid import Cell, Kind
from asmdsl.formats.tables.options import DECIMAL_MARKS, TIME_UNITS, TableOptions
from asmdsl.formats.tables.vocabulary import scale_in, unit_named, units_in, unknown_unit

_CLOCK = re.compile(
    r"(?:0 days |1899-12-3[01][ T])?(\d{1,6}):([0-5]?\d)(?::([0-5]?\d))?(?:[.,](\d{1,9}))?( ?AM)?",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"""(\d[\d.,]*|[.,]\d+) ?([^\W\d_]+[.?]?|′′|''|['"′]) ?""")
_SHORT_UNITS = {"m": "min", "'": "min", "′": "min", '"': "s", "''": "s", "′′": "s"}
_SHORT_UNITS |= dict.fromkeys(("시간", "時間", "时", "std"), "h") | {"일": "d", "日": "d"}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)')  # in a number format
_THREE_DECIMALS = re.compile(r"\d+([.,])\d{3}")
_SAY_UNIT = "pass --time-unit s, min or h, or put the unit in the header: `time (min)`"
# More digits than anyone types: the trace of binary arithmetic, or of a division.
_COMPUTED = re.compile(r"[1-9]\d{11}")


def looks_like_time(text: str) -> bool:
    text = plain(text).lstrip("'")
    if len(text) > 60 or not re.match(r"[-+.,]?\d", text):
        return False
    return bool(
        text.replace(".", "", 1).isdigit()
        or readings(text)
        or _CLOCK.fullmatch(text)
        or _amounts(text)
    )


@dataclass(frozen=True)
class Durations:
    """How to read one column. `unit` is that of plain numbers, and None if nothing names it.

    `doubt` says why seconds cannot be assumed then. `first_field` is the unit of the 1 in `1:30`,
    where the user or the header says so.
    """

    unit: str | None
    mark: str | None
    doubt: str | None = None
    first_field: str | None = None
    dotted_clock: bool = False
    _known: dict[tuple[str, Kind], Fraction] = field(default_factory=dict, init=False)

    def seconds(self, cell: Cell) -> Fraction:
        if (key := (cell.text, cell.kind)) not in self._known:
            self._known[key] = self._seconds(cell)
        return self._known[key]

    def roughly(self, cell: Cell) -> float:
        """0 for a faulty cell, which is reported later."""
        try:
            return float(self.seconds(cell))
        except CellError:
            return 0.0

    def _seconds(self, cell: Cell) -> Fraction:
        text = plain(cell.text).lstrip("'")
        value = None if len(text) > 60 or cell.kind is Kind.DATE else self._value(cell, text)
        if value is None:
            raise _unreadable(cell)
        if _COMPUTED.search(re.sub("[.,]", "", text)) or value.denominator > 10**12:
            return round(value, 6)
        return value

    def assumes_seconds(self, cells: Sequence[Cell]) -> bool:
        """Whether nothing at all gives these cells a unit."""
        is_plain = all(readings(plain(cell.text).lstrip("'")) for cell in cells)
        return is_plain and not (self.unit or self.dotted_clock)

    def describe(self, cells: Sequence[Cell]) -> str:
        """The units that these cells were read in."""
        found: dict[str, None] = {}
        for cell in cells:
            text = plain(cell.text).lstrip("'")
            if clock := _CLOCK.fullmatch(text):
                short = "h:mm" if self.first_field == "h" else "m:ss"
                found["h:mm:ss" if clock[3] and not self._is_shifted(clock) else short] = None
            elif not readings(text):
                found["the units in the cells"] = None
            else:
                unit = "m.ss" if self.dotted_clock else self.unit
                found[unit or "s, as no unit is given"] = None
        return " and ".join(found)

    def _value(self, cell: Cell, text: str) -> Fraction | None:
        if clock := _CLOCK.fullmatch(text):
            return self._clock(clock, cell.kind is Kind.CLOCK)
        mark = "." if cell.kind is Kind.NUMBER else self.mark
        if (value := number(text, mark)) is not None:
            if self.dotted_clock:
                return int(value) * 60 + value % 1 * 100
            if self.doubt:
                raise CellError("ambiguous-unit", f"has no clear unit: {self.doubt}", _SAY_UNIT)
            return value * TIME_UNITS[self.unit or "s"]
        total = None
        for amount, unit in _amounts(text):
            if (value := number(amount, mark)) is None:
                return None
            total = (total or 0) + value * TIME_UNITS[unit]
        return total

    def _is_shifted(self, clock: re.Match[str]) -> bool:
        """A spreadsheet takes a typed `1:30` for hours, and shows it as `1:30:00`."""
        return self.first_field == "min" and int(clock[3] or 0) == 0 and not clock[4]

    def _clock(self, clock: re.Match[str], is_time_cell: bool) -> Fraction:
        first, second = int(clock[1]) % 12 if clock[5] else int(clock[1]), int(clock[2])
        decimals = Fraction(f"0.{clock[4] or 0}")
        if clock[3] and not self._is_shifted(clock):
            return first * 3600 + second * 60 + int(clock[3]) + decimals
        if is_time_cell and self.first_field is None:
            cause = "is stored as hours and minutes, but may have been typed as minutes and seconds"
            raise CellError("ambiguous-unit", cause, "pass --time-unit min for m:ss, or h for h:mm")
        return (first * 60 + second + decimals) * (60 if self.first_field == "h" else 1)


def durations_of(
    cells: Sequence[Cell],
    header: str,
    remarks: Sequence[str],
    separator: str,
    options: TableOptions,
) -> Durations:
    """Take the unit from the options, else the header and the cells' format, else a remark."""
    texts = [plain(cell.text)[:60] for cell in cells if cell.kind is Kind.TEXT]
    numerals = [amount for text in texts for amount, _ in _amounts(text) or [(text, "")]]
    suffixes = set(map(_suffix, {cell.format for cell in cells if cell.kind is Kind.NUMBER})) - {""}
    units = (
        ({options.time_unit} if options.time_unit else set())
        or units_in(header) | set(filter(None, map(_unit_after_number, suffixes)))
        or {unit for remark in remarks for unit in units_in(remark)}
    )
    is_scaled = bool(scale_in(header)) and not options.time_unit
    unit = min(units) if len(units) == 1 and not is_scaled else None
    pattern = re.search(r"\b(h+|m+|min)([:.])(mm|ss|sec|s)\b(?!:)", header.lower())
    first_field = {"h": "h", "m": "min"}[pattern[1][0]] if pattern else None
    if re.search(r"h:m+:s", header.lower()):
        first_field = pattern = None
    if unit == "h" or (options.time_unit == "min" and not _shows_seconds(cells)):
        first_field = unit
    elif first_field == "min" and _shows_seconds(cells):
        first_field = None
    return Durations(
        unit,
        DECIMAL_MARKS.get(options.decimal or "") or _mark(numerals, unit, separator),
        None if unit else _doubt(cells, header, units, suffixes),
        first_field,
        dotted_clock=bool(pattern and pattern[2] == "." and pattern[1][0] == "m"),
    )


def _shows_seconds(cells: Sequence[Cell]) -> bool:
    """Whether some h:mm:ss has seconds, so that the column cannot be m:ss taken for h:mm."""
    clocks = (_CLOCK.fullmatch(plain(cell.text)) for cell in cells)
    return any(clock and int(clock[3] or 0) for clock in clocks)


def _mark(numerals: Sequence[str], unit: str | None, separator: str) -> str | None:
    if mark := decimal_mark(numerals):
        return mark
    marks = [match and match[1] for match in map(_THREE_DECIMALS.fullmatch, numerals)]
    if unit in ("ms", "tmu"):  # small units are the ones that come in thousands
        return None
    if len(marks) > 2 and len(set(marks)) == 1 and marks[0]:
        return marks[0]  # a fixed number of decimals
    # Where the point groups thousands, the comma is the decimal mark and separates no cells.
    return "." if separator == "," and "," not in "".join(numerals) else None


def _doubt(cells: Sequence[Cell], header: str, units: set[str], suffixes: set[str]) -> str | None:
    if scale := scale_in(header):
        return f"the header's `{scale}` scales it"
    if units:
        return f"the table names {' and '.join(sorted(units))}"
    if word := unknown_unit(header):
        return f"the header's `{word}` is no unit that asmdsl knows"
    if suffixes:
        return f"the cells' format shows `{min(suffixes)}`, which is no unit that asmdsl knows"
    texts = [plain(cell.text)[:60] for cell in cells]
    if others := {unit for text in texts for _, unit in _amounts(text)} - {"s"}:
        return f"other cells are in {min(others)}"
    values = [min(found.values()) for found in map(readings, texts) if found]
    if any(map(_CLOCK.fullmatch, texts)) and any(0 < value < 1 for value in values):
        return "other cells are clock times"
    if values and 0 < max(values) < Fraction(1, 100):
        return "such small numbers may be time cells that lost their format, and are in days (d)"
    return None


def _amounts(text: str) -> list[tuple[str, str]]:
    """The numbers and units of `1 min 30 s`, or nothing if the text is of another form."""
    found, end = [], 0
    while match := _AMOUNT.match(text, end):
        if not (unit := _unit_after_number(match[2])):
            return []
        found.append((match[1], unit))
        end = match.end()
    return found if end == len(text) else []


def _unit_after_number(word: str) -> str | None:
    return _SHORT_UNITS.get(word.lower().rstrip(".")) or unit_named(word)


def _suffix(shown: str) -> str:
    """The word that a number format shows beside the number: the h of `0.0" h"` or `0.0\\h`."""
    pieces = ("".join(piece) for piece in _LITERAL.findall(shown[:200].partition(";")[0]))
    return re.sub(r"/.*|[^\w'′\"]|\d", "", "".join(pieces))


def _unreadable(cell: Cell) -> CellError:
    if cell.kind is Kind.DATE:
        return CellError("bad-time", "is a date", "format the cell as a number and type it again")
    if cell.kind is Kind.ERROR:
        return broken_cell(cell)
    return CellError("bad-time", "is not a time", "write it as 12.5, 12.5 s, 0.2 min or 0:12")


def broken_cell(cell: Cell) -> CellError:
    if cell.text.startswith("="):
        advice = "open the workbook in a spreadsheet and save it, so that it is calculated"
        return CellError("bad-cell", "is a formula without a saved result", advice)
    return CellError("bad-cell", "is a spreadsheet error", "correct the formula")
