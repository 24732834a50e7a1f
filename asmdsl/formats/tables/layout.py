"""Where the tables of a sheet are: their headers, their rows, and the titles around them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, pairwise

from asmdsl.diagnostics import Position, UsageError
from asmdsl.formats.findings import quoted
from asmdsl.formats.tables.durations import looks_like_time
from asmdsl.formats.tables.grid import Cell, Row, Sheet, column_letters
from asmdsl.formats.tables.vocabulary import Meaning, is_none, is_total, meaning, unit_named, words

_SAYS_NOTHING = {Meaning.UNKNOWN, Meaning.OTHER, Meaning.OTHER_TIME, Meaning.UNIT}
_MOST_TABLES = 50
_SAMPLE_ROWS = 300


@dataclass(eq=False)
class Table:
    """`header` is empty, with row number 0, if there is none."""

    sheet: Sheet
    header: Row
    rows: list[Row] = field(default_factory=list, repr=False)

    @property
    def columns(self) -> list[int]:
        return sorted({*self.header.cells, *(column for row in self.rows for column in row.cells)})

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows that are neither headings nor totals: enough to judge a column by."""
        filled = (row for row in self.rows if len(row.cells) > 1 and not is_comment(row))
        rows = (r for r in filled if not any(is_total(text, whole=True) for text in r.texts[:2]))
        return list(islice(rows, _SAMPLE_ROWS))

    @property
    def position(self) -> Position:
        first = self.header if self.header.cells else self.rows[0]
        return self.sheet.position(first[min(first.cells)])

    @property
    def has_known_header(self) -> bool:
        return _known_words(self.header) > 1

    def place(self, column: int) -> Position:
        """The top of a column."""
        top = self.header.cells.get(column) or next(iter(self.cells(column)), None)
        return self.sheet.position(top) if top else self.position

    def meaning(self, column: int) -> Meaning:
        return meaning(self.header[column].text)

    def columns_meaning(self, *meanings: Meaning) -> list[int]:
        return [column for column in sorted(self.header.cells) if self.meaning(column) in meanings]

    def cells(self, column: int) -> list[Cell]:
        return [row.cells[column] for row in self.rows if column in row.cells]

    def title(self, column: int) -> str:
        """The column as messages name it."""
        text, letters = self.header[column].text, column_letters(column)
        return f"{letters} {quoted(text)}" if text else letters

    def column_named(self, name: str) -> int:
        """The column with this header or, failing that, this letter or number."""
        headers = self.header.cells.items()
        matches = [column for column, cell in headers if cell.text == name]
        matches = matches or [c for c, cell in headers if words(cell.text) == (words(name) or None)]
        matches = matches or [
            c for c in self.columns if name.upper() in (column_letters(c), str(c))
        ]
        if len(matches) != 1:
            known = ", ".join(map(self.title, self.columns[:30]))
            problem = "several columns are" if matches else "no column is"
            raise UsageError(f"{problem} called {name!r}; give a letter from {known}")
        return matches[0]

    def part(self, columns: set[int]) -> Table:
        def cut(row: Row) -> Row:
            return Row(row.number, {c: cell for c, cell in row.cells.items() if c in columns})

        return Table(self.sheet, cut(self.header), [r for r in map(cut, self.rows) if r.cells])


def tables_in(sheet: Sheet, header_row: int | None = None) -> list[Table]:
    """The tables from top to bottom. Title rows may come out as small tables of their own."""
    tables = [Table(sheet, Row(0, {}))]
    width = 0
    for index, row in enumerate(sheet.rows):
        table = tables[-1]
        if row.number == header_row:
            starts = True
        elif not table.rows and table.header.cells and _continues_header(table, row):
            table.header = _joined(table.header, row)
            continue
        elif table.header.cells and row.texts == table.header.texts:
            continue  # repeated on each printed page
        elif header_row is not None and table.header.number == header_row:
            starts = _is_words(row) and _known_words(row) > 1
        else:
            starts = len(tables) < _MOST_TABLES and _is_header(sheet.rows, index, table, width)
        if starts:
            tables.append(Table(sheet, row))
            width = len(row.cells)
        else:
            table.rows.append(row)
            width = max(width, len(row.cells))
    for above, table in pairwise(tables):
        if above.rows and not table.rows:  # it heads nothing, so it is a row after all
            above.rows.append(table.header)
    return [part for table in tables if table.rows for part in _side_by_side(table)]


