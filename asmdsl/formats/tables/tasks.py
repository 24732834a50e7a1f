"""From the sheets of a file to a product."""

from __future__ import annotations

from dataclasses import replace

from asmdsl.diagnostics import Diagnostic
from asmdsl.formats.file_sizes import check_task_count
from asmdsl.formats.findings import Findings
from asmdsl.formats.foreign import check_not_stacked
from asmdsl.formats.tables import line_facts
from asmdsl.formats.tables.choosing import Layout, best_reading, layouts
from asmdsl.formats.tables.doubtful_rows import check_countable, check_not_cut_short
from asmdsl.formats.tables.durations import durations_of
from asmdsl.formats.tables.edges import Arc
from asmdsl.formats.tables.extra_columns import Extras, note_unused
from asmdsl.formats.tables.extra_values import ExtraValues
from asmdsl.formats.tables.grid import Sheet
from asmdsl.formats.tables.options import Role, TableOptions
from asmdsl.formats.tables.outline import between_tasks, find_summaries
from asmdsl.formats.tables.precedence import (
    EdgeFile,
    check_none_is_hidden,
    open_edge_file,
    separate_edges,
)
from asmdsl.formats.tables.reading import LINK_ROLES, Reading
from asmdsl.formats.tables.references import Ids
from asmdsl.formats.tables.setup_times import open_setups, read_setups
from asmdsl.formats.tables.spilled_cells import join_spilled_lists
from asmdsl.formats.tables.stations import station_number
from asmdsl.formats.tables.steps import TaskRows
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.task_rows import note_skipped, task_rows
from asmdsl.formats.tables.vocabulary import Meaning, words
from asmdsl.language.overrides import Overrides
from asmdsl.product import Limit, Product, Step, Variant
from asmdsl.units import seconds_assumed


