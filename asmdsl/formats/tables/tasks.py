"""From the sheets of a file to a product."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TypeVar

from asmdsl.formats.findings import Findings, quoted
from asmdsl.formats.limits import check_task_count
from asmdsl.formats.tables import line_facts
from asmdsl.formats.tables.body import check_not_cut_short, join_spilled_lists, task_rows
from asmdsl.formats.tables.choosing import (
    all_tables,
    rows_outside,
    separate_arcs,
    task_columns,
)
from asmdsl.formats.tables.durations import Durations, durations_of
from asmdsl.formats.tables.edges import Arc
from asmdsl.formats.tables.grid import Cell, CellError, Kind, Row, Sheet, column_letters
from asmdsl.formats.tables.layout import Table
from asmdsl.formats.tables.options import Role, TableOptions
from asmdsl.formats.tables.references import Ids, id_names
from asmdsl.formats.tables.roles import Columns
from asmdsl.formats.tables.stations import fixed_range, read_stations, station_number
from asmdsl.formats.tables.vocabulary import Meaning, words
from asmdsl.formats.tables.zones import ZoneKind, read_zones
from asmdsl.product import After, Product, Step, Zone
from asmdsl.quantities import decimal_text

Value = TypeVar("Value")

_ZONES: dict[Role, ZoneKind] = {Role.TOGETHER: "together", Role.APART: "apart"}


def read_task_table(sheets: list[Sheet], options: TableOptions, findings: Findings) -> Product:
    tables, allowed = all_tables(sheets, options)
    if not options.columns:
        _check_not_a_plan(allowed, findings)
    columns = task_columns(allowed, tables, options, findings)
    table, time = columns.table, columns.one(Role.TIME)
    check_task_count(
        len({c.text for c in table.cells(columns.one(Role.ID))}) // 2, table.position, findings
    )
    join_spilled_lists(columns, options, findings)
    line_facts.attach_units(table, time)
    remarks = line_facts.unit_remarks(table)
    header = table.header[time].text
    durations = durations_of(table.cells(time), header, remarks, table.sheet.separator, options)
    rows = task_rows(columns, durations, findings)
    _note_columns(
        columns, durations.describe([row[time] for row in rows if time in row.cells]), findings
    )
    tasks = _Tasks(columns, durations, findings)
    tasks.add(rows)
    ids = Ids(tasks.rows)
    others = [other for other in tables if other is not table]
    arcs, others = separate_arcs(columns, others, sheets, ids, options, findings)
    if options.header_row is None:
        check_not_cut_short(columns, others, findings)
    if not columns.links and not arcs and options.edges is None:
        _check_no_precedence(columns, others, ids, findings)
    steps = tasks.steps([*tasks.arcs(rows, ids), *arcs])
    if len(steps) > 1 and not findings.errors and not any(step.after for step in steps):
        message = "no task has a predecessor, so the tasks may come in any order"
        findings.note("table-edges", message, help="if another file has the edges, pass --edges")
    zones, current = list(tasks.zones(ids)), tasks.current_stations()
    findings.raise_errors()
    outside = rows_outside(table, rows, sheets)
    cycle = line_facts.stated_cycle(table, time, outside, durations.unit, options, findings)
    if cycle:
        message = f"the file states a cycle time of {decimal_text(cycle[0])} s ({cycle[1].cell})"
        findings.note("table-cycle", message)
    name = line_facts.stated_once(table, line_facts.PRODUCT)
    limit = line_facts.stated_once(table, line_facts.STATIONS)
    return Product(
        steps,
        name=name.text if name else None,
        cycle=cycle[0] if cycle else None,
        stations=station_number(limit) if limit else None,
        zones=zones,
        current_stations=current,
        source=findings.source,
        statements={"cycle": cycle[1]} if cycle else {},
    )


class _Tasks:
    """Reads the cells of the rows that are tasks, and gathers an error for each faulty one."""

    def __init__(self, columns: Columns, durations: Durations, findings: Findings) -> None:
        self.columns, self.durations, self.findings = columns, durations, findings
        self.place = columns.table.sheet.position
        self.rows: dict[str, Row] = {}
        self._names: dict[int, str] = {}

    def add(self, rows: list[Row]) -> None:
        ids = self.columns.one(Role.ID)
        for row, name in zip(rows, id_names([row[ids] for row in rows]), strict=True):
            cell, self._names[row.number] = row[ids], name
            if not name or cell.kind in (Kind.ERROR, Kind.DATE):
                message = (
                    f"the id {quoted(name)} is a date or an error" if name else "this row has no id"
                )
                advice = "give the task an id as text or a number, or delete the row"
                self.findings.error("missing-id", message, self.place(cell), advice)
            elif (first := self.rows.setdefault(name, row)) is not row and not self._adds(
                first, row
            ):
                message = f"task {quoted(name)} is also in row {first.number}"
                self.findings.error(
                    "duplicate-name", message, self.place(cell), "give it its own id"
                )
            check_task_count(len(self.rows), self.place(cell), self.findings)

    def _adds(self, first: Row, row: Row) -> bool:
        """Whether a task's further row differs only in naming a further predecessor."""
        columns = first.cells.keys() | row.cells.keys()
        differing = {column for column in columns if first[column].text != row[column].text}
        return bool(differing) and differing <= set(self.columns.links)

    def arcs(self, rows: list[Row], ids: Ids) -> Iterator[Arc]:
        for role in (Role.PREDECESSORS, Role.SUCCESSORS):
            cells = [row[column] for row in rows for column in self.columns.by_role[role]]
            if none := ids.word_for_none(cells):
                message = f"{quoted(none)} is read as no {role}: every other cell names a task"
                self.findings.note("table-edges", message)
            for cell in (cell for cell in cells if cell.text not in ("", none)):
                name = self._names[cell.row]
                for other in self._read(ids.referred_to, cell, f"the {role} cell") or ():
                    ends = (other, name) if role is Role.PREDECESSORS else (name, other)
                    yield Arc(*ends, self.place(cell))

    def steps(self, arcs: list[Arc]) -> list[Step]:
        rules: dict[str, dict[str, After]] = defaultdict(dict)
        for earlier, later, position in arcs:
            rule = After(earlier, False, position, [position] if position else [])
            rules[later].setdefault(earlier, rule)
        header = self.columns.table.header.cells
        kind = next((c for c, cell in header.items() if words(cell.text) == line_facts.KIND), 0)
        ids, label = self.columns.one(Role.ID), self.columns.one(Role.DESCRIPTION)
        time, station = self.columns.one(Role.TIME), self.columns.one(Role.FIXED_STATION)
        return [
            Step(
                name,
                self._time(name, row, time) or 0,
                "part" if row[kind].text.lower() == "part" else "task",
                row[label].text or None,
                after=rules[name].values(),
                station=self._read(fixed_range, row[station], "the station") if station else None,
                position=self.place(row[ids]),
                clauses={"time": self.place(row[time])}
                | ({"station": self.place(row[station])} if station else {}),
            )
            for name, row in self.rows.items()
        ]

    def _time(self, name: str, row: Row, column: int) -> Fraction | None:
        cell = row[column]
        if not cell.text:
            ends = (c.offset + len(c.text) + 1 for c in row.cells.values() if c.column < column)
            cell = cell._replace(offset=max(ends, default=0))
            advice = "fill in its time; 0 is allowed"
            self.findings.error(
                "missing-time", f"task {quoted(name)} has no time", self.place(cell), advice
            )
            return None
        return self._read(self.durations.seconds, cell, "the time")

    def zones(self, ids: Ids) -> Iterator[Zone]:
        for role, kind in _ZONES.items():
            for column in self.columns.by_role[role]:
                cells = {name: row[column] for name, row in self.rows.items()}
                yield from read_zones(kind, cells, self.columns.table, ids, self.findings)

    def current_stations(self) -> list[tuple[str, int]]:
        if not (column := self.columns.one(Role.CURRENT_STATION)):
            return []
        cells = [row[column] for row in self.rows.values()]
        numbers = read_stations(cells, self.columns.table.sheet, self.findings)
        return [(name, number) for name, number in zip(self.rows, numbers, strict=True) if number]

    def _read(self, read: Callable[[Cell], Value], cell: Cell, what: str) -> Value | None:
        try:
            return read(cell)
        except CellError as error:
            task = quoted(self._names[cell.row])
            message = f"task {task}: {what} {quoted(cell.text)} {error.cause}"
            if error.code in ("ambiguous-unit", "ambiguous-number"):  # one option settles them all
                raise self.findings.fatal(
                    error.code, message, self.place(cell), error.help
                ) from None
            self.findings.error(error.code, message, self.place(cell), error.help)
            return None