def is_comment(row: Row) -> bool:
    return 1 in row.cells and row[1].text.startswith(("# ", "//"))


def _is_header(rows: list[Row], index: int, table: Table, width: int) -> bool:
    row = rows[index]
    if not _is_words(row) or any(is_total(text, whole=True) for text in row.texts[:1]):
        return False
    if _known_words(row) > 1:
        return True
    if is_comment(row) or (table.has_known_header and not table.rows):
        return False
    if len(row.cells) > width:
        return not table.has_known_header or len(table.rows) < 3
    # Rows of words also make up a list of edges between lettered tasks.
    above_numbers = any(not _is_words(r) and len(r.cells) > 1 for r in rows[index + 1 : index + 3])
    if not table.rows:
        return above_numbers
    is_after_gap = rows[index - 1].number < row.number - 1 or len(rows[index - 1].cells) == 1
    return is_after_gap and not (_is_words(table.rows[0]) and not above_numbers)


def _is_words(row: Row) -> bool:
    return len(row.cells) > 1 and not any(map(looks_like_time, row.texts))


def _known_words(row: Row) -> int:
    """A lone capital is more likely a task's id than the `t` of time."""
    texts = (t for t in row.texts[:100] if len(t) < 80 and not re.fullmatch("[A-Z]", t))
    return len(set(map(meaning, texts)) - _SAYS_NOTHING)


def _continues_header(table: Table, row: Row) -> bool:
    """A second line of the header: units, a translation, or the lower half of merged cells."""
    if any(map(looks_like_time, row.texts)) or row.number > table.header.number + 2:
        return False
    said = [cell for cell in row.cells.values() if not is_none(cell.text)]
    new = [cell for cell in said if cell.text != table.header[cell.column].text]
    units = [
        cell for cell in new if unit_named(cell.text) or re.fullmatch(r"[(\[].*[)\]]", cell.text)
    ]
    if len(new) < len(row.cells) and len(new) == len(units):
        return True
    if units and min(table.header.cells) not in row.cells:
        return True
    if len(units) == len(new) or (units and all(len(c.text) < 2 for c in new if c not in units)):
        return any(table.meaning(cell.column) is Meaning.TIME for cell in units)
    is_adjacent = row.number == table.header.number + 1
    if not (is_adjacent and table.has_known_header and _known_words(row) > 1):
        return False
    is_translation = all(meaning(cell.text) is table.meaning(cell.column) for cell in new)
    stands_alone = (
        any(meaning(cell.text) is Meaning.TIME for cell in new)
        and min(table.header.cells) in row.cells
    )
    return len(new) < len(said) or is_translation or not stands_alone


def _joined(upper: Row, lower: Row) -> Row:
    cells = dict(upper.cells)
    for column, cell in lower.cells.items():
        if cell.text != upper[column].text and not is_none(cell.text):
            text = f"{upper[column].text} {cell.text}".strip()
            cells[column] = cells.get(column, cell)._replace(text=text)
    return Row(upper.number, cells)


def _side_by_side(table: Table) -> list[Table]:
    """The table and, apart from it, two columns of edges that stand at its side."""
    columns = table.columns
    for pair, beside in ((columns[-2:], columns[-3:-2]), (columns[:2], columns[2:3])):
        if len(columns) < 4:
            break
        is_named = set(map(table.meaning, pair)) == {Meaning.FROM, Meaning.TO}
        is_set_off = min(abs(beside[0] - column) for column in pair) > 1
        first, second = ([cell.row for cell in table.cells(column)] for column in pair)
        if first and first == second and (is_named or is_set_off):
            edges, rest = table.part(set(pair)), table.part(set(columns) - set(pair))
            if rest.rows and _pairs_up(edges, rest):
                return [rest, edges]
    return [table]


def _pairs_up(edges: Table, rest: Table) -> bool:
    """Whether each row of `edges` has two different values from one column of `rest`."""
    if edges.columns_meaning(Meaning.TIME, Meaning.STATION, Meaning.CURRENT_STATION):
        return False
    pairs = [set(row.texts) for row in edges.rows]
    values = ({cell.text for cell in rest.cells(column)} for column in rest.columns[:20])
    return any(sum(len(pair & ids) == 2 for pair in pairs) > 0.8 * len(pairs) for ids in values)