def read_task_table(
    sheets: list[Sheet], options: TableOptions, line: Overrides, findings: Findings
) -> Product:
    if setup_sheet := open_setups(sheets, options, findings):
        sheets = [sheet for sheet in sheets if sheet is not setup_sheet.sheet]
    found = layouts(sheets, options)
    _check_is_a_table(found, options, findings)
    edge_file = open_edge_file(sheets, options, findings)
    reading, extras, others = best_reading(found, edge_file.tables, options, line, findings)
    table, time = reading.table, reading.one(Role.TIME)
    check_task_count(len(set(reading.names)) // 2, table.position, findings)
    join_spilled_lists(reading, options, findings)
    line_facts.attach_units(table, time)
    header, remarks = table.header[time].text, line_facts.unit_remarks(table)
    durations = durations_of(table.cells(time), header, remarks, table.sheet.separator, options)
    rows = task_rows(reading, durations, options, findings)
    times = [row[time] for row in rows if time in row.cells]
    _note_columns(reading, extras, durations.describe(times), findings)
    tasks = TaskRows(reading, rows, durations, findings, Role.MODELS in extras.roles)
    steps = tasks.steps(_precedence(tasks, others, edge_file, options, findings))
    sides = line.settings.get("sides", ())
    if extras.described():
        findings.raise_errors()
        values = ExtraValues(extras, tasks, line, options)
        steps, sides = list(map(values.added_to, steps)), values.sides
        if units := values.units():
            findings.note("table-columns", f"the spread is read in {units}")
    if sides and Role.SIDE not in extras.roles and Role.SIDE not in options.columns:
        advice = "name it with --column side=COLUMN, or pass --column side=none"
        message = f"no {table.noun} gives the tasks' sides, so each may be on any"
        findings.warning("unused-column", message, None, advice)
    zones, current = list(tasks.zones()), tasks.current_stations()
    findings.raise_errors()
    _check_some_work(steps, table, time, findings)
    name = line_facts.stated_once(table, line_facts.PRODUCT)
    limit = line_facts.stated_once(table, line_facts.STATIONS)
    assumptions = _no_precedence(steps, reading, options, findings)
    if durations.assumes_seconds(times):
        assumptions.append(seconds_assumed(findings.source, table.place(time)))
    further = [edge_file.findings, setup_sheet and setup_sheet.is_own_file and setup_sheet.findings]
    product = Product(
        steps,
        name=name.text if name else None,
        stations=station_number(limit) if limit else None,
        zones=zones,
        current_stations=current,
        source=findings.source,
        assumptions=assumptions,
        further_files=[own.source.name for own in further if own],
        sides=sides,
        setups=read_setups(setup_sheet, Ids(tasks.rows), durations, options) if setup_sheet else (),
        models=[Variant(*pair) for pair in line.mix.items()],
        limits=[Limit(*pair) for pair in line.limits.items()],
    )
    outside = line_facts.rows_outside(table, rows, sheets)
    cycle = line_facts.stated_cycle(table, time, outside, durations.unit, options, findings)
    if cycle and line_facts.is_usable(cycle, product, findings):
        return replace(product, cycle=cycle.seconds, statements={"cycle": cycle.position})
    return product


def _precedence(
    tasks: TaskRows,
    others: list[Table],
    edge_file: EdgeFile,
    options: TableOptions,
    findings: Findings,
) -> list[Arc]:
    """The arcs from every source. Summary rows leave `tasks`, and their links go to their tasks."""
    reading = tasks.reading
    edges = separate_edges(reading, others, edge_file, tasks.ids, tasks.names, options, findings)
    if options.header_row is None:
        check_not_cut_short(reading, edges.unused, findings)
    if edges.counts_rows or tasks.link_ids.first is not None:
        check_countable(reading.table, tasks.names, findings)
    if not edges.arcs and reading.wants(*LINK_ROLES) and not (options.edges or options.in_order):
        check_none_is_hidden(reading, edges.unused, tasks.ids, findings)
    arcs = [*tasks.arcs(), *edges.arcs]
    column, summaries = find_summaries(reading, tasks.rows, tasks.rough_times(), arcs)
    if summaries:
        sign = f"{reading.table.noun} {reading.table.title(column)}" if column else "their times"
        rows = sorted((tasks.rows.pop(name) for name in summaries), key=lambda row: row.number)
        advice = "if they are tasks, pass --column level=none"
        note_skipped(reading.table, rows, f"summaries, going by {sign}", findings, advice)
        arcs = list(between_tasks(arcs, summaries, findings))
    return [*arcs, *tasks.chain()] if options.in_order else arcs


def _check_is_a_table(found: list[Layout], options: TableOptions, findings: Findings) -> None:
    tables = found[0].allowed
    if tables and "saved position" in map(words, tables[0].header.texts) and not options.columns:
        advice = "give the spec first; a saved plan goes after --plan or --from"
        raise findings.fatal("unsupported-format", "this is a saved plan, not a spec", None, advice)
    # Spaces split a title such as `Task times` into what looks like a header.
    is_headed = any(
        table.has_known_header and (table.sheet.separator != " " or len(table.sample) > 3)
        for layout in found
        for table in layout.allowed
        if 2 * len(table.body) > len(table.rows)
    )
    if tables and tables[0].sheet.separator and not is_headed and not options.columns:
        check_not_stacked(findings.source.text.split("\n"), findings)


def _check_some_work(steps: list[Step], table: Table, time: int, findings: Findings) -> None:
    if not steps:
        raise findings.fatal("no-table", "there are no rows of tasks", table.position)
    if not any(step.time or step.times for step in steps):
        message = f"every time in {table.noun} {table.title(time)} is 0"
        advice = (
            "if they are formulas, calculate all cells anew in a spreadsheet and save; "
            "if the times are elsewhere, name them with --column time=COLUMN"
        )
        raise findings.fatal("no-times", message, table.place(time), advice)


def _no_precedence(
    steps: list[Step], reading: Reading, options: TableOptions, findings: Findings
) -> list[Diagnostic]:
    """A warning, unless the user has said that there is none."""
    is_said = options.edges or any(r in reading.settled and not reading.all(r) for r in LINK_ROLES)
    if len(steps) < 2 or is_said or any(step.after for step in steps):
        return []
    message = "no task has a predecessor, so the tasks may come in any order"
    advice = (
        "if the rows are in working order, pass --in-order; if another file has the edges, "
        "--edges FILE; if any order will do, --edges none"
    )
    return [findings.warning("no-precedence", message, None, advice)]


def _note_columns(reading: Reading, extras: Extras, units: str, findings: Findings) -> None:
    table = reading.table
    taken = ["no id, so the tasks are numbered from 1"] * (not reading.one(Role.ID))
    taken += [
        f"{role} {' and '.join(map(table.title, reading.all(role)))}"
        + (f" in {units}" if role is Role.TIME else "")
        for role in Role
        if reading.all(role) and (role is not Role.TIME or extras.are_marks or not extras.by_model)
    ]
    taken += extras.described()
    taken += [f"times in {units}"] * (bool(extras.by_model) and not extras.are_marks)
    where = f' of sheet "{table.sheet.name}"' if table.sheet.name else ""
    message = f"{table.noun}s{where}: {'; '.join(taken)}"
    own = {line_facts.PRODUCT, line_facts.CYCLE, line_facts.STATIONS, line_facts.KIND}
    unused = [c for c in sorted(reading.free(*Meaning)) if table.header[c].text not in own]
    if unused := [column for column in unused if table.meaning(column) is not Meaning.OUTLINE]:
        message += f"; not used: {', '.join(map(table.title, unused))}"
    findings.note("table-columns", message)
    note_unused(table, unused, reading.one(Role.DESCRIPTION), findings)
