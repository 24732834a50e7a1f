"""Cells right of the header, left by a separator that was not in quotes."""

from __future__ import annotations

from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.durations import looks_like_time
from asmdsl.formats.tables.grid import Kind, Row
from asmdsl.formats.tables.options import Role, TableOptions
from asmdsl.formats.tables.reading import Reading
from asmdsl.formats.tables.references import Ids, has_digit
from asmdsl.formats.tables.table import is_comment


def join_spilled_lists(reading: Reading, options: TableOptions, findings: Findings) -> None:
    """Deal with cells right of the header: the rest of a list, or a row that has slipped."""
    table = reading.table
    if not table.header.cells:
        return
    last, time = max(table.header.cells), reading.one(Role.TIME)
    taken = reading.all(*Role)
    rows = [row for row in table.rows if max(row.cells) > last and not is_comment(row)]
    if not rows or max(taken) > last or len(rows) >= 0.8 * len(table.sample) > 1:
        return  # at most a column without a header
    known = Ids(reading.names, reading.may_count, 1 if reading.may_count else None)
    # In `6,33,5,2` the time may be 33,5.
    has_points = options.decimal == "point" or any("." in c.text for c in table.cells(time))
    may_be_decimal = table.sheet.separator == "," and time == last - 1 and not has_points
    for row in rows:
        extra = [cell for column, cell in sorted(row.cells.items()) if column > last]
        is_list = last in reading.links and last in row.cells
        is_list = is_list and all(known.find(c.text.strip(",")) for c in extra)
        if is_list and not (may_be_decimal and row[last].text.isdigit()):
            text = ";".join(cell.text for cell in (row[last], *extra))
            row.cells[last] = row[last]._replace(text=text, kind=Kind.TEXT)
            for cell in extra:
                del row.cells[cell.column]
        elif table.sheet.separator and _may_slip(reading, row):
            advice = "put quotes around a cell that holds the separator"
            advice += "; if this is a list of tasks, pass --decimal point" * is_list
            message = "this row has more cells than the header"
            findings.error("bad-row", message, table.sheet.position(extra[0]), advice)
    findings.raise_errors()


def _may_slip(reading: Reading, row: Row) -> bool:
    """Whether the extra cells may come from a split cell, and not from a remark at the end."""
    last = max(reading.table.header.cells)
    beyond = row[last + 1].text
    is_remark = len(beyond.split()) > 1 and not has_digit(beyond)
    return bool(beyond) and not is_remark and any(map(looks_like_time, row.texts))
