"""Which rows of a table are tasks, and which are totals, headings and footnotes."""

from __future__ import annotations

import re

from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.durations import Durations, looks_like_time
from asmdsl.formats.tables.grid import Cell, CellError, Kind, Row
from asmdsl.formats.tables.layout import Table, is_comment
from asmdsl.formats.tables.options import Role, TableOptions
from asmdsl.formats.tables.references import Ids
from asmdsl.formats.tables.roles import Columns
from asmdsl.formats.tables.vocabulary import is_summary, is_total


def task_rows(columns: Columns, durations: Durations, findings: Findings) -> list[Row]:
    """The rows that are meant as tasks, faulty ones included. A note lists the others."""
    table, ids, time = columns.table, columns.one(Role.ID), columns.one(Role.TIME)
    known = Ids(cell.text for cell in table.cells(ids))
    linked = _linked_rows(columns, known)
    shapes = {_shape(row[ids].text) for row in table.rows if row.number in linked}
    shapes |= {_shape(row[ids].text) for row in table.sample[:2] if time in row.cells}
    tasks: list[Row] = []
    skipped: list[Row] = []
    total = subtotal = 0.0
    last_linked, is_past_total = max(linked, default=0), False
    for row in table.rows:
        name, value = row[ids].text, _seconds(row[time], durations)
        is_sum = len(tasks) > 1 and (_is_near(value, total) or _is_near(value, subtotal))
        is_like_task = bool(name) and _shape(name) in shapes
        if is_comment(row):
            is_task = False
        elif row.number in linked and not (is_sum and is_total(name, whole=True)):
            is_task = True
        elif _is_total_row(row, name, is_sum, is_like_task):
            is_task, subtotal, is_past_total = False, 0.0, row.number >= last_linked
        elif is_summary(name or row.texts[0]) or (is_past_total and not (is_like_task and value)):
            is_task = False
        elif len(row.cells) == 1:
            is_task = value > 0 or (is_like_task and not _is_sentence(name))
        else:
            has_lost_id = not name and row.number < last_linked
            is_task = is_like_task or has_lost_id or looks_like_time(row[time].text)
        (tasks if is_task else skipped).append(row)
        if is_task:
            total, subtotal = total + value, subtotal + value
    if skipped:
        numbers = ", ".join(str(row.number) for row in skipped[:10]) + "…" * (len(skipped) > 10)
        what = "rows {} are not read as tasks" if skipped[1:] else "row {} is not read as a task"
        findings.note("skipped-rows", f"{what.format(numbers)} (totals, headings or remarks)")
    return tasks


def _linked_rows(columns: Columns, known: Ids) -> set[int]:
    """The rows that name a task or are named by one. These are never dropped."""
    table, ids, time = columns.table, columns.one(Role.ID), columns.one(Role.TIME)
    rows, named = set(), set()
    for row in table.rows:
        for column in columns.links:
            try:
                if names := known.referred_to(row[column]):
                    rows.add(row.number)
                    named.update(names)
            except CellError:  # a faulty list, unless it is a remark beside a total
                is_summing = any(is_total(text) or is_summary(text) for text in row.texts[:2])
                if ids in row.cells and looks_like_time(row[time].text) and not is_summing:
                    rows.add(row.number)
    return rows | {cell.row for cell in table.cells(ids) if cell.text in named}


def _is_total_row(row: Row, name: str, is_sum: bool, is_like_task: bool) -> bool:
    if is_total(name, whole=True):
        return True
    has_word = any(map(is_total, row.texts))
    return (has_word and is_sum) if is_like_task else has_word or (is_sum and not _has_digit(name))


def _seconds(cell: Cell, durations: Durations) -> float:
    try:
        return float(durations.seconds(cell))
    except CellError:
        return 0.0


def _is_near(value: float, total: float) -> bool:
    """Shown values are rounded, so their sum need not be exact."""
    return total > 0 and abs(value - total) <= total / 200


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _is_sentence(text: str) -> bool:
    return len(text.split()) > 4 or text.endswith(":") or text.startswith("*")


def _shape(text: str) -> str:
    """What ids of one style share: `7` and `12`, `T1` and `T12`, or any words."""
    if _has_digit(text):
        return "9" if len(re.findall(r"[^\W\d]", text)) < 4 else "w9"
    return "a" if len(text) < 3 and text.isascii() else "w"


def join_spilled_lists(columns: Columns, options: TableOptions, findings: Findings) -> None:
    """Deal with cells right of the header: the rest of a list, or a row that has slipped."""
    table = columns.table
    if not table.header.cells:
        return
    last, time = max(table.header.cells), columns.one(Role.TIME)
    taken = [column for used in columns.by_role.values() for column in used]
    rows = [row for row in table.rows if max(row.cells) > last and not is_comment(row)]
    if not rows or max(taken) > last or len(rows) >= 0.8 * len(table.sample) > 1:
        return  # at most a column without a header
    known = Ids(cell.text for cell in table.cells(columns.one(Role.ID)))
    # In `6,33,5,2` the time may be 33,5.
    has_points = options.decimal == "point" or any("." in c.text for c in table.cells(time))
    may_be_decimal = table.sheet.separator == "," and time == last - 1 and not has_points
    for row in rows:
        extra = [cell for column, cell in sorted(row.cells.items()) if column > last]
        is_list = last in columns.links and last in row.cells
        is_list = is_list and all(known.find(c.text.strip(",")) for c in extra)
        if is_list and not (may_be_decimal and row[last].text.isdigit()):
            text = ";".join(cell.text for cell in (row[last], *extra))
            row.cells[last] = row[last]._replace(text=text, kind=Kind.TEXT)
            for cell in extra:
                del row.cells[cell.column]
        elif table.sheet.separator and _may_slip(columns, row):
            advice = "put quotes around a cell that holds the separator"
            advice += "; if this is a list of tasks, pass --decimal point" * is_list
            message = "this row has more cells than the header"
            findings.error("bad-row", message, table.sheet.position(extra[0]), advice)
    findings.raise_errors()


def _may_slip(columns: Columns, row: Row) -> bool:
    """Whether the extra cells may come from a split cell, and not from a remark at the end."""
    last = max(columns.table.header.cells)
    beyond = row[last + 1].text
    is_remark = len(beyond.split()) > 1 and not _has_digit(beyond)
    return bool(beyond) and not is_remark and any(map(looks_like_time, row.texts))


def check_not_cut_short(columns: Columns, others: list[Table], findings: Findings) -> None:
    """A faulty row can pass for a header, and must not hide the tasks below it."""
    main, ids, time = columns.table, columns.one(Role.ID), columns.one(Role.TIME)
    shapes = {_shape(row[ids].text) for row in main.sample}
    for table in others:
        is_below = table.sheet is main.sheet and table.header.number > main.header.number
        if not is_below or (
            table.has_known_header and _shape(table.header[ids].text) not in shapes
        ):
            continue
        names = (row[ids].text for row in table.sample if looks_like_time(row[time].text))
        if any(name and _shape(name) in shapes and not is_summary(name) for name in names):
            raise findings.fatal(
                "ambiguous-table",
                "this row may be a task without a time, or the header of another table",
                table.position,
                "give it a time, or move the other table to a sheet of its own",
            )
