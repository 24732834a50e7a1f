"""What a file says of the whole line, beside its table: the cycle time, and the unit of times."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from asmdsl.diagnostics import Position
from asmdsl.formats.findings import CellError, Findings, quoted
from asmdsl.formats.numerals import plain, readings
from asmdsl.formats.tables.durations import durations_of, looks_like_time
from asmdsl.formats.tables.grid import Cell, Row, Sheet
from asmdsl.formats.tables.options import TableOptions
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.vocabulary import Meaning, meaning, unit_named, words
from asmdsl.product import Product
from asmdsl.quantities import decimal_text
from asmdsl.units import unit_doubt

# The headers of what `convert` and saved plans state once, in the first row.
PRODUCT, CYCLE, STATIONS, KIND = "product", "line cycle (s)", "line stations", "kind"

_MOST_ROWS = 200


class StatedCycle(NamedTuple):
    seconds: Fraction
    position: Position
    has_unit: bool


def stated_once(table: Table, header: str) -> Cell | None:
    """The value of the column with this very header, if it has just one."""
    columns = [c for c, cell in table.header.cells.items() if words(cell.text) == words(header)]
    cells = table.cells(columns[0]) if columns else []
    return cells[0] if len({cell.text for cell in cells}) == 1 else None


def attach_units(table: Table, time: int) -> None:
    """Where a column gives each row's unit, move it into the time's own cell."""
    for column in table.columns_meaning(Meaning.UNIT):
        for row in table.rows:
            if unit_named(row[column].text) and readings(plain(row[time].text)):
                row.cells[time] = row[time]._replace(text=f"{row[time].text} {row[column].text}")


def unit_remarks(table: Table) -> list[str]:
    """Titles and footnotes such as `All times in minutes` or `Unit: min`."""
    rows = table.sheet.rows
    around = [row for row in rows[:_MOST_ROWS] if row.number < table.header.number]
    around += [row for row in rows[-10:] if len(row.cells) == 1]
    labelling = (
        row for row in around if len(row.cells) == 1 or not any(map(looks_like_time, row.texts))
    )
    texts = (text for row in labelling for text in (*row.texts, " ".join(row.texts)))
    return list(filter(_is_about_units, texts))


def _is_about_units(text: str) -> bool:
    """Not so `Shift time: 8 hours`, or `Fans per hour`."""
    said = words(text)
    follows_figure = any(map(unit_named, re.findall(r"\d ?([^\W\d]+)", said)))
    if follows_figure or re.search(r"[:=]\s*\d|\bp(er|ro) (h|day|stunde|min)", text.lower()):
        return False
    has_cue = re.search(r"\b(in|en|em|units?|einheit|в)\b|단위|单位|単位", said) or "(" in text
    return meaning(text) is not Meaning.CYCLE and bool(has_cue or meaning(text) is Meaning.TIME)


def stated_cycle(
    table: Table,
    time_column: int,
    others: Sequence[tuple[Sheet, Row]],
    unit: str | None,
    options: TableOptions,
    findings: Findings,
) -> StatedCycle | None:
    """The cycle time, from a column with one value or a row such as `Cycle time, 60 s`.

    `others` are the rows outside the table. `unit` is that of the tasks' times: unless it is
    seconds, a cycle time needs a unit of its own.
    """
    found: dict[Fraction, StatedCycle] = {}
    labelled = [(sheet, *pair) for sheet, row in others[:_MOST_ROWS] for pair in _labelled(row)]
    for column in table.columns_meaning(Meaning.CYCLE):
        cells = table.cells(column)
        if column != time_column and len({cell.text for cell in cells}) == 1:
            labelled.append((table.sheet, table.header[column].text, cells[0]))
    for sheet, label, cell in labelled:
        own = TableOptions(decimal=options.decimal)
        durations = durations_of([cell], label, [], sheet.separator, own)
        try:
            value = durations.seconds(cell)
        except CellError as error:
            doubt = error.cause
        else:
            has_unit = not durations.assumes_seconds([cell])
            if unit in (None, "s") or has_unit:
                found.setdefault(value, StatedCycle(value, sheet.position(cell), has_unit))
                continue
            doubt = "has no unit"
        message = f"the cycle time {quoted(cell.text)} {doubt}, and is not used"
        findings.note("table-cycle", message, sheet.position(cell), "pass --cycle")
    if len(found) > 1:
        message = "the file states several cycle times, and none is used"
        findings.note("table-cycle", message, list(found.values())[1].position, "pass --cycle")
    return found[min(found)] if len(found) == 1 and min(found) > 0 else None


def is_usable(cycle: StatedCycle, product: Product, findings: Findings) -> bool:
    """Either way, a note says so."""
    stated = f"the file states a cycle time of {decimal_text(cycle.seconds)} s"
    if cycle.has_unit and (doubt := unit_doubt(product, cycle.seconds)):
        message = f"{stated}, which is not used: {doubt.message}"
        findings.note("table-cycle", message, cycle.position, doubt.help)
        return False
    findings.note("table-cycle", f"{stated} ({cycle.position.cell})")
    return True


def rows_outside(table: Table, rows: list[Row], sheets: list[Sheet]) -> list[tuple[Sheet, Row]]:
    """The rows of the table's sheet but its header and `rows`, and the first of other sheets."""
    inside = {table.header.number, *(row.number for row in rows)}
    outside = [(table.sheet, row) for row in table.sheet.rows if row.number not in inside]
    others = (sheet for sheet in sheets if sheet.name != table.sheet.name and not sheet.hidden)
    return outside + [(sheet, row) for sheet in others for row in sheet.rows[:5]]


def _labelled(row: Row) -> Iterator[tuple[str, Cell]]:
    cells = sorted(row.cells.values(), key=lambda cell: cell.column)
    for index, cell in enumerate(cells[:20]):
        label, *value = re.split(r"\s*[:=]\s*", cell.text[:200], maxsplit=1)
        if meaning(label) is not Meaning.CYCLE or len(words(label).split()) > 4:
            continue
        if any(value):
            if looks_like_time(value[0]):
                yield label, cell._replace(text=value[0])
        elif (rest := cells[index + 1 : index + 3]) and looks_like_time(rest[0].text):
            yield (
                " ".join([label, *(unit.text for unit in rest[1:] if len(unit.text) < 8)]),
                rest[0],
            )
