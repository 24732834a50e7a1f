"""From the rows that are tasks to steps, with an error for each faulty cell."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import TypeVar

from asmdsl.formats.file_sizes import check_task_count
from asmdsl.formats.findings import CellError, Findings, quoted
from asmdsl.formats.tables import line_facts
from asmdsl.formats.tables.durations import Durations
from asmdsl.formats.tables.edges import Arc
from asmdsl.formats.tables.grid import Cell, Kind, Row
from asmdsl.formats.tables.options import Role
from asmdsl.formats.tables.reading import LINK_ROLES, Reading
from asmdsl.formats.tables.references import Ids, id_names
from asmdsl.formats.tables.stations import fixed_range, read_stations
from asmdsl.formats.tables.vocabulary import words
from asmdsl.formats.tables.zones import ZoneKind, read_zones
from asmdsl.product import After, Step, Zone

Value = TypeVar("Value")

_ZONES: dict[Role, ZoneKind] = {Role.TOGETHER: "together", Role.APART: "apart"}


class TaskRows:
    """`rows` has each task's first row, and `names` the task of each row by its number."""

    def __init__(
        self,
        reading: Reading,
        rows: list[Row],
        durations: Durations,
        findings: Findings,
        is_by_model: bool,
    ) -> None:
        """If the rows are by model, a task may have one for each."""
        self._is_by_model = is_by_model
        self.reading, self.durations, self.findings = reading, durations, findings
        self.place = reading.table.sheet.position
        self.rows: dict[str, Row] = {}
        self.names: dict[int, str] = {}
        self._all_rows = rows
        column = reading.one(Role.ID)
        numbers = [str(number) for number in range(1, len(rows) + 1)]
        names = id_names([row[column] for row in rows]) if column else numbers
        for row, name in zip(rows, names, strict=True):
            self._add(name, row)
        self.ids = Ids(self.rows, reading.may_count)
        lines = [" ".join(row[c].text for c in reading.links).strip() for row in rows]
        self.link_ids = self.ids.as_used_in(lines)

    def _add(self, name: str, row: Row) -> None:
        cell, self.names[row.number] = self._id_cell(row), name
        if not name or row[self.reading.one(Role.ID)].kind in (Kind.ERROR, Kind.DATE):
            what = f"the id {quoted(name)} is a date or an error" if name else "this row has no id"
            advice = "give the task an id as text or a number, or delete the row"
            self.findings.error("missing-id", what, self.place(cell), advice)
        elif (first := self.rows.setdefault(name, row)) is not row and not self._adds(first, row):
            message = f"task {quoted(name)} is also at {self.place(self._id_cell(first)).cell}"
            advice = "give it its own id"
            if not self.reading.links:
                advice += "; if each row is a task of its own, pass --column id=none"
            self.findings.error("duplicate-name", message, self.place(cell), advice)
        check_task_count(len(self.rows), self.place(cell), self.findings)

    def _id_cell(self, row: Row) -> Cell:
        column = self.reading.one(Role.ID)
        return row[column] if column else row.first

    def _adds(self, first: Row, row: Row) -> bool:
        """Whether a task's further row differs only in naming a further predecessor."""
        columns = first.cells.keys() | row.cells.keys()
        differing = {column for column in columns if first[column].text != row[column].text}
        if self._is_by_model:
            return differing <= set(self.reading.all(*LINK_ROLES, Role.TIME))
        return bool(differing) and differing <= set(self.reading.links)

    def arcs(self) -> Iterator[Arc]:
        ids = self.link_ids
        if ids.first is not None:
            self.findings.note("table-edges", f"the links count the rows from {ids.first}")
        for role in LINK_ROLES:
            cells = [row[column] for row in self._all_rows for column in self.reading.all(role)]
            if none := ids.word_for_none(cells):
                message = f"{quoted(none)} is read as no {role}: every other cell names a task"
                self.findings.note("table-edges", message)
            for cell in (cell for cell in cells if cell.text not in ("", none)):
                name = self.names[cell.row]
                for other in self.read(ids.referred_to, cell, f"the {role} cell") or ():
                    ends = (other, name) if role is Role.PREDECESSORS else (name, other)
                    yield Arc(*ends, self.place(cell))

    def chain(self) -> Iterator[Arc]:
        """Each task after the one above it."""
        for earlier, (later, row) in zip(self.rows, list(self.rows.items())[1:], strict=False):
            yield Arc(earlier, later, self.place(self._id_cell(row)))

    def rough_times(self) -> dict[str, float]:
        time = self.reading.one(Role.TIME)
        return {name: self.durations.roughly(row[time]) for name, row in self.rows.items()}

    def steps(self, arcs: Iterable[Arc]) -> list[Step]:
        rules: dict[str, dict[str, After]] = defaultdict(dict)
        for earlier, later, position in arcs:
            rule = After(earlier, False, position, [position] if position else [])
            rules[later].setdefault(earlier, rule)
        header, one = self.reading.table.header.cells, self.reading.one
        kind = next((c for c, cell in header.items() if words(cell.text) == line_facts.KIND), 0)
        label, time, station = one(Role.DESCRIPTION), one(Role.TIME), one(Role.FIXED_STATION)
        return [
            Step(
                name,
                self._time(name, row, time) or 0,
                "part" if row[kind].text.lower() == "part" else "task",
                row[label].text or None,
                after=rules[name].values(),
                station=self.read(fixed_range, row[station], "the station") if station else None,
                position=self.place(self._id_cell(row)),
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
        return self.read(self.durations.seconds, cell, "the time")

    def zones(self) -> Iterator[Zone]:
        table = self.reading.table
        for role, kind in _ZONES.items():
            for column in self.reading.all(role):
                yield from read_zones(kind, column, self.rows, table, self.ids, self.findings)

    def current_stations(self) -> list[tuple[str, int]]:
        if not (column := self.reading.one(Role.CURRENT_STATION)):
            return []
        cells = [row[column] for row in self.rows.values()]
        numbers = read_stations(cells, self.reading.table.sheet, self.findings)
        return [(name, number) for name, number in zip(self.rows, numbers, strict=True) if number]

    def read(self, read: Callable[[Cell], Value], cell: Cell, what: str) -> Value | None:
        try:
            return read(cell)
        except CellError as error:
            task = quoted(self.names[cell.row])
            message = f"task {task}: {what} {quoted(cell.text)} {error.cause}"
            finding = error.code, message, self.place(cell), error.help
            if error.code in ("ambiguous-unit", "ambiguous-number"):  # one option settles them all
                raise self.findings.fatal(*finding) from None
            self.findings.error(*finding)
            return None
