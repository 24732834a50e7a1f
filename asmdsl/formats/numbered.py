"""What the benchmark formats share: numbered tasks, and arcs as pairs of numbers."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from asmdsl.diagnostics import Position
from asmdsl.formats.file_sizes import check_cell_count
from asmdsl.formats.findings import CellError, Findings, quoted
from asmdsl.formats.numerals import decimal_mark, number, plain
from asmdsl.formats.tables.options import DECIMAL_MARKS, TIME_UNITS, TableOptions
from asmdsl.product import After, Step

_PAIR = re.compile(r"(\d{1,9})(?:\s*[,;]\s*|\s+)(\d{1,9})")


class Span(NamedTuple):
    """A piece of a line, and where it stands."""

    text: str
    position: Position

    def group(self, match: re.Match[str], index: int) -> Span:
        line, column = self.position.line, self.position.column + match.start(index)
        return Span(match[index], Position(line, column, len(match[index])))


def lines_of(text: str, first_line: int = 1) -> Iterator[Span]:
    """The lines that hold something, without comments and outer spaces."""
    for index, line in enumerate(text.split("\n"), first_line):
        if line and (content := plain(line).partition("#")[0].strip(" \t\r\f\ufeff\x1a")):
            indent = len(line) - len(line.lstrip())
            yield Span(content, Position(index, indent + 1, len(content)))


def file_lines(findings: Findings) -> Iterator[Span]:
    """All of the file's lines, unless there are too many."""
    for count, line in enumerate(lines_of(findings.source.text)):
        check_cell_count(count, findings)
        yield line


def task_name(span: Span) -> str:
    return str(int(span.text))


def report_unknown_task(written: str, position: Position, findings: Findings) -> None:
    advice = "correct the number, or add the task"
    findings.error("unknown-name", f"there is no task {written}", position, advice)


def pair_in(line: Span) -> tuple[Span, Span] | None:
    match = _PAIR.fullmatch(line.text)
    return (line.group(match, 1), line.group(match, 2)) if match else None


def read_pairs(lines: Sequence[Span], findings: Findings) -> Iterator[tuple[Span, Span]]:
    for line in lines:
        if pair := pair_in(line):
            yield pair
        else:
            message = f"{quoted(line.text)} is not a pair of task numbers"
            findings.error("bad-line", message, line.position, "write one pair a line, as `3,7`")


def read_times(spans: Sequence[Span], options: TableOptions, findings: Findings) -> list[Fraction]:
    """Each span in seconds, or 0 with an error."""
    mark = DECIMAL_MARKS.get(options.decimal or "") or decimal_mark(span.text for span in spans)
    times = []
    for text, position in spans:
        value = None
        try:
            if (value := number(text, mark)) is None:
                findings.error("bad-time", f"{quoted(text)} is not a time", position)
        except CellError as error:
            findings.cell_error(error, quoted(text), position)
        times.append((value or 0) * TIME_UNITS[options.time_unit or "s"])
    return times


def numbered_steps(
    tasks: Sequence[tuple[Span, Span]],
    times: Sequence[Fraction],
    arcs: Sequence[Span],
    findings: Findings,
) -> list[Step]:
    """A task for each number and time. `arcs` are the lines with the pairs."""
    names = {task_name(name) for name, _ in tasks}
    rules: dict[str, dict[str, After]] = defaultdict(dict)
    for line in arcs:
        for earlier, later in read_pairs([line], findings):
            for end in (earlier, later):
                if task_name(end) not in names:
                    report_unknown_task(end.text, end.position, findings)
            rule = After(task_name(earlier), False, line.position, [earlier.position])
            rules[task_name(later)].setdefault(task_name(earlier), rule)
    return [
        Step(
            task_name(name),
            time,
            "task",
            after=rules[task_name(name)].values(),
            position=name.position,
            clauses={"time": written.position},
        )
        for (name, written), time in zip(tasks, times, strict=True)
    ]
