"""A plan as a table that people edit, with a load chart that follows their edits."""

from __future__ import annotations

import io
from typing import Any

from asmdsl.formats.plan_cells import FEEDER_STATION, QUOTED, WITHIN, label_cell, name_cells
from asmdsl.formats.saved_plan import version_for
from asmdsl.formats.tables import line_facts
from asmdsl.formats.tables.grid import column_letters
from asmdsl.formats.tables.writing import add_sheet, delimited_bytes, new_workbook
from asmdsl.model.plan import Plan, Station, Workplace

# The last two record the plan as it was saved, so that moved and sorted rows can be told apart.
HEADER = (
    "station",
    "step",
    "description",
    "time (s)",
    "direction",
    "turn",
    "saved position",
    "saved at",
)

_SIDE, _LOST = "side", "setups and waits (s)"
_SPARE_STATIONS = 2  # rows of the chart for stations that the user opens
_FIRST_LOAD_ROW = 4
_LONG_LINE = 25  # stations, beyond which their numbers would run into each other
_CHART_HEIGHT, _LOAD_COLUMN_WIDTH, _GAP = 340, 117, 8  # pixels


def plan_csv(plan: Plan) -> bytes:
    header, (first, *rest) = _table(plan)
    rows = [[*first, plan.model.cycle], *([*row, None] for row in rest)]
    return delimited_bytes([(*header, line_facts.CYCLE), *rows])


def plan_workbook(plan: Plan) -> bytes:
    header, rows = _table(plan)
    with new_workbook(content := io.BytesIO()) as book:
        # The record of the saved plan is of no use on paper, and nor are empty columns.
        is_directed = any(row[4] or row[5] for row in rows)
        printed = HEADER.index("turn" if is_directed else "time (s)") + 1
        sheet = add_sheet(book, "Plan", header, rows, printed_columns=printed)
        steps = len(plan.steps)
        whole_number = {"validate": "integer", "criteria": ">=", "value": 1}
        sheet.data_validation(1, 0, steps, 0, whole_number)
        shaded = {"criteria": "=MOD($A2,2)=0", "format": book.add_format({"bg_color": "#F0F4F8"})}
        sheet.conditional_format(1, 0, steps, len(header) - 1, {"type": "formula", **shaded})
        _add_loads(book, plan, header)
        # For the screen: it lies outside the printed columns.
        chart = _chart(book, plan, min(1400, 520 + 8 * plan.station_count))
        sheet.insert_chart(1, len(header) + 1, chart, {"object_position": 3})
    return content.getvalue()


def _table(plan: Plan) -> tuple[tuple[str, ...], list[list[object]]]:
    """The steps of subassemblies follow, with their stations in a column that no load sums."""
    levels = [(None, True, plan), *((e.name, e.feeder, e.plan) for e in plan.all_subassemblies())]
    sequence = [name for _, _, own in levels for name in own.sequence]
    cell_of = dict(zip(sequence, name_cells(sequence), strict=True))
    records = []
    for within, has_line, own in levels:
        for position, (key, step) in enumerate(zip(own.order, own.steps, strict=True), 1):
            cells = (
                step.station if within is None else None,
                cell_of[step.name],
                label_cell(step.label),
                own.product.mean_times[key],
                step.direction if own.product.liaisons else None,
                "turn first" if step.turn else None,
                position,
                step.station,
            )
            records.append(
                {
                    **dict(zip(HEADER, cells, strict=True)),
                    QUOTED: "yes" if cell_of[step.name] != step.name else None,
                    "copies": own.stations[step.station - 1].copies,
                    _SIDE: label_cell(step.side),
                    "tool": label_cell(own.product.steps[key].tool),
                    WITHIN: within and cell_of[within],
                    FEEDER_STATION: step.station if has_line and within is not None else None,
                }
            )
    version = version_for(plan)
    further = [QUOTED] + ["copies", _SIDE, "tool", WITHIN, FEEDER_STATION] * (version > 1)
    header = (*HEADER, *(title for title in further if any(r[title] for r in records)))
    rows: list[list[object]] = [[record[title] for title in header] for record in records]
    if version > 1:
        rows.append([None, f"saved plan format {version}", *[None] * (len(header) - 2)])
    return header, rows


def _workplaces(plan: Plan) -> list[tuple[int, str | None]]:
    """The chart's rows: every side of every station, as the user may move steps to any."""
    stations = range(1, plan.station_count + _SPARE_STATIONS + 1)
    return [(number, side) for number in stations for side in plan.product.sides or [None]]


