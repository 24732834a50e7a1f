"""A table that lies on its side, with a column for each task."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from asmdsl.diagnostics import Position
from asmdsl.formats.tables.durations import looks_like_time
from asmdsl.formats.tables.grid import Cell, Row, Sheet, column_letters
from asmdsl.formats.tables.table import known_words
from asmdsl.formats.tables.vocabulary import LINKS, Meaning, meaning

_MOST_FACTS = 200  # rows of a table that lies on its side


def widest_rows(rows: list[Row]) -> list[Row]:
    """The first wide row and those that go with it, but for titles such as `Cycle time, 60`."""
    wide = max(3, 0.7 * max((len(row.cells) for row in rows[:50]), default=0))
    block: list[Row] = []
    last = 0
    for row in rows[: _MOST_FACTS + 1]:
        goes_on = block and (row.number == last + 1 or row.first.text == block[0].first.text)
        if len(row.cells) >= wide or goes_on:
            last = row.number
            is_title = len(row.cells) < 3 and meaning(row.first.text) in (
                Meaning.CYCLE,
                Meaning.UNIT,
            )
            block += [row] * (len(row.cells) > 1 and not is_title)
        elif block and meaning(row.first.text) in LINKS[:2] and len(row.cells) > 2:
            block.append(row)
        elif block:
            break
    return block if len(block) < _MOST_FACTS else []


def may_list_tasks(block: list[Row]) -> bool:
    """Whether the rows may be facts. Not if they are numbered or lettered, as tasks are."""
    if max(_known_labels(block, min), _known_labels(block, max)) > 1:
        return True
    labels = [row.first.text for row in block]
    below = range(1, len(block))
    is_serial = len(block) > 2 and labels[1:] in ([*map(str, below)], [*map(column_letters, below)])
    return bool(block) and len(block[0].cells) > len(set(labels)) and not is_serial


def _known_labels(block: list[Row], end: Callable[[Iterable[int]], int]) -> int:
    return known_words(Row(0, {row.number: row[end(row.cells)] for row in block}))


def on_its_side(sheet: Sheet, block: list[Row]) -> Sheet:
    """Where the first row's label comes again, the list goes on in a further band."""
    cells: dict[int, dict[int, Cell]] = {}
    origins: dict[tuple[int, int], Cell] = {}
    column_of: dict[str, int] = {}
    start = sheet.rows[-1].number + 1
    if _known_labels(block, min) < 2 <= _known_labels(block, max):  # written from right to left
        end = max(max(row.cells) for row in block) + 1
        block = [Row(r.number, {end - c: r[c] for c in reversed(r.cells)}) for r in block]
    is_labelled = not any(looks_like_time(row.first.text) for row in block)
    for row in block:
        label = row.first.text if is_labelled else str(row.number)
        if label in column_of and column_of[label] == block[0].number:
            start = max(cells)
        column = column_of.setdefault(label, row.number)
        if (start + max(row.cells), column) in origins:  # the same label twice in one band
            column = row.number
        for place, cell in list(row.cells.items())[column != row.number :]:
            number = start + place
            cells.setdefault(number, {})[column] = cell._replace(row=number, column=column)
            origins[number, column] = cell

    def locate(cell: Cell) -> Position:
        if cell.row in cells and (cell.row, cell.column) not in origins:
            cell = origins[cell.row, min(cells[cell.row])]._replace(text="", row=cell.column)
            return sheet.position(cell._replace(offset=0))
        return sheet.position(origins.get((cell.row, cell.column), cell))

    rows = [Row(number, cells[number]) for number in sorted(cells)]
    return replace(sheet, rows=rows, locate=locate, is_turned=True)
