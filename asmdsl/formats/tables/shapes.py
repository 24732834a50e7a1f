"""Other shapes of table, brought into the usual one: a row for each task, a column for a fact."""

from __future__ import annotations

from dataclasses import replace

from asmdsl.formats.tables.evidence import is_zero
from asmdsl.formats.tables.grid import Kind, Row, Sheet
from asmdsl.formats.tables.headers import tables_in
from asmdsl.formats.tables.matrix import split_matrix
from asmdsl.formats.tables.options import TableOptions
from asmdsl.formats.tables.side_by_side import split_edges, unwrapped
from asmdsl.formats.tables.station_columns import gathered
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.turning import may_list_tasks, on_its_side, widest_rows
from asmdsl.formats.tables.vocabulary import is_none


def usual_tables(sheet: Sheet, options: TableOptions) -> list[Table]:
    """The tables of a sheet, with any matrix or list of edges apart from the tasks beside it."""
    parts = (part for table in tables_in(sheet, options.header_row) for part in split_matrix(table))
    tables = []
    for table in parts:
        if table.marks:
            tables.append(table)
        else:
            first, *edges = split_edges(_without_spare_rows(unwrapped(table)))
            tables += [gathered(first, options), *edges]
    return tables


def _without_spare_rows(table: Table) -> Table:
    """A form has formulas ready in rows that nobody filled in. The first row may be task 0."""

    def is_spare(row: Row) -> bool:
        cells = row.cells.values()
        is_blank = (is_zero(c.text) or c.kind is Kind.ERROR or is_none(c.text) for c in cells)
        return all(is_blank) and any(map(is_zero, row.texts))

    spare = {row.number: row for row in table.rows[1:] if is_spare(row)}
    if not spare or len(table.columns) == 1:
        return table
    rows = [row for row in table.rows if row.number not in spare]
    return replace(table, rows=rows, spare=list(spare.values()))


def turned_tables(sheet: Sheet, options: TableOptions) -> tuple[list[Table], list[Table]]:
    """The sheet's widest rows as columns, if they may list tasks, and the tables around them."""
    block = widest_rows(sheet.rows)
    if not may_list_tasks(block):
        return [], []
    taken = {row.number for row in block}
    rest = replace(sheet, rows=[row for row in sheet.rows if row.number not in taken])
    tables = usual_tables(on_its_side(sheet, block), options)
    for table in tables:  # titles still say something of the tasks
        table.sheet = replace(table.sheet, rows=rest.rows + table.sheet.rows)
    return tables, usual_tables(rest, options)
