"""From the cells of a table's extra columns to the steps' clauses."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache

from asmdsl.diagnostics import Position, UsageError
from asmdsl.formats.findings import CellError, quoted
from asmdsl.formats.numerals import decimal_mark, number, plain
from asmdsl.formats.side_names import means_any, side_named
from asmdsl.formats.tables.durations import Durations, broken_cell, durations_of
from asmdsl.formats.tables.extra_columns import Extras, is_mark, is_marked, models_in, plain_name
from asmdsl.formats.tables.grid import Cell, Kind, Row
from asmdsl.formats.tables.options import DECIMAL_MARKS, TIME_UNITS, Role, TableOptions
from asmdsl.formats.tables.steps import TaskRows, Value
from asmdsl.formats.tables.vocabulary import is_none, units_in
from asmdsl.language.messages import listed
from asmdsl.language.overrides import Overrides
from asmdsl.language.suggestions import did_you_mean
from asmdsl.product import Step

_BY_HAND = {
    "hand",
    "by hand",
    "manual",
    "manuell",
    "manuel",
    "von hand",
    "no tool",
    "수작업",
    "手工",
}
_USUAL_SIDES = ("left", "right")
_BETWEEN_SIDES = re.compile(r"\s*[,;|/]\s*|\s+or\s+")


class ExtraValues:
    def __init__(
        self, extras: Extras, tasks: TaskRows, line: Overrides, options: TableOptions
    ) -> None:
        self._extras, self._tasks, self._models, self._options = extras, tasks, line.mix, options
        self._tools: dict[str, str] = {}  # the first spelling of each
        self.sides: list[str] = line.settings.get("sides") or self._sides_found()
        self._rows: dict[str, list[Row]] = defaultdict(list)
        for row in extras.table.rows:
            if row.number in tasks.names:
                self._rows[tasks.names[row.number]].append(row)
        self._durations, self._mark = cache(self._durations_in), cache(self._mark_in)

    def units(self) -> str:
        """In which the spread is read."""
        roles = self._extras.roles
        column = roles.get(Role.SD) or roles.get(Role.VARIANCE)
        return (
            (self._durations(column).unit or "s") + "²" * (Role.SD not in roles) if column else ""
        )

    def added_to(self, step: Step) -> Step:
        places, uses = dict(step.clauses), {}
        for name, column in self._extras.by_limit.items():
            if found := self._stated(step, column, self._number, name):
                uses[name], places[f"uses {name}"] = found
        step = replace(step, uses=tuple(uses.items()), variance=self._variance(step, places))
        roles = self._extras.roles
        if found_tool := self._stated(step, roles.get(Role.TOOL, 0), self._tool, "tool"):
            step, places["tool"] = replace(step, tool=found_tool[0]), found_tool[1]
        if found_sides := self._stated(step, roles.get(Role.SIDE, 0), self._sides, "side"):
            step, places["side"] = replace(step, sides=found_sides[0]), found_sides[1]
        if self._models:
            times = self._times(step, places)
            is_common = len(times) == len(self._models) and len(set(times.values())) == 1
            time = max(times.values(), default=Fraction(0)) if is_common or not times else None
            step = replace(step, time=time, times=() if is_common else tuple(times.items()))
        return replace(step, clauses=places)

    def _stated(
        self, step: Step, column: int, read: Callable[[Cell], Value], what: str
    ) -> tuple[Value, Position] | None:
        """The one value that the task's rows give, unless it is 0."""
        tasks, found = self._tasks, None
        for cell in (row[column] for row in self._rows[step.name]):
            is_blank = is_none(cell.text) and cell.text not in self.sides
            value = None if is_blank else tasks.read(read, cell, f"the {what}")
            if found and value is not None and value != found[0]:
                message = f"task {quoted(step.name)} has another {what} at {found[1].cell}"
                advice = "a task has one for all models; write it once"
                tasks.findings.error("given-twice", message, tasks.place(cell), advice)
            elif value is not None and not found:
                found = value, tasks.place(cell)
        return found if found and found[0] else None

    def _tool(self, cell: Cell) -> str:
        if cell.kind is Kind.ERROR:
            raise broken_cell(cell)
        said = " ".join(plain_name(cell.text).split())
        if re.search(r"[,;+]|^\W*$", said):
            raise CellError("bad-cell", "is not one tool", "name one, or split the task")
        return (
            ""
            if said in _BY_HAND or said == "0"
            else self._tools.setdefault(said, " ".join(cell.text.split()))
        )

    def _sides(self, cell: Cell) -> tuple[str, ...]:
        """None where any will do."""
        if means_any(cell.text, self.sides):
            return ()
        for pieces in ([cell.text], _BETWEEN_SIDES.split(cell.text)):
            if all(found := [side_named(piece, self.sides) or "" for piece in pieces]):
                return tuple(sorted(set(found)))
        advice = f"the sides are {listed(self.sides)}; `E` or an empty cell means either"
        raise CellError("unknown-side", "is none of the line's", advice)

    def _sides_found(self) -> list[str]:
        """Where only `--column side` is given."""
        cells = self._extras.table.cells(self._extras.roles.get(Role.SIDE, 0))
        texts = (cell.text for cell in cells if cell.row in self._tasks.names)
        named = [t for text in texts if not is_none(text) for t in _BETWEEN_SIDES.split(text)]
        found = {plain_name(text): text for text in named if text and not means_any(text, ())}
        if all(side_named(text, _USUAL_SIDES) for text in found):
            return list(_USUAL_SIDES if cells else ())
        if "E" in map(str.upper, named):
            raise UsageError("--column side: `E` may be a side, or either; name them with --sides")
        return list(found.values())

    def _variance(self, step: Step, places: dict[str, Position]) -> Fraction:
        for role in (Role.SD, Role.VARIANCE):
            column = self._extras.roles.get(role)
            if column and (found := self._stated(step, column, self._spread, role)):
                value, places["sd"] = found
                return value * abs(value) if role is Role.SD else value
        return Fraction(0)

    def _spread(self, cell: Cell) -> Fraction:
        if "%" in cell.text + cell.format + self._extras.table.header[cell.column].text:
            raise CellError("bad-time", "is a percentage", "give the spread as a time")
        if cell.column == self._extras.roles.get(Role.SD):
            return self._seconds(cell)
        if (durations := self._durations(cell.column)).doubt:
            durations.seconds(cell)  # raises, to ask for the unit
        return self._number(cell) * TIME_UNITS[durations.unit or "s"] ** 2

    def _times(self, step: Step, places: dict[str, Position]) -> dict[str, Fraction]:
        """By the models that have the task."""
        extras, tasks, rows = self._extras, self._tasks, self._rows[step.name]
        if column := extras.roles.get(Role.MODELS):
            return self._listed(rows, column, step.time or Fraction(0))
        times = {}
        for name, column in extras.by_model.items():
            cell = rows[0][column]
            if extras.are_marks and is_marked(cell):
                times[name] = step.time or Fraction(0)
            elif extras.are_marks and not is_mark(cell.text):
                count = tasks.read(self._number, cell, "the count") or 0
                times |= {name: count * (step.time or Fraction(0))} if count else {}
            is_timed = not (extras.are_marks or is_none(cell.text))
            if is_timed and (time := tasks.read(self._seconds, cell, "the time")):
                times[name], places[f"for {name}"] = time, tasks.place(cell)
        if extras.are_marks and not times:
            advice = "mark the models that have it, and name each of those in --mix"
            message = f"task {quoted(step.name)} is in none of the models"
            tasks.findings.error("unknown-model", message, step.position, advice)
        return times

    def _listed(self, rows: list[Row], column: int, time: Fraction) -> dict[str, Fraction]:
        """A task may have a row for each of its times. `time` is that of the first."""
        tasks, times = self._tasks, dict[str, Fraction]()
        for row in rows:
            cell, timed = row[column], row[tasks.reading.one(Role.TIME)]
            if row is not rows[0]:
                time = tasks.read(tasks.durations.seconds, timed, "the time") or Fraction(0)
            for name in models_in(cell.text, self._models):
                if name not in self._models:
                    meant = did_you_mean(name, self._models)
                    advice = f"did you mean `{meant}`?" if meant else "give it a share in --mix"
                    if is_none(name):
                        advice = "name the models that have the task, or write `all`"
                    message = f"--mix has no model {quoted(name)}"
                    tasks.findings.error("unknown-model", message, tasks.place(cell), advice)
                elif times.setdefault(name, time) != time:
                    message = (
                        f"task {quoted(tasks.names[row.number])} has two times for {quoted(name)}"
                    )
                    tasks.findings.error("given-twice", message, tasks.place(cell), "keep one")
        return times

    def _seconds(self, cell: Cell) -> Fraction:
        return self._durations(cell.column).seconds(cell)

    def _number(self, cell: Cell) -> Fraction:
        if is_none(cell.text):
            return Fraction(0)
        mark = "." if cell.kind is Kind.NUMBER else self._mark(cell.column)
        if (value := number(plain(cell.text).lstrip("'"), mark)) is None:
            raise CellError("bad-number", "is not a number", "write it as 12 or 2.5")
        return round(value, 9)  # beyond that lies the trace of binary arithmetic

    def _mark_in(self, column: int) -> str | None:
        texts = (plain(c.text) for c in self._extras.table.cells(column) if c.kind is Kind.TEXT)
        given = DECIMAL_MARKS.get(self._options.decimal or "")
        return given or decimal_mark(texts) or self._tasks.durations.mark

    def _durations_in(self, column: int) -> Durations:
        """A column that names no unit has that of the times."""
        table, main = self._extras.table, self._tasks.durations
        header, cells = table.header[column].text, table.cells(column)
        if column == self._extras.roles.get(Role.VARIANCE):
            header = re.sub(r"(?<=[^\W\d])\s?(²|\^ ?2|2)(?!\w)", "", header)
        if not units_in(header):
            return replace(main, mark=self._mark(column))
        options = replace(self._options, time_unit=None)
        is_time = column in self._extras.by_model.values()
        return durations_of(
            cells, header, (), table.sheet.separator, self._options if is_time else options
        )
