"""Where the tables of a sheet are: their headers, their rows, and the titles around them."""

from __future__ import annotations

import re
from itertools import pairwise

from asmdsl.formats.tables.durations import looks_like_time
from asmdsl.formats.tables.grid import Kind, Row, Sheet
from asmdsl.formats.tables.references import spelling
from asmdsl.formats.tables.table import Table, is_comment, known_words
from asmdsl.formats.tables.vocabulary import Meaning, is_none, is_total, meaning, unit_named

_MOST_TABLES = 50


def tables_in(sheet: Sheet, header_row: int | None = None) -> list[Table]:
    """The tables from top to bottom. Title rows may come out as small tables of their own."""
    rows, header_row = sheet.rows, sheet.header_row or header_row
    tables = [Table(sheet, Row(0, {}))]
    width = 0
    for index, row in enumerate(rows):
        table = tables[-1]
        is_below_header = bool(table.header.cells) and not table.rows
        if row.number == header_row:
            starts = True
        elif sheet.header_row or _is_matrix_row(table, row):
            starts = False
        elif is_below_header and _labels_header(table.header, rows, index):
            table.header = Row(table.header.number, table.header.cells | row.cells)
            continue
        elif is_below_header and _continues_header(table, row) and not _is_labels(rows, index):
            table.header = _joined(table.header, row)
            continue
        elif row.texts == table.header.texts and not looks_like_time(row.first.text):
            continue  # repeated on each printed page
        elif header_row is not None and table.header.number == header_row:
            starts = _is_words(row) and known_words(row) > 1
        else:
            starts = len(tables) < _MOST_TABLES and _is_header(rows, index, table, width)
        if starts or (header_row is None and _ends_titles(table, row)):
            tables.append(Table(sheet, row) if starts else Table(sheet, Row(0, {}), [row]))
            width = len(row.cells)
        else:
            table.rows.append(row)
            width = max(width, len(row.cells))
    for above, table in pairwise(tables):
        if above.rows and not table.rows:  # it heads nothing, so it is a row after all
            above.rows.append(table.header)
    return [table for table in tables if table.rows]


def _is_matrix_row(table: Table, row: Row) -> bool:
    """A row of a matrix may be all words, but its first one heads a column."""
    header, first = table.header, row.first
    is_first = len(header.cells) > 2 and first.column <= header.first.column
    return is_first and first.text != header[first.column].text and first.text in header.texts


def _ends_titles(table: Table, row: Row) -> bool:
    """Whether a table without a header starts here, below a few short lines and a gap."""
    above = [table.header, *table.rows[:5]]
    is_short = len(above) < 6 and all(len(other.cells) < 3 for other in above)
    return is_short and len(row.cells) > 5 and 0 < above[-1].number < row.number - 1


def _is_header(rows: list[Row], index: int, table: Table, width: int) -> bool:
    row, above = rows[index], rows[index - 1]
    is_after_gap = above.number < row.number - 1 or len(above.cells) == 1
    if (is_after_gap or len(row.cells) > width + 1) and _is_labels(rows, index):
        return True
    if index == 0 and all(len(other.cells) == 1 for other in rows):  # a bare list of times
        return not re.search(r"\d", row.first.text) and any(
            looks_like_time(r.first.text) for r in rows[1:2]
        )
    if not _is_words(row) or any(is_total(text, whole=True) for text in row.texts[:1]):
        return False
    if known_words(row) > 1:
        return True
    if is_comment(row) or (table.has_known_header and not table.rows):
        return False
    if len(row.cells) > width:
        return not table.has_known_header or len(table.rows) < 3
    # Rows of words also make up a list of edges between lettered tasks.
    above_numbers = any(not _is_words(r) and len(r.cells) > 1 for r in rows[index + 1 : index + 3])
    if not table.rows:
        return above_numbers and not _is_faulty_first_row(table.header, rows[index : index + 20])
    return is_after_gap and not (_is_words(table.rows[0]) and not above_numbers)


def _is_faulty_first_row(header: Row, rows: list[Row]) -> bool:
    """A task with words for its time must not turn the header above it into a title."""
    first, used = rows[0], {column for row in rows for column in row.cells}
    cells = list(first.cells.values())[1:]
    lacks_value = any(
        c.kind is Kind.ERROR or (is_none(c.text) and not meaning(c.text).is_telling) for c in cells
    )
    is_under = first.number == header.number + 1 and used <= set(header.cells)
    return is_under and (lacks_value or len(first.cells) < len(used) - 1)


def _is_words(row: Row) -> bool:
    return len(row.cells) > 1 and not any(map(looks_like_time, row.texts))


def _is_labels(rows: list[Row], index: int) -> bool:
    """Whether a row numbers its columns, or has the ids of the rows below, as a matrix does."""
    row, below = rows[index], rows[index + 1 : index + 2 + len(rows[index].cells)]
    if len(row.cells) < 3 or not below:
        return False
    first, *texts = map(spelling, row.texts)
    if is_corner_empty := min(row.cells) > min(below[0].cells):
        texts.insert(0, first)
    elif looks_like_time(first):
        return False
    numbers = [text for text in texts if looks_like_time(text)]
    counts = ([str(start + step) for step in range(len(numbers))] for start in (0, 1))
    if numbers in counts and len(numbers) > (2 if is_corner_empty or known_words(row) else 3):
        return True
    for column in sorted(below[0].cells)[:3]:
        ids = {spelling(other[column].text) for other in below}
        shared = ids.intersection(texts)
        if len(shared) >= max(3, 0.7 * len(texts) - 3) and len(numbers) <= len(shared) + 1:
            return len(set(texts)) == len(texts) and row[column].text not in shared
    return False


def _labels_header(header: Row, rows: list[Row], index: int) -> bool:
    """Numbers or ids under one heading for them all, such as `Station` or `Predecessors`."""
    is_under = (
        rows[index].number == header.number + 1 and min(header.cells) not in rows[index].cells
    )
    return is_under and max(header.cells) >= min(rows[index].cells) and _is_labels(rows, index)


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
    if not (is_adjacent and table.has_known_header and known_words(row) > 1):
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
