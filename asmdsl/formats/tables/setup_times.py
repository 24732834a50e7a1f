"""The setup times beside a task table."""

from __future__ import annotations

import os
from array import array
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import islice
from typing import NamedTuple

from asmdsl.diagnostics import UsageError
from asmdsl.formats.file_sizes import check_setup_count
from asmdsl.formats.files import read_bytes
from asmdsl.formats.findings import CellError, Findings, quoted
from asmdsl.formats.sources import open_source
from asmdsl.formats.tables import line_facts
from asmdsl.formats.tables.durations import Durations, durations_of
from asmdsl.formats.tables.grid import Cell, Kind, Sheet
from asmdsl.formats.tables.options import TableOptions
from asmdsl.formats.tables.references import Ids
from asmdsl.formats.tables.setup_shapes import NAMED_SO, SetupList, SetupMatrix, shape_of
from asmdsl.formats.tables.sheets import read_sheets, sheet_named
from asmdsl.formats.tables.vocabulary import is_none, units_in, words
from asmdsl.setups import Setups

_SAMPLE = 2000


class SetupSheet(NamedTuple):
    sheet: Sheet
    findings: Findings
    is_own_file: bool


def open_setups(
    sheets: list[Sheet], options: TableOptions, findings: Findings
) -> SetupSheet | None:
    """The sheet that `--setups` names. Without the option, a note says if there seems to be one."""
    if (path := options.setups) is None:
        for sheet in sheets[1:] if options.sheet is None else sheets:
            if NAMED_SO.search(words(sheet.name)) and sheet.name != options.sheet:
                message = f'the sheet "{sheet.name}" seems to hold setup times'
                advice = f'to plan for them, pass --setups "{sheet.name}"'
                findings.note("unused-column", message, help=advice)
        return None
    if path.strip() and (named := sheet_named(sheets, path)):
        return SetupSheet(named, findings, is_own_file=False)
    if not os.path.exists(path):
        raise UsageError(f"--setups {path!r} is neither a sheet nor a file")
    data, own_options = read_bytes(path), TableOptions(encoding=options.encoding, setups=path)
    own = open_source(data, path, own_options, findings.on_note)
    filled = [sheet for sheet in read_sheets(data, own_options, own) if sheet.rows]
    named_so = [s for s in filled if NAMED_SO.search(words(s.name))]
    if len(found := named_so or filled) != 1:
        advice = "keep the setup times alone in the file, or name their sheet `Setups`"
        raise own.fatal(
            "ambiguous-table", f"the file has {len(found)} sheets with cells", None, advice
        )
    return SetupSheet(found[0], own, is_own_file=True)


def read_setups(source: SetupSheet, ids: Ids, times: Durations, options: TableOptions) -> Setups:
    """An empty cell or a dash states no setup. Numbers have the tasks' unit by default."""
    sheet, findings, _ = source
    shape = shape_of(sheet, cache(lambda text: ids.find(text) if text else None), findings)
    values: list[Fraction] = []
    forward, back = (_Times(shape, way, values, times.unit, options, findings) for way in (0, 1))
    number = {name: index for index, name in enumerate(ids.names)}
    tasks: dict[str, int | None] = {}

    def task(cell: Cell) -> int | None:
        if cell.text not in tasks:
            tasks[cell.text] = number.get((cell.text and ids.find(cell.text)) or "")
            if tasks[cell.text] is None:
                what = (
                    f"names {quoted(cell.text)}, which is no task's id"
                    if cell.text
                    else "lacks a task"
                )
                advice = "name one task at each end, by its id"
                findings.error("unknown-name", f"this setup {what}", sheet.position(cell), advice)
        return tasks[cell.text]

    codes, seen = array("i"), bytearray(len(number) ** 2 // 8 + 1)
    for first, second, cell, other in shape.pairs():
        time = forward.code(cell)
        returning = time if other is cell else back.code(other)
        if time is None and returning is not None and _states_none(cell):
            message, advice = "this setup has only a time back", "give its time too; 0 is allowed"
            findings.error("missing-time", message, sheet.position(other), advice)
        if time is None or (a := task(first)) is None or (b := task(second)) is None:
            continue
        byte, bit = divmod(a * len(number) + b, 8)
        if seen[byte] >> bit & 1:
            message = f"the setup from {quoted(first.text)} to {quoted(second.text)} is given twice"
            findings.error("given-twice", message, sheet.position(cell), "keep one")
        seen[byte] |= 1 << bit
        codes.extend((a, b, time, time if returning is None else returning))
    findings.raise_errors()
    count = len(codes) // 4
    check_setup_count(count, findings)
    what = f"{count:,} setup{'s' * (count != 1)} in {forward.units or 's'}"
    findings.note("table-columns", f"{what}: {shape.described()}")
    return Setups(list(ids.names), values, codes)


class _Times:
    """The times within a unit (`way` 0) or back (1). Each text is read once, into `values`."""

    def __init__(
        self,
        shape: SetupList | SetupMatrix,
        way: int,
        values: list[Fraction],
        unit: str | None,
        options: TableOptions,
        findings: Findings,
    ) -> None:
        self._sheet, self._values, self._findings = shape.table.sheet, values, findings
        self._known: dict[tuple[str, Kind], int | None] = {}
        cells = (pair[2 + way] for pair in islice(shape.pairs(), _SAMPLE))
        sample = [cell for cell in cells if not _states_none(cell)]
        titles = shape.titles[way], shape.titles[0], *line_facts.unit_remarks(shape.table)
        title = next(filter(units_in, (*titles, self._sheet.name)), "")
        options = replace(options, time_unit=None if title else unit)
        self._durations = durations_of(sample, title, (), self._sheet.separator, options)
        self.units = self._durations.describe(sample)

    def code(self, cell: Cell) -> int | None:
        if (key := (cell.text, cell.kind)) not in self._known:
            self._known[key] = None if _states_none(cell) else self._read(cell)
        return self._known[key]

    def _read(self, cell: Cell) -> int | None:
        try:
            if (seconds := self._durations.seconds(cell)) < 0:
                raise CellError("out-of-range", "is negative", "it must be 0 or more")
        except CellError as error:
            subject = f"the setup time {quoted(cell.text)}"
            self._findings.cell_error(error, subject, self._sheet.position(cell))
            return None
        self._values.append(seconds)
        return len(self._values) - 1


def _states_none(cell: Cell) -> bool:
    return is_none(cell.text) or cell.text in ("x", "X")
