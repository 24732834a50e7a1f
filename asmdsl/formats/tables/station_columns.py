"""A table with a column for each station, in which each task has its time or a mark."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import groupby

from asmdsl.formats.tables.durations import looks_like_time
from asmdsl.formats.tables.evidence import amount, is_zero, share_of_times
from asmdsl.formats.tables.grid import Kind, Row
from asmdsl.formats.tables.options import Role, TableOptions
from asmdsl.formats.tables.stations import station_number
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.vocabulary import Meaning, units_in

_MAY_BE_STATIONS = (Meaning.UNKNOWN, Meaning.STATION, Meaning.TIME, Meaning.OTHER_TIME)


def gathered(table: Table, options: TableOptions) -> Table:
    """Where each task has its time in just one of several columns, one for each station."""
    run = _exclusive_columns(table)
    given = options.columns.get(Role.TIME)
    if not run or (given and set(table.columns_named(given)) & set(run)):
        return table
    numbers = [station_number(table.header[column]) or 0 for column in run]
    if all(numbers):  # a line may be drawn from right to left
        numbers, run = (
            sorted(numbers),
            [column for _, column in sorted(zip(numbers, run, strict=True))],
        )
    is_counted = numbers == list(range(numbers[0], numbers[0] + len(run)))
    is_named = table.meaning(run[0]) is Meaning.STATION
    others = [column for column in table.columns_meaning(Meaning.TIME) if column not in run]
    has_own_time = given or any(share_of_times(table, column) > 0.5 for column in others)
    values = {row[column].text for row in table.sample for column in run} - {"", "0"}
    holds_times = sum(map(looks_like_time, values)) > 1
    time, station = run[:2]
    headers = {}
    if holds_times and not has_own_time:
        units = {unit for column in run for unit in units_in(table.header[column].text)}
        headers[time] = f"time ({' '.join(sorted(units))})"
    if is_named or (is_counted and holds_times):
        headers[station] = "current station"
    if not headers:
        return table
    rest = table.part(set(table.columns) - set(run), keep_empty=True)
    for column, text in headers.items():
        rest.header.cells[column] = table.header[run[0]]._replace(text=text)
    rows, sums = [], dict.fromkeys(run, 0.0)
    for whole, row in zip(table.rows, rest.rows, strict=True):
        held = _held(whole, run) or [column for column in run if column in whole.cells][:1]
        if held[1:] and all(abs(amount(whole[c].text) - sums[c]) <= sums[c] / 200 for c in held):
            continue  # the stations' loads
        if held:
            cell = whole[held[-1]]
            sums[held[-1]] += amount(cell.text)
            if held[1:]:
                cell = cell._replace(text=" and ".join(whole[column].text for column in held))
            at = cell._replace(
                text=" and ".join(str(run.index(c) + 1) for c in held), kind=Kind.TEXT
            )
            row.cells.update({c: v for c, v in ((time, cell), (station, at)) if c in headers})
        rows += [row] * bool(row.cells)
    span = f"{table.title(run[0])} to {table.title(run[-1])}"
    return replace(rest, rows=rows, titles=dict.fromkeys(headers, span))


def _exclusive_columns(table: Table) -> list[int]:
    """Neighbours that each hold some rows alone, and nearly every row between them."""

    def is_partial(column: int) -> bool:
        is_numbered = station_number(table.header[column]) is not None
        said = table.meaning(column)
        may_be = said in _MAY_BE_STATIONS or (is_numbered and said in (Meaning.OTHER, Meaning.TASK))
        held = [row[column].text for row in table.sample if _held(row, [column])]
        are_entries = 2 * sum(looks_like_time(t) or len(t) == 1 for t in held) >= len(held)
        return may_be and are_entries and len(held) < 0.9 * len(table.sample)

    # A faulty cell must not hide its station: `Post 1` belongs with `Post 2`.
    stems = {c: re.sub(r"\d+", "0", cell.text) for c, cell in table.header.cells.items()}
    partial = set(filter(is_partial, stems))
    numbered = {stems[column] for column in partial if "0" in stems[column]}
    partial |= {column for column in stems if stems[column] in numbered}
    for is_run, columns in groupby(sorted(stems), partial.__contains__):
        run = list(columns)
        if is_run and len(run) > 1:
            held = [_held(row, run) for row in table.sample]
            alone = [found[0] for found in held if len(found) == 1]
            if len(alone) >= 0.8 * sum(map(bool, held)) >= 0.6 * len(held) and len(set(alone)) > 1:
                return run
    return []


def _held(row: Row, columns: list[int]) -> list[int]:
    filled = (column for column in columns if column in row.cells)
    return [c for c in filled if not is_zero(row[c].text) and row[c].text not in "-–—"]