def _check_not_a_plan(tables: list[Table], findings: Findings) -> None:
    """A saved plan has steps and times too, but none of their rules."""
    if tables and "saved position" in map(words, tables[0].header.texts):
        advice = "give the spec first; a saved plan goes after --plan or --from"
        raise findings.fatal("unsupported-format", "this is a saved plan, not a spec", None, advice)


def _note_columns(columns: Columns, units: str, findings: Findings) -> None:
    table = columns.table
    taken = [
        f"{role} {' and '.join(map(table.title, columns.by_role[role]))}"
        + (f" in {units}" if role is Role.TIME else "")
        for role in Role
        if columns.by_role[role]
    ]
    where = f' of sheet "{table.sheet.name}"' if table.sheet.name else ""
    message = f"columns{where}: {'; '.join(taken)}"
    own = {line_facts.PRODUCT, line_facts.CYCLE, line_facts.STATIONS, line_facts.KIND}
    if unused := [c for c in sorted(columns.free(*Meaning)) if table.header[c].text not in own]:
        message += f"; not used: {', '.join(map(table.title, unused))}"
    findings.note("table-columns", message)


def _check_no_precedence(
    columns: Columns, others: list[Table], ids: Ids, findings: Findings
) -> None:
    """Tasks without any order are believed only if nothing else in the file could hold one."""
    if columns.settled & {Role.PREDECESSORS, Role.SUCCESSORS}:
        return
    table = columns.table
    unexplained = columns.free(Meaning.UNKNOWN, Meaning.BEFORE, Meaning.AFTER)
    others = [other for other in others if len(other.sample) > 3 or _names_most(other, ids)]
    if unexplained or others or not table.has_known_header:
        letters = column_letters(unexplained[0]) if unexplained else "COLUMN"
        raise findings.fatal(
            "ambiguous-column",
            "no column lists predecessors or successors by the tasks' ids",
            table.place(unexplained[0]) if unexplained else (*others, table)[0].position,
            f"pass --column predecessors={letters}, --edges SHEET, or --column predecessors=none",
        )


def _names_most(table: Table, ids: Ids) -> bool:
    texts = (text for row in table.rows for text in row.texts)
    named = {word for text in texts for word in re.findall(r"\w+", text) if word in ids.names}
    return len(named) > max(3, len(ids.names) // 2)
