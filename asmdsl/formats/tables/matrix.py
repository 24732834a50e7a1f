"""Precedence as a matrix: a row and a column for each task, and a mark for each edge."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby

from asmdsl.formats.findings import Findings, quoted
from asmdsl.formats.tables.edges import Arc, Certainty, EdgeList, stated_direction
from asmdsl.formats.tables.evidence import is_zero
from asmdsl.formats.tables.grid import Cell, Row
from asmdsl.formats.tables.references import Ids, spelling
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.vocabulary import Meaning, is_yes, meaning, words

_FEWEST_TASKS = 3


@lru_cache(maxsize=256)
def mark(text: str) -> int | None:
    """1 for an edge, -1 for one the other way, 0 for none, and None for any other text."""
    text = spelling(text)
    if is_zero(text) or not text.strip("-—_./\\") or words(text) in ("false", "no", "n"):
        return 0
    if re.fullmatch(r"-1([.,]0*)?", text):
        return -1
    return 1 if is_yes(text) or (len(text) <= 2 and not words(text) and text != "?") else None


def holds_marks(table: Table, column: int) -> bool:
    return all(mark(row[column].text) is not None for row in table.sample)


def split_matrix(table: Table) -> list[Table]:
    """The table without its matrix, unless nothing else is in it, and then the matrix."""
    if len(table.columns) < _FEWEST_TASKS:
        return [table]
    labels, marks = _labelled(table)
    if not (marks := marks or _square(table)):
        return [table]
    others = [column for column in table.columns if column not in marks]
    matrix = replace(table.part({labels or min(others, default=0), *marks}), marks=tuple(marks))
    if len(table.filled_columns.intersection(others)) < 2 and not _is_beside_times(table, others):
        return [matrix]
    return [replace(table.part(set(others)), matrix=matrix), matrix]


def _is_beside_times(table: Table, others: list[int]) -> bool:
    return any(table.meaning(column) is Meaning.TIME for column in others)


def _labelled(table: Table) -> tuple[int, list[int]]:
    """A column of ids, and the sparse columns that those ids head."""
    headers = {column: spelling(cell.text) for column, cell in table.header.cells.items()}
    columns = table.columns
    for labels in dict.fromkeys(columns[:5] + columns[-3:]) if headers else ():
        ids = {spelling(cell.text) for cell in table.cells(labels)}
        marks = [c for c in sorted(headers) if headers[c] in ids and c != labels]
        if len(marks) >= max(_FEWEST_TASKS, 0.7 * len(ids)):
            # The last task may have a column and no row.
            beside = (c for c in (marks[0] - 1, marks[-1] + 1) if c in headers and c != labels)
            is_like = (c for c in beside if len(headers[c]) <= max(map(len, ids)) + 1)
            marks += [c for c in is_like if holds_marks(table, c) and len(marks) <= len(ids)]
            filled = sum(mark(row[c].text) != 0 for row in table.sample for c in marks)
            odd = any(mark(row[c].text) is None for row in table.sample for c in marks)
            if not odd or filled < 0.5 * len(marks) * len(table.sample):
                return labels, sorted(marks)
    return 0, []


def _square(table: Table) -> list[int]:
    """As many neighbouring columns of marks as there are rows."""
    sizes = {len(table.body), len(table.rows)}
    if len(table.columns) >= min(sizes) >= _FEWEST_TASKS:
        used = sorted({column for row in (table.header, *table.sample) for column in row.cells})
        for are_marks, columns in groupby(used, lambda c: holds_marks(table, c)):
            run = list(columns)
            if are_marks and len(run) in sizes and set(run) & table.filled_columns:
                return run
    return []


def matrix_list(matrix: Table, ids: Ids, task_in_row: Mapping[int, str]) -> EdgeList:
    """`task_in_row` names the rows, by their numbers, if the matrix stands beside the tasks."""
    labels = next((column for column in matrix.columns if column not in matrix.marks), 0)
    labels *= 2 * len(matrix.cells(labels)) > len(matrix.rows)  # else it holds a title
    place = matrix.sheet.position

    def read(findings: Findings) -> list[Arc]:
        rows = [row for row in matrix.rows if row.number in task_in_row] or _rows(matrix, labels)
        names = [task_in_row.get(row.number) for row in rows]
        if not task_in_row:
            names = _tasks([row[labels] for row in rows], ids, {}, matrix, findings)
        by_label = {spelling(row[labels].text): n for row, n in zip(rows, names, strict=True) if n}
        tops = [matrix.header[column] for column in matrix.marks]
        columns = dict(
            zip(matrix.marks, _tasks(tops, ids, by_label, matrix, findings), strict=True)
        )
        arcs = []
        for row, name in zip(rows, names, strict=True):
            for column, cell in row.cells.items():
                if not name or (other := columns.get(column)) in (None, name):
                    continue
                if (sign := mark(cell.text)) is None:
                    message = f"{quoted(cell.text)} is no mark of a precedence matrix"
                    advice = (
                        "write 1 or x for an edge; if this is another matrix, pass --edges none"
                    )
                    raise findings.fatal("bad-cell", message, place(cell), advice)
                if sign and other:
                    earlier, later = (name, other)[::sign]
                    arcs.append(Arc(earlier, later, place(cell)))
        return arcs

    corner = [*map(meaning, re.split(r"[\\/]", matrix.header[labels].text)), Meaning.UNKNOWN]
    is_forward = stated_direction(*corner[:2]) if not task_in_row else None
    ends = "the matrix's rows", "its columns"
    ends = ("the matrix's columns", "its rows") if matrix.sheet.is_turned else ends
    return EdgeList(matrix, ids, Certainty.MATRIX, ends, is_forward, read)


def _rows(matrix: Table, labels: int) -> list[Row]:
    """Without remarks and sums. The last task's row may hold nothing but its id."""
    known, body = set(map(spelling, matrix.header.texts)), {row.number for row in matrix.body}
    if len(matrix.rows) == len(matrix.marks):
        return matrix.rows
    return [r for r in matrix.rows if r.number in body or spelling(r[labels].text) in known]


def _tasks(
    labels: Sequence[Cell], ids: Ids, known: Mapping[str, str], matrix: Table, findings: Findings
) -> list[str | None]:
    """The task of each label or, where they only count, of each place."""
    names = [(c.text and (known.get(spelling(c.text)) or ids.find(c.text))) or None for c in labels]
    if all(names):
        return names
    numbers = [re.sub(r"^\D*0*(?=\d)", "", cell.text) for cell in labels]
    counts = [[str(n) for n in range(first, first + len(labels))] for first in (0, 1)]
    if len(labels) == len(ids.names) and (numbers in counts or not any(numbers)):
        return list(ids.names)
    advice = "give the matrix a row and a column for each task, or pass --edges none"
    if not any(numbers):
        message = f"the matrix has {len(labels)} rows, for {len(ids.names)} tasks"
        raise findings.fatal("count-mismatch", message, matrix.position, advice)
    cell = labels[names.index(None)]
    message = f"the matrix names {quoted(cell.text)}, which is no task's id"
    raise findings.fatal("unknown-name", message, matrix.sheet.position(cell), advice)
