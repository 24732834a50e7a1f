"""Where the setup times stand on their sheet: in a list of pairs, or in a matrix."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from asmdsl.formats.findings import Findings
from asmdsl.formats.tables import line_facts
from asmdsl.formats.tables.durations import looks_like_time
from asmdsl.formats.tables.edges import stated_direction
from asmdsl.formats.tables.extra_columns import heads_models
from asmdsl.formats.tables.grid import Cell, Row, Sheet
from asmdsl.formats.tables.table import Table, is_comment
from asmdsl.formats.tables.vocabulary import (
    Meaning,
    is_summary,
    is_total,
    meaning,
    unit_named,
    units_in,
    words,
)

Find = Callable[[str], str | None]  # from a cell's text to a task
Pair = tuple[Cell, Cell, Cell, Cell]  # from, to, the time, and the time back

NAMED_SO = re.compile(r"set ?up|change ?over|\b(um)?rust")
_BACK = re.compile(r"\b(back\w*|return\w*|zuruck|ruck\w+|retour|retorno|vuelta|ritorno)\b")
_ENDS = (Meaning.FROM, Meaning.TO, Meaning.PREDECESSORS, Meaning.SUCCESSORS)
_TITLE_ROWS, _SAMPLE_ROWS = 20, 50
_LIST = "a list has the columns `from`, `to` and `time`, and may have `back`"


@dataclass(frozen=True)
class SetupList:
    """The columns of a table."""

    table: Table
    first: int
    second: int
    time: int
    back: int

    @property
    def titles(self) -> tuple[str, str]:
        """What may name the unit of the times, and of those back."""
        return self.table.header[self.time].text, self.table.header[self.back].text

    def described(self) -> str:
        roles = {"from": self.first, "to": self.second, "time": self.time}
        roles |= {"back": self.back} if self.back != self.time else {}
        taken = "; ".join(f"{role} {self.table.title(column)}" for role, column in roles.items())
        used = {*roles.values(), *self.table.columns_meaning(Meaning.UNIT)}
        unused = ", ".join(self.table.title(c) for c in self.table.columns[:30] if c not in used)
        return taken + f"; not used: {unused}" * bool(unused)

    def pairs(self) -> Iterator[Pair]:
        for row in self.table.rows:
            time = row[self.time]
            yield row[self.first], row[self.second], time, row.cells.get(self.back, time)


@dataclass(frozen=True)
class SetupMatrix:
    table: Table
    labels: int
    columns: set[int]
    is_forward: bool

    @property
    def titles(self) -> tuple[str, str]:
        header = self.table.header
        corner = " ".join(cell.text for c, cell in header.cells.items() if c <= self.labels)
        return corner, corner

    def described(self) -> str:
        return f"a matrix that leads from {'row to column' if self.is_forward else 'column to row'}"

    def pairs(self) -> Iterator[Pair]:
        header = self.table.header
        for row in self.table.rows:
            label = row[self.labels]
            for column, cell in row.cells.items():
                if column in self.columns:
                    a, b = (label, header[column]) if self.is_forward else (header[column], label)
                    yield a, b, cell, cell


def shape_of(sheet: Sheet, find: Find, findings: Findings) -> SetupList | SetupMatrix:
    rows = [row for row in sheet.rows if not is_comment(row)]
    for at, row in enumerate(rows[:_TITLE_ROWS]):
        if sum(bool(find(text)) for text in row.texts) >= 2:
            above = [row for row in rows[:at] if len(row.cells) >= 3 and not _has_units(row)]
            if matrix := _matrix(_table(sheet, rows, row), rows[:at], find):
                return matrix
            return _list(_table(sheet, rows, above[-1] if above else None), find, findings)
    for row in rows[:_TITLE_ROWS]:
        if len(row.cells) >= 3 and {Meaning.FROM, Meaning.TO} <= set(map(meaning, row.texts)):
            return _list(_table(sheet, rows, row), find, findings)
    raise findings.fatal(
        "no-table",
        "no row of the setups names two tasks by their ids",
        sheet.position(rows[0].first) if rows else None,
        f"a matrix has the ids above and beside it, and {_LIST}. "
        "Setups are between tasks: for a change of tools, pass --toolchange",
    )


def _has_units(row: Row) -> bool:
    return all(unit_named(text) or not words(text) for text in row.texts)


def _table(sheet: Sheet, rows: list[Row], header: Row | None) -> Table:
    """Without totals and lone remarks. A row of units goes into the header."""
    header = header or Row(0, {})
    body = [row for row in rows if row.number > header.number]
    if body and header.cells and _has_units(body[0]) and any(map(unit_named, body[0].texts)):
        units = {c: cell for c, cell in body.pop(0).cells.items() if c in header.cells}
        named = {
            c: header[c]._replace(text=f"{header[c].text} ({u.text})") for c, u in units.items()
        }
        header = Row(header.number, header.cells | named)
    return Table(sheet, header, [row for row in body if len(row.cells) > 1])


def _without_totals(table: Table, labels: int, find: Find) -> None:
    table.rows[:] = [
        row for row in table.rows if find(row[labels].text) or not _is_summing(row.first.text)
    ]


def _is_summing(text: str) -> bool:
    return is_total(text) or is_summary(text)


def _matrix(table: Table, above: list[Row], find: Find) -> SetupMatrix | None:
    """If the header's tasks stand to the right of a column of tasks. Above that is no number."""
    header, sample = table.header, table.rows[:_SAMPLE_ROWS]
    start = min(column for column, cell in header.cells.items() if find(cell.text))
    named = Counter(
        c for row in sample for c, cell in row.cells.items() if c < start and find(cell.text)
    )
    labels = max(named, key=lambda column: (named[column], column), default=0)
    corner = [cell.text for column, cell in header.cells.items() if column < start]
    if not labels or any(map(looks_like_time, corner)):
        return None
    _without_totals(table, labels, find)

    def has_times(column: int) -> bool:
        text = header[column].text
        is_timed = any(looks_like_time(row[column].text) for row in sample)
        return bool(find(text)) or (is_timed and not _is_summing(text))

    columns = {column for column in table.columns if column >= start and has_times(column)}
    captions = [piece for text in corner for piece in re.split(r"[\\/|]", text)]
    over = [
        cell.text for row in above[-1:] for column, cell in row.cells.items() if column >= start
    ]
    beside = [cell.text for row in sample for column, cell in row.cells.items() if column < labels]
    of_rows = _end_in([*beside, *captions[:1]])
    is_forward = stated_direction(of_rows, _end_in([*over, *captions[1:]]))
    return SetupMatrix(table, labels, columns, is_forward is not False)