def _add_loads(book: Any, plan: Plan, plan_header: tuple[str, ...]) -> None:
    """Each formula is saved with its result, for viewers that do not calculate."""
    header = ["station", "load (s)", "idle (s)", "within the cycle", "over the cycle", "limit"]
    header += [_SIDE] * bool(plan.product.sides) + ["copies"] * (plan.model.most_copies > 1)
    header += [_LOST] * plan.model.is_ordered
    letter = {title: column_letters(column) for column, title in enumerate(header, 1)}
    sheet = add_sheet(book, "Loads", header, [], top=_FIRST_LOAD_ROW - 2)
    sheet.set_column_pixels(0, len(header) - 1, _LOAD_COLUMN_WIDTH)
    sheet.write_row(0, 0, ("cycle time (s)", plan.cycle))
    # For paper: the chart lies within one tall row, which no page break can cut.
    sheet.set_row_pixels(1, _CHART_HEIGHT + 2 * _GAP)
    chart = _chart(book, plan, len(header) * _LOAD_COLUMN_WIDTH - 2 * _GAP)
    sheet.insert_chart(1, 0, chart, {"x_offset": _GAP, "y_offset": _GAP})
    if not plan.model.is_textbook:
        saved = " Setups and waits are as saved." * plan.model.is_ordered
        sheet.write_string(
            0, 2, f"Mean loads for each copy.{saved} `asmdsl evaluate` checks all rules."
        )
    for row, (number, side) in enumerate(_workplaces(plan), _FIRST_LOAD_ROW):
        station = plan.stations[number - 1] if number <= plan.station_count else Station((), 0, 0)
        own = next((w for w in station.workplaces if w.side == side), Workplace(side, (), 0))
        load, lost = own.time / station.copies, own.setup_time + own.wait_time
        for title, cell in {_SIDE: label_cell(side), "copies": station.copies, _LOST: lost}.items():
            if title in header:
                write = sheet.write_string if isinstance(cell, str) else sheet.write_number
                write(row - 1, header.index(title), cell)
        # Whole columns, so that rows can be moved and inserted anywhere.
        total = f"SUMIF(Plan!$A:$A,A{row},Plan!$D:$D)"
        if side:
            sides = column_letters(plan_header.index(_SIDE) + 1)
            total = (
                f"SUMIFS(Plan!$D:$D,Plan!$A:$A,A{row},Plan!${sides}:${sides},{letter[_SIDE]}{row})"
            )
        total = f"({total}+{letter[_LOST]}{row})" if _LOST in header else total
        total += f"/{letter['copies']}{row}" if "copies" in header else ""
        formulas = (
            (f"=ROUND({total},6)", load),
            (f"=$B$1-B{row}", round(plan.cycle - load, 6)),
            (f"=MIN(B{row},$B$1)", min(load, plan.cycle)),
            (f"=MAX(B{row}-$B$1,0)", max(round(load - plan.cycle, 6), 0)),
            ("=$B$1", plan.cycle),
        )
        sheet.write_number(row - 1, 0, number)
        for column, (formula, value) in enumerate(formulas, 1):
            sheet.write_formula(row - 1, column, formula, None, value)


def _chart(book: Any, plan: Plan, width: int) -> Any:
    top = _FIRST_LOAD_ROW - 1
    bottom = top + len(_workplaces(plan)) - 1

    def series(name: str, column: int) -> dict[str, object]:
        values = ["Loads", top, column, bottom, column]
        return {"name": name, "categories": ["Loads", top, 0, bottom, 0], "values": values}

    chart = book.add_chart({"type": "column", "subtype": "stacked"})
    chart.add_series({**series("Load", 3), "fill": {"color": "#3B75AF"}, "gap": 40})
    chart.add_series({**series("Over the cycle", 4), "fill": {"color": "#C8372D"}})
    limit = book.add_chart({"type": "line"})
    limit.add_series({**series("Cycle time", 5), "line": {"color": "#222222", "dash_type": "dash"}})
    chart.combine(limit)
    chart.set_title({"name": "Station loads"})
    sides = ", by side" * bool(plan.product.sides)
    upright = {"num_font": {"rotation": -90}} if plan.station_count > _LONG_LINE else {}
    chart.set_x_axis({"name": f"Station{sides}", **upright})
    grid = {"visible": True, "line": {"color": "#D9DEE5"}}
    chart.set_y_axis({"name": "Seconds", "min": 0, "major_gridlines": grid})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": width, "height": _CHART_HEIGHT})
    return chart
