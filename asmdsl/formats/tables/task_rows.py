"""Which rows of a table are tasks, and which are totals, headings and footnotes."""

from __future__ import annotations

from collections.abc import Container
from itertools import dropwhile, takewhile

from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.doubtful_rows import check_first_is_a_time
from asmdsl.formats.tables.durations import Durations, looks_like_time
from asmdsl.formats.tables.evidence import is_zero
from asmdsl.formats.tables.grid import Row
from asmdsl.formats.tables.options import Role, TableOptions
from asmdsl.formats.tables.reading import Reading
from asmdsl.formats.tables.references import Ids, has_digit, id_style
from asmdsl.formats.tables.table import Table, is_comment
from asmdsl.formats.tables.vocabulary import is_heading, is_summary, is_total


def task_rows(
    reading: Reading, durations: Durations, options: TableOptions, findings: Findings
) -> list[Row]:
    """The rows that are meant as tasks, faulty ones included. A note lists the others."""
    table, ids, time = reading.table, reading.naming, reading.one(Role.TIME)
    check_first_is_a_time(table, options, findings)
    linked = _linked_rows(reading)
    styles = {id_style(row[ids].text) for row in table.rows if row.number in linked}
    styles |= {id_style(row[ids].text) for row in table.sample[:2] if time in row.cells}
    if not reading.one(Role.ID):
        styles |= {"w", "w9"}
    unused = _unused_rows(reading, linked)
    tasks: list[Row] = []
    skipped = list(table.spare)
    total = subtotal = 0.0
    last_linked, is_past_total = max(linked, default=0), False
    for row in table.rows:
        name, value = row[ids].text, durations.roughly(row[time])
        is_sum = len(tasks) > 1 and (_is_near(value, total) or _is_near(value, subtotal))
        is_like_task = id_style(name) in styles if name else not ids and time in row.cells
        # Among ids that are words, so is the word for a total in a language that we do not know.
        is_last_sum = row is table.rows[-1] and len(tasks) > 3 and _is_near(value, total)
        if is_comment(row) or row.number in unused:
            is_task = False
        elif row.number in linked and not (is_sum and is_total(name, whole=True)):
            is_task = True
        elif _is_total_row(row, name if ids else row.first.text, is_sum, is_like_task):
            is_task, subtotal, is_past_total = False, 0.0, row.number >= last_linked
        elif (
            (is_last_sum and (not name or id_style(name) == "w"))
            or is_summary(name or row.texts[0])
            or (is_past_total and not (is_like_task and value))
        ):
            is_task = False
        elif len(row.cells) == 1:
            is_task = value > 0 or (is_like_task and not (_is_sentence(name) or is_heading(name)))
        elif not name and ids and is_zero(row[time].text):
            is_task = False  # a spare row with formulas
        else:
            has_lost_id = not name and row.number < last_linked
            is_task = is_like_task or has_lost_id or looks_like_time(row[time].text)
        (tasks if is_task else skipped).append(row)
        if is_task:
            total, subtotal = total + value, subtotal + value
    if skipped:
        skipped.sort(key=lambda row: row.number)
        note_skipped(table, skipped, "totals, headings, remarks or spare rows", findings)
    return tasks


def note_skipped(
    table: Table, rows: list[Row], why: str, findings: Findings, help: str = ""
) -> None:
    noun, numbers = "row", [str(row.number) for row in rows[:10]]
    if table.sheet.locate:
        noun, numbers = "item", [f"at {table.sheet.position(row.first).cell}" for row in rows[:10]]
    listed = ("; " if table.sheet.locate else ", ").join(numbers) + "…" * (len(rows) > 10)
    what = f"{noun}s {listed} are not read as tasks" if rows[1:] else ""
    message = what or f"{noun} {listed} is not read as a task"
    findings.note("skipped-rows", f"{message} ({why})", help=help)


def _unused_rows(reading: Reading, linked: Container[int]) -> set[int]:
    """A form ends in rows that are numbered in advance, and have no description and no time."""
    body, label, time = reading.table.body, reading.one(Role.DESCRIPTION), reading.one(Role.TIME)

    def has_label(row: Row) -> bool:  # a formula shows an empty cell as 0
        return row[label].text not in ("", "0")

    def is_unused(row: Row) -> bool:
        is_blank = not has_label(row) and row.number not in linked and is_zero(row[time].text)
        return is_blank and not any(text.lower() in ("task", "part") for text in row.texts)

    rest = list(dropwhile(has_label, body))
    return {row.number for row in takewhile(is_unused, rest)} if len(rest) < len(body) else set()


def _linked_rows(reading: Reading) -> set[int]:
    """The rows that name a task or are named by one. These are never dropped."""
    table, ids, time = reading.table, reading.naming, reading.one(Role.TIME)
    cells = table.cells(reading.one(Role.ID))
    lines = [row[column].text for row in table.body for column in reading.links]
    known = Ids([cell.text for cell in cells] or reading.names, reading.may_count).as_used_in(lines)
    rows, named = set(), set()
    for row in table.rows:
        for column in reading.links:
            if names := known.named_in(row[column]):
                rows.add(row.number)
                named.update(names)
            elif names is None:  # a faulty list, unless it is a remark beside a total
                is_summing = any(is_total(text) or is_summary(text) for text in row.texts[:2])
                if ids in row.cells and looks_like_time(row[time].text) and not is_summing:
                    rows.add(row.number)
    return rows | {cell.row for cell in cells if cell.text in named and known.first is None}


def _is_total_row(row: Row, name: str, is_sum: bool, is_like_task: bool) -> bool:
    if is_total(name, whole=True):
        return True
    has_word = any(map(is_total, row.texts))
    return (has_word and is_sum) if is_like_task else has_word or (is_sum and not has_digit(name))


def _is_near(value: float, total: float) -> bool:
    """Shown values are rounded, so their sum need not be exact."""
    return total > 0 and abs(value - total) <= total / 200


def _is_sentence(text: str) -> bool:
    return len(text.split()) > 4 or text.endswith(":") or text.startswith("*")