def _end_in(texts: list[str]) -> Meaning:
    return next((found for found in map(meaning, texts) if found in _ENDS), Meaning.UNKNOWN)


def _list(table: Table, find: Find, findings: Findings) -> SetupList:
    def ambiguous(message: str) -> Exception:
        return findings.fatal("ambiguous-column", message, table.position, _LIST)

    if not table.rows:
        raise findings.fatal("no-table", "the list of setups has no rows", table.position, _LIST)
    if not table.header.cells:
        columns = table.columns
        if len(columns) not in (3, 4) or not all(find(table.rows[0][c].text) for c in columns[:2]):
            raise ambiguous("the setups have no header, and do not start with two tasks and a time")
        return SetupList(table, columns[0], columns[1], columns[2], columns[-1])
    if any(heads_models(table, column) for column in table.columns):
        message, advice = "a setup has one time for all models", "delete the column of models"
        raise findings.fatal("ambiguous-column", message, table.position, advice)
    backs = [c for c in table.columns if _BACK.search(words(table.header[c].text))]
    free = [column for column in table.columns if column not in backs]
    times = [column for column in free if _heads_time(table, column)]
    ends = [column for column in table.columns_meaning(*_ENDS) if column not in (*backs, *times)]
    if len(ends) < 2:
        others = (column for column in free if column not in (*ends, *times))
        ends += [c for c in others if all(find(row[c].text) for row in table.rows[:_SAMPLE_ROWS])]
    if len(ends) != 2:
        raise ambiguous("it is unclear which two columns of the setups have the tasks")
    first, second = sorted(ends)
    _without_totals(table, first, find)
    if stated_direction(table.meaning(first), table.meaning(second)) is False:
        first, second = second, first
    times = times or [
        c
        for c in free
        if c not in ends and any(looks_like_time(cell.text) for cell in table.cells(c))
    ]
    if len(times) != 1 or len(backs) > 1:
        raise ambiguous("it is unclear which column of the setups has their times")
    for column in {*times, *backs}:
        line_facts.attach_units(table, column)
    return SetupList(table, first, second, times[0], (backs or times)[0])


def _heads_time(table: Table, column: int) -> bool:
    text = table.header[column].text
    is_distance = re.search(r"dist|walk|weg|length", words(text)) and "time" not in words(text)
    is_time = table.meaning(column) is Meaning.TIME or NAMED_SO.search(words(text))
    return (
        bool(is_time or (units_in(text) and table.meaning(column) not in _ENDS)) and not is_distance
    )
