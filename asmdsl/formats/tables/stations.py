"""Columns of stations: where each task is today, and where it must be."""

from __future__ import annotations

import re
from collections.abc import Sequence

from asmdsl.formats.findings import CellError, Findings, quoted
from asmdsl.formats.numerals import plain
from asmdsl.formats.tables.grid import Cell, Kind, Sheet
from asmdsl.formats.tables.references import spelling
from asmdsl.formats.tables.vocabulary import is_none
from asmdsl.language.spec_sizes import MAX_STATIONS

_NUMBERED = r"(?:[^\W\d]+[ .#-]*|#)?(\d{1,9})(?:[.,]0*)?(?: ?[^\W\d\x00-\x7f]+)?"
_RANGE = re.compile(rf"{_NUMBERED}(?: ?(?:\.\.\.?|-|~|to|bis) ?{_NUMBERED})?")


def station_number(cell: Cell) -> int | None:
    """The 3 of `3`, `WS 3` or `Station 3`."""
    match = re.fullmatch(_NUMBERED, spelling(cell.text[:80]))
    return int(match[1]) if match else None


def heads_groups(cells: Sequence[Cell]) -> bool:
    """Whether stations 1, 2, 3 are each written once, beside the first of their tasks."""
    numbers = [station_number(cell) for cell in cells if cell.text]
    is_counted = len(numbers) > 1 and numbers == list(range(1, len(numbers) + 1))
    return is_counted and bool(cells[0].text) and len(numbers) < len(cells)


def read_stations(
    cells: Sequence[Cell], sheet: Sheet, findings: Findings, literally: bool = False
) -> list[int | None]:
    """Each cell's station, counted from 1, or None. `literally` allows no other way to count."""
    if not literally and heads_groups(cells):
        message = "an empty station cell is taken as the station above it"
        findings.note("station-numbers", message, sheet.position(cells[0]))
        filled = [cells[0]]
        for cell in cells[1:]:
            filled.append(cell if cell.text else filled[-1])
        cells = filled
    given = [cell for cell in cells if cell.kind is Kind.ERROR or not is_none(cell.text)]
    numbers = {cell.text: station_number(cell) for cell in given}
    stations = {text: number for text, number in numbers.items() if number is not None}
    if not literally and not any(re.search(r"\d", plain(text)) for text in numbers):
        names = list(dict.fromkeys(map(spelling, numbers)))
        names = sorted(names) if all(len(name) == 1 for name in names) else names
        rank = {name: number for number, name in enumerate(names, 1)}
        stations = {text: rank[spelling(text)] for text in numbers}
    elif not literally:
        stations = _counted(stations)
    for cell in given:
        if not 0 < stations.get(cell.text, 0) <= MAX_STATIONS or cell.kind is Kind.ERROR:
            advice = f"give each step one station, as a whole number from 1 to {MAX_STATIONS:,}"
            message = f"{quoted(cell.text)} is not a station"
            findings.error("bad-station", message, sheet.position(cell), advice)
    if any(stations[text] != numbers[text] for text in stations):
        order = ", ".join(map(quoted, sorted(stations, key=stations.__getitem__)[:12]))
        findings.note("station-numbers", f"the stations are counted from 1 in the order {order}")
    return [stations.get(cell.text) for cell in cells]


def _counted(numbers: dict[str, int]) -> dict[str, int]:
    """Stations 10, 20, 30 or 0, 1, 2 are 1, 2, 3. Any other gap is an empty station."""
    used = sorted(set(numbers.values()))
    is_in_tens = len(used) > 1 and used[0] > 0 and all(number % 10 == 0 for number in used)
    if is_in_tens or (len(used) > 1 and used == list(range(len(used))) and _is_first(numbers)):
        rank = {number: place for place, number in enumerate(used, 1)}
        return {text: rank[number] for text, number in numbers.items()}
    return numbers


def _is_first(numbers: dict[str, int]) -> bool:
    """A 0 further down is a slip, or a task that has no station yet."""
    return next(iter(numbers.values())) == 0


def fixed_range(cell: Cell) -> tuple[int, int] | None:
    """The first and last station of `2`, `2..4` or `2-4`."""
    advice = "write `2` or `2..4`"
    if cell.kind is Kind.DATE:
        raise CellError("bad-station", "is a range that became a date", advice)
    if is_none(cell.text) or cell.text.lower() in ("any", "all"):
        return None
    if not (match := _RANGE.fullmatch(plain(cell.text)[:80])):
        raise CellError("bad-station", "is neither a station nor a range of them", advice)
    return int(match[1]), int(match[2] or match[1])
