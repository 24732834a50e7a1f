"""A plan from a table of steps and stations: one that asmdsl saved, or anyone's task table."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace

from asmdsl.diagnostics import Diagnostic, Position, SpecError
from asmdsl.formats.findings import Findings, quoted
from asmdsl.formats.plan_cells import FEEDER_STATION, QUOTED, VERSION_ROW, WITHIN, unquoted
from asmdsl.formats.saved_plan import SavedPlan, check_version
from asmdsl.formats.side_names import SIDE_HEADER
from asmdsl.formats.tables.choosing import layouts
from asmdsl.formats.tables.filetypes.json_lists import read_json
from asmdsl.formats.tables.grid import Row, Sheet, unguarded
from asmdsl.formats.tables.line_facts import CYCLE, rows_outside, stated_cycle
from asmdsl.formats.tables.options import Role, TableOptions
from asmdsl.formats.tables.references import id_names
from asmdsl.formats.tables.stations import read_stations, station_number
from asmdsl.formats.tables.table import Table, is_comment
from asmdsl.formats.tables.tasks import read_task_table
from asmdsl.formats.tables.vocabulary import Meaning, is_total, words
from asmdsl.language.overrides import Overrides

_NAMING = (Meaning.ID, Meaning.TASK, Meaning.ROW_NUMBER, Meaning.DESCRIPTION)


@dataclass(frozen=True)
class _Entry:
    name: str
    station: int
    position: Position
    saved_position: int | None
    saved_station: int | None
    side: str
    within: str | None


def read_plan_table(sheets: list[Sheet], options: TableOptions, findings: Findings) -> SavedPlan:
    tables = [table for table in layouts(sheets, options)[0].allowed if _is_plan(table)]
    if not tables or options.columns:
        return _current_line(sheets, options, findings)
    tables = [table for table in tables if not table.sheet.hidden] or tables
    if len(tables) > 1:
        message = f"there are several plans: here, and at {tables[1].position.cell}"
        advice = "keep one in the file"
        raise findings.fatal("ambiguous-table", message, tables[0].position, advice)
    table = tables[0]
    entries = _entries(table, findings)
    is_own = any(entry.saved_position for entry in entries)
    # A step's row states no cycle time, whatever its name or label says.
    steps = {entry.position.line for entry in entries}
    inside = [*table.sample, *(row for row in table.rows if row.number in steps)]
    outside = rows_outside(table, inside, sheets)
    cycle = stated_cycle(table, 0, outside, None, options, findings)
    levels: dict[str | None, list[_Entry]] = {}
    for entry in entries:
        levels.setdefault(entry.within, []).append(entry)
    if None not in levels:
        raise findings.fatal("bad-plan", "the plan has no steps on the main line", table.position)
    plans = {
        within: SavedPlan(
            _by_station([(entry.name, entry.station) for entry in _in_order(own, findings)]),
            cycle.seconds if cycle else None,
            ordered=is_own or [e.station for e in own] == sorted(e.station for e in own),
            source=findings.source,
            positions={entry.name: entry.position for entry in own},
            origin="plan table",
            sides={entry.name: entry.side for entry in own if entry.side},
        )
        for within, own in levels.items()
    }
    return replace(plans[None], subassemblies={n: p for n, p in plans.items() if n is not None})


def json_tables(findings: Findings) -> list[Sheet]:
    """The lists of a JSON file, if it is no saved plan and one of them has the keys of tasks."""
    try:
        sheets = read_json(findings)
    except SpecError:
        return []
    tables = layouts(sheets, TableOptions())[0].tables
    lists_stations = any({"steps", "tasks"} & set(map(words, t.header.texts)) for t in tables)
    return sheets if any(t.has_known_header for t in tables) and not lists_stations else []


def _is_plan(table: Table) -> bool:
    """As opposed to a task table, whose rows fix no order."""
    has_links = table.columns_meaning(Meaning.PREDECESSORS, Meaning.SUCCESSORS)
    is_timed = table.columns_meaning(Meaning.TIME) and "step" not in map(words, table.header.texts)
    stations = table.columns_meaning(Meaning.STATION, Meaning.CURRENT_STATION)
    return bool(stations and table.columns_meaning(*_NAMING) and not (has_links or is_timed))


def _current_line(sheets: list[Sheet], options: TableOptions, findings: Findings) -> SavedPlan:
    has_column = Role.CURRENT_STATION in options.columns or any(
        table.columns_meaning(Meaning.STATION, Meaning.CURRENT_STATION)
        for layout in layouts(sheets, options)
        for table in layout.allowed
    )

    def on_note(note: Diagnostic) -> None:  # only its stations are used here
        if findings.on_note and note.code not in ("unused-column", "no-precedence"):
            findings.on_note(note)

    own = replace(findings, on_note=on_note)
    product = read_task_table(sheets, options, Overrides(), own) if has_column else None
    if not product or not product.current_stations:
        advice = "a plan has the columns `step` and `station`"
        raise findings.fatal("bad-plan", "no table here gives steps their stations", None, advice)
    positions = {step.name: step.position for step in product.steps if step.position}
    stations = _by_station(product.current_stations)
    return SavedPlan(stations, product.cycle, False, findings.source, positions, "task table")


def _by_station(placed: Sequence[tuple[str, int]]) -> tuple[tuple[str, ...], ...]:
    stations: list[list[str]] = [[] for _ in range(max(station for _, station in placed))]
    for name, station in placed:
        stations[station - 1].append(name)
    return tuple(map(tuple, stations))


def _entries(table: Table, findings: Findings) -> list[_Entry]:
    by_header = {words(cell.text): column for column, cell in table.header.cells.items()}
    step = by_header.get("step") or next(c for m in _NAMING for c in table.columns_meaning(m))
    named = table.columns_meaning(Meaning.STATION, Meaning.CURRENT_STATION)
    if len(named) > 1 and "station" not in by_header:
        message = f"the stations may be in column {' or '.join(map(table.title, named))}"
        raise findings.fatal("ambiguous-column", message, table.position, "head one `station`")
    station = by_header.get("station", named[0])
    headed = (c for h, c in by_header.items() if SIDE_HEADER.fullmatch(h) and h != "direction")
    sides = next(headed, 0)
    saved, saved_at = by_header.get("saved position", 0), by_header.get("saved at", 0)

    def is_step(row: Row) -> bool:
        if station not in row.cells and (version := VERSION_ROW.match(row[step].text)):
            check_version(version[1], table.sheet.position(row[step]), findings)
            return False
        if is_comment(row) or step not in row.cells:
            return saved in row.cells
        is_placed = re.search(r"\d", row[station].text) or saved in row.cells
        return bool(is_placed) or not any(map(is_total, row.texts))

    rows = list(filter(is_step, table.rows))
    if not rows:
        raise findings.fatal("bad-plan", "the plan has no steps", table.position)
    within, fed = (by_header.get(words(title), 0) for title in (WITHIN, FEEDER_STATION))
    columns = [fed if within in row.cells else station for row in rows]
    cells = [row[column] for row, column in zip(rows, columns, strict=True)]
    numbers = read_stations(cells, table.sheet, findings, bool(saved))
    findings.raise_errors()
    feeders = {row[within].text for row in rows if fed in row.cells}
    entries = []
    names = id_names([row[step] for row in rows])
    if words(CYCLE) in by_header and saved and not table.sheet.separator:
        names = list(map(unguarded, names))  # a CSV plan that was saved again as a workbook
    marks = by_header.get(QUOTED, 0)
    names = [unquoted(n) if marks in row.cells else n for n, row in zip(names, rows, strict=True)]
    named_in = dict(zip((unguarded(row[step].text) for row in rows), names, strict=True))
    for row, name, number, column in zip(rows, names, numbers, columns, strict=True):
        outer = row[within].text
        number = 1 if outer and outer not in feeders else number
        if outer and station in row.cells:
            message = f"{quoted(name)} is in {quoted(outer)}, and has no station on the main line"
            advice = f"empty this cell; a feeder's stations are under `{FEEDER_STATION}`"
            findings.error("bad-plan", message, table.sheet.position(row[station]), advice)
        elif not number or step not in row.cells:
            what = f"step {quoted(row[step].text)} has no station" if row[step].text else ""
            place = table.sheet.position(row[column if what else step])
            findings.error("bad-plan", what or "this row has no step", place, "fill in the cell")
        else:
            record = station_number(row[saved]), station_number(row[saved_at])
            side, whole = row[sides].text, named_in.get(unguarded(outer), outer) or None
            entries.append(
                _Entry(name, number, table.sheet.position(row[step]), *record, side, whole)
            )
    findings.raise_errors()
    return entries


def _in_order(entries: list[_Entry], findings: Findings) -> list[_Entry]:
    """Apply what the order of the rows says: a row among another station's rows has joined it."""
    stations = [entry.station for entry in entries]
    if stations == sorted(stations):
        return entries
    kept = _unmoved(entries)
    if len(entries) - len(kept) > max(1, len(entries) // 3):  # sorted by another column
        return sorted(entries, key=lambda entry: entry.saved_position or len(entries) + 1)
    # The rows that still show where each station begins and ends.
    anchors = [index for index in kept if entries[index].station == entries[index].saved_station]
    result = list(entries)
    for index in sorted(set(range(len(entries))) - set(kept)):
        entry = entries[index]
        if entry.station != entry.saved_station:
            continue  # its cell was changed too, and the cell decides
        below = bisect_left(anchors, index)
        beside = [entries[anchor].station for anchor in anchors[max(0, below - 1) : below + 1]]
        if not beside or min(beside) <= entry.station <= max(beside):
            continue
        if len(set(beside)) > 1 or _is_exchange(entries, index):
            message = f"the row of {quoted(entry.name)} was moved to where two stations meet"
            advice = "type the station that you mean into the station cells"
            findings.error("ambiguous-station", message, entry.position, advice)
            continue
        result[index] = replace(entry, station=beside[0])
        message = f"{quoted(entry.name)} joins station {beside[0]}, among whose rows it now stands"
        advice = (
            f"its station cell still says {entry.station}, and the workbook's chart counts that"
        )
        findings.note("moved-row", message, entry.position, advice)
    findings.raise_errors()
    return result


def _is_exchange(entries: list[_Entry], index: int) -> bool:
    """If two neighbours changed places, either may be the one that moved."""
    pairs = (entries[max(0, index - 1) : index + 1], entries[index : index + 2])
    return any(
        len(pair) == 2 and (pair[0].saved_position or 0) - 1 == pair[1].saved_position
        for pair in pairs
    )


def _unmoved(entries: list[_Entry]) -> list[int]:
    """The most rows that are still in their saved order, and the rows that were added."""
    ends: list[int] = []  # the last saved position of the best run of each length
    length_at = {}
    for index, entry in enumerate(entries):
        if entry.saved_position is not None:
            length_at[index] = bisect_left(ends, entry.saved_position)
            ends[length_at[index] : length_at[index] + 1] = [entry.saved_position]
    kept, wanted = [], len(ends) - 1
    for index in reversed(range(len(entries))):
        if length_at.get(index, wanted) == wanted:
            kept.append(index)
            wanted -= index in length_at
    return kept[::-1]
