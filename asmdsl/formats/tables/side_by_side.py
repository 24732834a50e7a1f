"""What stands beside a list of tasks: the rest of the list, or its edges."""

from __future__ import annotations

from dataclasses import replace

from asmdsl.diagnostics import Position
from asmdsl.formats.tables.grid import Cell, Row
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.vocabulary import Meaning, words


def unwrapped(table: Table) -> Table:
    """Where the header repeats to the right, the list goes on there."""
    columns = sorted(table.header.cells)
    headers = [words(table.header[column].text) for column in columns]
    period = headers.index(headers[0], 1) if headers and headers[0] in headers[1:] else 0
    if period < 2 or headers != headers[:period] * (len(headers) // period):
        return table
    rows = []
    origins: dict[tuple[int, int], Cell] = {}
    for group, start in enumerate(range(0, len(columns), period)):
        moves = dict(zip(columns[start : start + period], columns, strict=False))
        for row in table.rows:
            number = row.number + group * table.sheet.rows[-1].number
            origins |= {(number, to): row[column] for column, to in moves.items()}
            moved = {to: row.cells[c] for c, to in moves.items() if c in row.cells}
            rows += [Row(number, {c: v._replace(row=number, column=c) for c, v in moved.items()})]

    def locate(cell: Cell) -> Position:
        return table.sheet.position(origins.get((cell.row, cell.column), cell))

    header = table.part(set(columns[:period])).header
    return Table(replace(table.sheet, locate=locate), header, [row for row in rows if row.cells])


def split_edges(table: Table) -> list[Table]:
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
