"""The rows of a form that nobody filled in."""

from __future__ import annotations

from dataclasses import replace

from asmdsl.formats.tables.evidence import is_zero
from asmdsl.formats.tables.grid import Kind, Row
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.vocabulary import is_none


def without_spare_rows(table: Table) -> Table:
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
