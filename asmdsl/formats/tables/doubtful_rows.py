"""Rows that may or may not be tasks, where a guess would change the answer."""

from __future__ import annotations

from collections.abc import Collection

from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.durations import looks_like_time
from asmdsl.formats.tables.options import Role, TableOptions
from asmdsl.formats.tables.reading import Reading
from asmdsl.formats.tables.references import id_style
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.vocabulary import is_summary


def check_first_is_a_time(table: Table, options: TableOptions, findings: Findings) -> None:
    """A bare list of times may start with their number."""
    is_bare = len(table.columns) == 1 and not table.header.cells and options.header_row is None
    if is_bare and table.rows[0].first.text == str(len(table.rows) - 1):
        message = "this may be the number of tasks, or the first task's time"
        advice = (
            f"pass --header-row {table.rows[0].number} for a number, or --header-row 0 for a time"
        )
        raise findings.fatal("ambiguous-table", message, table.position, advice)


def check_not_cut_short(reading: Reading, others: list[Table], findings: Findings) -> None:
    """A faulty row can pass for a header, and must not hide the tasks below it."""
    main, ids, time = reading.table, reading.naming, reading.one(Role.TIME)
    styles = {id_style(row[ids].text) for row in main.sample}
    for table in others:
        is_below = table.sheet.name == main.sheet.name and table.header.number > main.header.number
        if not is_below or (
            table.has_known_header and id_style(table.header[ids].text) not in styles
        ):
            continue
        names = (row[ids].text for row in table.sample if looks_like_time(row[time].text))
        if any(name and id_style(name) in styles and not is_summary(name) for name in names):
            raise findings.fatal(
                "ambiguous-table",
                "this row may be a task without a time, or the header of another table",
                table.position,
                "give it a time, or move the other table to a sheet of its own",
            )


def check_countable(table: Table, tasks: Collection[int], findings: Findings) -> None:
    """Where references count rows, a heading among the tasks may or may not be counted."""
    last = max(tasks)
    for row in sorted([*table.rows, *table.spare], key=lambda row: row.number):
        if (
            row.number < last
            and row.number not in tasks
            and (table.header.cells or row.number > min(tasks))
        ):
            message = "the edges count rows, and may or may not count this one, which is no task"
            advice = "delete the row, or give the tasks a column of ids"
            raise findings.fatal(
                "ambiguous-table", message, table.sheet.position(row.first), advice
            )
