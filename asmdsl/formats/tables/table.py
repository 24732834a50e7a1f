"""Rows under a header."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from functools import cached_property

from asmdsl.diagnostics import Position
from asmdsl.formats.findings import quoted
from asmdsl.formats.tables.grid import Cell, Row, Sheet
from asmdsl.formats.tables.vocabulary import Meaning, is_total, meaning, words

_SAMPLE_ROWS = 300


@dataclass(eq=False)
class Table:
    """`header` is empty, with row number 0, if there is none.

    A matrix has the columns `marks`, and the table that it was cut from has it as its `matrix`.
    `spare` rows hold only zeros. `titles` name columns that stand for several in the file.
    """

    sheet: Sheet
    header: Row
    rows: list[Row] = field(default_factory=list, repr=False)
    marks: tuple[int, ...] = ()
    matrix: Table | None = None
    spare: list[Row] = field(default_factory=list, repr=False)
    titles: dict[int, str] = field(default_factory=dict)

    @cached_property
    def filled_columns(self) -> set[int]:
        return {column for row in self.rows for column in row.cells}

    @property
    def columns(self) -> list[int]:
        return sorted({*self.header.cells, *self.filled_columns})

    @cached_property
    def body(self) -> list[Row]:
        """The rows that are plainly neither headings nor totals."""
        least = min(2, len(self.filled_columns))
        filled = (row for row in self.rows if len(row.cells) >= least and not is_comment(row))
        return [r for r in filled if not any(is_total(text, whole=True) for text in r.texts[:2])]

    @cached_property
    def sample(self) -> list[Row]:
        """Enough rows to judge a column by."""
        return self.body[:_SAMPLE_ROWS]

    @property
    def position(self) -> Position:
        return self.sheet.position((self.header if self.header.cells else self.rows[0]).first)

    @property
    def has_known_header(self) -> bool:
        return known_words(self.header) > 1

    @property
    def noun(self) -> str:
        """What a column is in the file."""
        return "row" if self.sheet.is_turned else "column"

    def place(self, column: int) -> Position:
        """The top of a column."""
        top = self.header.cells.get(column) or next(iter(self.cells(column)), None)
        return self.sheet.position(top) if top else self.position

    def meaning(self, column: int) -> Meaning:
        text = self.header[column].text
        if text in ("i", "I") and "j" not in map(words, self.header.texts):
            return Meaning.ROW_NUMBER  # it heads an edge's end only beside a `j`
        return meaning(text)

    def columns_meaning(self, *meanings: Meaning) -> list[int]:
        return [column for column in sorted(self.header.cells) if self.meaning(column) in meanings]

    def cells(self, column: int) -> list[Cell]:
        return [row.cells[column] for row in self.rows if column in row.cells]

    def title(self, column: int) -> str:
        """The column as messages name it."""
        text, name = self.header[column].text, self.sheet.column_name(column)
        return self.titles.get(column) or (f"{name} {quoted(text)}" if text else name)

    def columns_named(self, name: str) -> list[int]:
        """The columns with this header or, failing that, this letter or number."""
        headers = self.header.cells.items()
        matches = [column for column, cell in headers if cell.text == name]
        matches = matches or [c for c, cell in headers if words(cell.text) == (words(name) or None)]
        return matches or [
            c for c in self.columns if name.upper() in (self.sheet.column_name(c), str(c))
        ]

    def option(self, role: str, column: int) -> str:
        """The option that gives a role to this column, even if its letter heads another."""
        names = (self.sheet.column_name(column), str(column), self.header[column].text)
        name = next((n for n in names if self.columns_named(n) == [column]), names[0])
        return f"--column {role}={name}" if name.isalnum() else f'--column {role}="{name}"'

    def part(self, columns: set[int], keep_empty: bool = False) -> Table:
        def cut(row: Row) -> Row:
            return Row(row.number, {c: cell for c, cell in row.cells.items() if c in columns})

        rows = [row for row in map(cut, self.rows) if row.cells or keep_empty]
        return replace(self, header=cut(self.header), rows=rows)


def is_comment(row: Row) -> bool:
    return 1 in row.cells and row[1].text.startswith(("# ", "//"))


def known_words(row: Row) -> int:
    """A lone capital is more likely a task's id than the `t` of time."""
    texts = (t for t in row.texts[:100] if len(t) < 80 and not re.fullmatch("[A-Z]", t))
    return sum(said.is_telling for said in set(map(meaning, texts)))
