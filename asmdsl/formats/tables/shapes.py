"""Other shapes of table, brought into the usual one: a row for each task, a column for a fact."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby

from asmdsl.diagnostics import Position
from asmdsl.formats.tables.durations import looks_like_time
from asmdsl.formats.tables.evidence import amount, is_zero, share_of_times
from asmdsl.formats.tables.grid import Cell, Kind, Row, Sheet
from asmdsl.formats.tables.layout import tables_in
from asmdsl.formats.tables.matrix import split_matrix
from asmdsl.formats.tables.options import Role, TableOptions
from asmdsl.formats.tables.stations import station_number
from asmdsl.formats.tables.table import Table, known_words
from asmdsl.formats.tables.vocabulary import LINKS, Meaning, is_none, meaning, units_in, words

_MOST_FACTS = 200  # rows of a table that lies on its side
_MAY_BE_STATIONS = (Meaning.UNKNOWN, Meaning.STATION, Meaning.TIME, Meaning.OTHER_TIME)


def usual_tables(sheet: Sheet, options: TableOptions) -> list[Table]:
    """The tables of a sheet, with any matrix or list of edges apart from the tasks beside it."""
    parts = (part for table in tables_in(sheet, options.header_row) for part in split_matrix(table))
    tables = []
    for table in parts:
        if table.marks:
            tables.append(table)
        else:
            first, *edges = _side_by_side(_without_spare_rows(_unwrapped(table)))
            tables += [_gathered(first, options), *edges]
    return tables


def turned_tables(sheet: Sheet, options: TableOptions) -> tuple[list[Table], list[Table]]:
    """The sheet's widest rows as columns, if they may list tasks, and the tables around them."""
    block = _widest_rows(sheet.rows)
    labels = Row(0, {row.number: row.first for row in block})
    if not block or (len(block[0].cells) <= len(set(labels.texts)) and known_words(labels) < 2):
        return [], []
    rest = replace(sheet, rows=[row for row in sheet.rows if row.number not in labels.cells])
    tables = usual_tables(_turned(sheet, block), options)
    for table in tables:  # titles still say something of the tasks
        table.sheet = replace(table.sheet, rows=rest.rows + table.sheet.rows)
    return tables, usual_tables(rest, options)


def _turned(sheet: Sheet, block: list[Row]) -> Sheet:
    """Where the first row's label comes again, the list goes on in a further band."""
    cells: dict[int, dict[int, Cell]] = {}
    origins: dict[tuple[int, int], Cell] = {}
    column_of: dict[str, int] = {}
    start = sheet.rows[-1].number + 1
    is_labelled = not any(looks_like_time(row.first.text) for row in block)
    for row in block:
        label = row.first.text if is_labelled else str(row.number)
        if label in column_of and column_of[label] == block[0].number:
            start = max(cells)
        column = column_of.setdefault(label, row.number)
        if (start + max(row.cells), column) in origins:  # the same label twice in one band
            column = row.number
        for cell in list(row.cells.values())[column != row.number :]:
            number = start + cell.column
            cells.setdefault(number, {})[column] = cell._replace(row=number, column=column)
            origins[number, column] = cell

    def locate(cell: Cell) -> Position:
        if cell.row in cells and (cell.row, cell.column) not in origins:
            cell = origins[cell.row, min(cells[cell.row])]._replace(text="", row=cell.column)
            return sheet.position(cell._replace(offset=0))
        return sheet.position(origins.get((cell.row, cell.column), cell))

    rows = [Row(number, cells[number]) for number in sorted(cells)]
    return replace(sheet, rows=rows, locate=locate, is_turned=True)


def _widest_rows(rows: list[Row]) -> list[Row]:
    """The first wide row and those that go with it, but for titles such as `Cycle time, 60`."""
    wide = max(3, 0.7 * max((len(row.cells) for row in rows[:50]), default=0))
    block: list[Row] = []
    last = 0
    for row in rows[: _MOST_FACTS + 1]:
        goes_on = block and (row.number == last + 1 or row.first.text == block[0].first.text)
        if len(row.cells) >= wide or goes_on:
            last = row.number
            is_title = len(row.cells) < 3 and meaning(row.first.text) in (
                Meaning.CYCLE,
                Meaning.UNIT,
            )
            block += [row] * (len(row.cells) > 1 and not is_title)
        elif block and meaning(row.first.text) in LINKS[:2] and len(row.cells) > 2:
            block.append(row)
        elif block:
            break
    return block if len(block) < _MOST_FACTS else []


