"""Filled cells in rows, whichever kind of file they came from."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from asmdsl.diagnostics import Position

SPREADSHEET_ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")

_GUARDED = re.compile(r"'+[=+\-@]")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"


class Kind(Enum):
    TEXT = auto()
    NUMBER = auto()  # stored as one, so its text has a decimal point
    CLOCK = auto()  # as h:mm:ss, or as h:mm if it shows no seconds
    DATE = auto()
    ERROR = auto()  # or a formula without a saved result


class Cell(NamedTuple):
    """`row` and `column` count from 1. `offset` is where it starts in a line of a text file."""

    text: str
    row: int
    column: int
    kind: Kind = Kind.TEXT
    format: str = ""
    offset: int = 0


@dataclass(frozen=True)
class Row:
    number: int
    cells: dict[int, Cell]

    def __getitem__(self, column: int) -> Cell:
        return self.cells.get(column) or Cell("", self.number, column)

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells.values()]

    @property
    def first(self) -> Cell:
        return self.cells[min(self.cells)]


@dataclass(frozen=True)
class Sheet:
    """The rows that hold something. A text file has a `separator` and no `name`.

    Where the cells do not stand in the file as they do here, `locate` finds them there. If the
    sheet `is_turned`, its columns are the file's rows. `header_row` is set where it is certain.
    """

    rows: list[Row] = field(repr=False)
    name: str = ""
    hidden: bool = False
    separator: str = ""
    locate: Callable[[Cell], Position] | None = None
    is_turned: bool = False
    header_row: int | None = None

    def position(self, cell: Cell) -> Position:
        if self.locate:
            return self.locate(cell)
        place = f"row {cell.row}, column {column_letters(cell.column)}"
        if self.separator:
            return Position(cell.row, cell.offset + 1, max(1, len(cell.text)), place)
        return Position(cell.row, cell.column, 1, f'sheet "{self.name}", {place}')

    def column_name(self, column: int) -> str:
        """What `--column` takes for it."""
        return str(column) if self.is_turned else column_letters(column)


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def unguarded(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking the text for a formula."""
    return text[1:] if _GUARDED.match(text) else text


def trimmed(text: str) -> str:
    """Without outer spaces, the invisible ones included, and with accents in their usual form."""
    while (shorter := text.strip().strip(_INVISIBLE)) != text:
        text = shorter
    return unicodedata.normalize("NFC", text)
