"""CSV, TSV and their relatives."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from operator import gt

from asmdsl.diagnostics import Position
from asmdsl.formats.file_sizes import check_cell_count
from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.durations import looks_like_time
from asmdsl.formats.tables.grid import (
    SPREADSHEET_ERRORS,
    Cell,
    Kind,
    Row,
    Sheet,
    trimmed,
    unguarded,
)
from asmdsl.formats.tables.options import TableOptions
from asmdsl.formats.tables.vocabulary import is_none

# In order of preference: commas and spaces also occur inside cells.
_SEPARATORS = ("\t", ";", "|", ",", " ")
_DECLARED = re.compile(r'"?sep=(.)"?[^\w\n]*\n', re.IGNORECASE)
_FORCED_TEXT = re.compile(r'="([^"]*)"')
_RAGGED = re.compile(r"\s*+([\w.-]++)\s++([^\s;|]++)\s*+([^;|]*+)[;|]\s*+([^;|]*)")
_RULER = re.compile(r"[-=+:| ]*[-=]{3}[-=+:| ]*")

Record = tuple[int, list[str]]  # the line on which it starts, and its fields


def read_delimited(options: TableOptions, findings: Findings) -> Sheet:
    text = findings.source.text
    declared = _DECLARED.match(text)
    if declared:
        text = text[declared.end() - 1 :]
    lines = text.split("\n")
    separator = options.separator or (declared[1] if declared else None)
    records: Iterable[Record] = [] if separator else _ragged_records(lines)
    separator = separator or (" " if records else _separator(text[:65536]))
    rows, count = [], 0
    for number, fields in records or _records(lines, separator, findings):
        cells, offset = {}, 0
        for column, field in enumerate(fields, 1):
            if content := trimmed(field):
                offset = max(offset, lines[number - 1].find(content, offset))
                kind = Kind.ERROR if content in SPREADSHEET_ERRORS else Kind.TEXT
                cells[column] = Cell(_unguarded(content), number, column, kind, offset=offset)
                offset += len(content)
        if cells and not all(_RULER.fullmatch(cell.text[:80]) for cell in cells.values()):
            rows.append(Row(number, cells))
        check_cell_count(count := count + len(cells), findings)
    return Sheet(rows, separator=separator)


def _ragged_records(lines: list[str]) -> list[Record]:
    """The cells of lines such as `6 33 8 9 ; 2 5`: an id, a time, and two lists with a mark."""
    sample = [line for line in lines[:200] if line.strip()]
    found = [match for line in sample if (match := _RAGGED.fullmatch(line[:2000]))]
    timed = [match for match in found if looks_like_time(match[2])]
    ids = {match[1] for match in timed}
    listed = [
        word for match in timed for word in re.findall(r"[\w.]+", " ".join(match.group(3, 4)))
    ]
    is_listed = 2 * sum(word in ids for word in listed) > len(listed)
    # In `1 2;30`, the number after the mark is a time. A list is empty for some task.
    has_gap = any(is_none(match[4]) or match[4].strip() == "0" for match in timed)
    if len(ids) < max(3, 0.8 * len(sample)) or not (is_listed and has_gap):
        return []
    matches = ((number, _RAGGED.fullmatch(line), line) for number, line in enumerate(lines, 1))
    return [(n, list(match.groups("")) if match else [line]) for n, match, line in matches]


def _records(lines: list[str], separator: str, findings: Findings) -> Iterator[Record]:
    if separator == " " and _is_aligned(lines):
        yield from enumerate((re.split(r" {2,}", line.strip()) for line in lines), 1)
        return
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for fields in reader:
            if any(fields):
                if any("\n" in field for field in fields):
                    _check_quotes(lines[start - 1 : reader.line_num], separator)
                yield start, fields
            start = reader.line_num + 1
    except csv.Error:
        message = "a quote in this row is never closed, or a cell is too long"
        advice = 'close the quote; within quotes, write a quote twice: "3"" pipe"'
        raise findings.fatal("bad-row", message, Position(start), advice) from None


def _check_quotes(record: list[str], separator: str) -> None:
    """A stray quote would otherwise swallow the rows below it."""
    tidy = (re.sub(r'" +', '"', line) + "\n" for line in record)
    next(csv.reader(tidy, delimiter=separator, skipinitialspace=True, strict=True))


def _is_aligned(lines: list[str]) -> bool:
    filled = [line.strip() for line in lines[:200] if line.strip()]
    return sum("  " in line for line in filled) > 0.8 * len(filled)


def _separator(sample: str) -> str:
    """The most preferred one that splits about as many rows, and finds as many times, as any."""
    split, timed, usual = {}, {}, {}
    for separator in _SEPARATORS:
        reader = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
        records: list[list[str]] = []
        with suppress(csv.Error):
            records.extend(islice(filter(any, reader), 200))
        wide = [record[:50] for record in records if len(record) > 1]
        split[separator] = len(wide)
        usual[separator] = (Counter(map(len, wide)).most_common(1) or [(0, 0)])[0]
        timed[separator] = sum(any(looks_like_time(trimmed(f)) for f in row) for row in wide)
    marks: tuple[str, ...] = _SEPARATORS[:-1]
    if 2 * max(split[mark] for mark in marks) < split[" "] and timed[" "] > 2 * timed[","]:
        return " "

    def is_in_cells(mark: str) -> bool:  # another cuts more rows alike, and into more cells
        return any(all(map(gt, usual[other], usual[mark])) for other in _SEPARATORS[:-1])

    marks = tuple(mark for mark in marks if not is_in_cells(mark))
    most_timed = max(timed[mark] for mark in marks)
    marks = tuple(mark for mark in marks if timed[mark] >= 0.7 * most_timed)
    most_split = max(split[mark] for mark in marks)
    return next((mark for mark in marks if split[mark] >= max(1, 0.7 * most_split)), ",")


def _unguarded(text: str) -> str:
    """Without the marks that keep a spreadsheet from taking text for a formula or a number."""
    return forced[1] if (forced := _FORCED_TEXT.fullmatch(text)) else unguarded(text)