def _unwrapped(table: Table) -> Table:
    """Where the header repeats to the right, the list goes on there."""
    columns = sorted(table.header.cells)
    headers = [words(table.header[column].text) for column in columns]
    period = headers.index(headers[0], 1) if headers and headers[0] in headers[1:] else 0
    if period < 2 or headers != headers[:period] * (len(headers) // period):
        return table
    rows = []
    origins: dict[tuple[int, int], Cell] = {}
    for group, start in enumerate(range(0, len(columns), period)):
        moves = dict(zip(columns[start : start + period], columns, strict=False))
        for row in table.rows:
            number = row.number + group * table.sheet.rows[-1].number
            origins |= {(number, to): row[column] for column, to in moves.items()}
            moved = {to: row.cells[c] for c, to in moves.items() if c in row.cells}
            rows += [Row(number, {c: v._replace(row=number, column=c) for c, v in moved.items()})]

    def locate(cell: Cell) -> Position:
        return table.sheet.position(origins.get((cell.row, cell.column), cell))

    header = table.part(set(columns[:period])).header
    return Table(replace(table.sheet, locate=locate), header, [row for row in rows if row.cells])


def _without_spare_rows(table: Table) -> Table:
    """A form has formulas ready in rows that nobody filled in. The first row may be task 0."""

    def is_spare(row: Row) -> bool:
        cells = row.cells.values()
        is_blank = (is_zero(c.text) or c.kind is Kind.ERROR or is_none(c.text) for c in cells)
        return all(is_blank) and any(map(is_zero, row.texts))

    spare = {row.number: row for row in table.rows[1:] if is_spare(row)}
    if not spare or len(table.columns) == 1:
        return table
    rows = [row for row in table.rows if row.number not in spare]
    return replace(table, rows=rows, spare=list(spare.values()))


def _gathered(table: Table, options: TableOptions) -> Table:
    """Where each task has its time in just one of several columns, one for each station."""
    run = _exclusive_columns(table)
    given = options.columns.get(Role.TIME)
    if not run or (given and set(table.columns_named(given)) & set(run)):
        return table
    numbers = [station_number(table.header[column]) or 0 for column in run]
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
        are_entries = all(looks_like_time(text) or len(text) == 1 for text in held)
        return may_be and are_entries and len(held) < 0.9 * len(table.sample)

    for is_run, columns in groupby(sorted(table.header.cells), is_partial):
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


def _side_by_side(table: Table) -> list[Table]:
    """The table and, apart from it, two columns of edges that stand at its side."""
    columns = table.columns
    for pair, beside in ((columns[-2:], columns[-3:-2]), (columns[:2], columns[2:3])):
        if len(columns) < 4:
            break
        is_named = set(map(table.meaning, pair)) == {Meaning.FROM, Meaning.TO}
        is_set_off = min(abs(beside[0] - column) for column in pair) > 1
        first, second = ([cell.row for cell in table.cells(column)] for column in pair)
        if first and first == second and (is_named or is_set_off):
            edges, rest = table.part(set(pair)), table.part(set(columns) - set(pair))
            if rest.rows and _pairs_up(edges, rest):
                return [rest, edges]
    return [table]


def _pairs_up(edges: Table, rest: Table) -> bool:
    """Whether each row of `edges` has two different values from one column of `rest`."""
    if edges.columns_meaning(Meaning.TIME, Meaning.STATION, Meaning.CURRENT_STATION):
        return False
    pairs = [set(row.texts) for row in edges.rows]
    values = ({cell.text for cell in rest.cells(column)} for column in rest.columns[:20])
    return any(sum(len(pair & ids) == 2 for pair in pairs) > 0.8 * len(pairs) for ids in values)
