"""The setup times and task directions of an `.alb` file."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from asmdsl.diagnostics import Position
from asmdsl.formats.file_sizes import check_setup_count
from asmdsl.formats.findings import Findings, quoted
from asmdsl.formats.numbered import Span, lines_of, read_times, report_unknown_task, task_name
from asmdsl.formats.numerals import exact_text
from asmdsl.formats.tables.options import TableOptions
from asmdsl.model.arrays import Ints
from asmdsl.product import Product
from asmdsl.setups import Setups

FORWARD, BACKWARD, DIRECTIONS = "setup times forward", "setup times backward", "task directions"
SIDES = ("left", "right")

_LETTERS = {"l": SIDES[:1], "r": SIDES[1:], "e": ()}
_DIRECTION = re.compile(r"(\d{1,9})(?:\s*[:;,]\s*|\s+)(l|r|e|left|right|either)", re.IGNORECASE)
_SETUP = re.compile(r"(\d{1,9})(?:\s*[,;]\s*|\s+)(\d{1,9})(?:\s*:\s*|\s+)(\S{1,60})")


def with_directions(product: Product, lines: Sequence[Span], findings: Findings) -> Product:
    steps = {step.name: step for step in product.steps}
    for line in lines:
        if not (match := _DIRECTION.fullmatch(line.text)):
            message = f"{quoted(line.text)} is not a task's number and its side"
            findings.error("bad-line", message, line.position, "write `3 L`, `3 R` or `3 E`")
        elif not (step := steps.get(task_name(line.group(match, 1)))):
            report_unknown_task(match[1], line.position, findings)
        elif "side" in step.clauses:
            findings.error(
                "given-twice", f"task {match[1]} has two sides", line.position, "keep one"
            )
        else:
            clauses = {**step.clauses, "side": line.position}
            steps[step.name] = replace(step, sides=_LETTERS[match[2][0].lower()], clauses=clauses)
    if not lines or len(steps) < len(product.steps):
        return replace(product, sides=SIDES * bool(lines))
    statements = {**product.statements, "sides": lines[0].position}
    return replace(product, steps=tuple(steps.values()), sides=SIDES, statements=statements)


def read_setups(
    names: Sequence[str],
    sections: Sequence[Iterable[tuple[int, str]]],
    options: TableOptions,
    findings: Findings,
) -> Setups:
    """`sections` has the numbered lines forward and backward. A pair that one lacks has 0 there."""
    number, size = {name: index for index, name in enumerate(names)}, len(names)
    spellings: dict[str, int] = {}
    spans = [Span("0", Position(1))]
    found = []
    for lines in sections:
        rows = array("q")
        for at, line in lines:
            head, _, time = line.partition(":")
            a, _, b = head.partition(",")
            if a in number and b in number and time in spellings:
                rows.extend((number[a] * size + number[b], spellings[time], at))
            elif read := _slowly(line, at, number, findings):
                (a, b), written = read
                if written.text not in spellings:
                    spellings[written.text] = len(spans)
                    spans.append(written)
                rows.extend((number[a] * size + number[b], spellings[written.text], at))
        found.append(_once_each(np.frombuffer(rows, dtype=np.int64).reshape(-1, 3), findings))
    times = [Fraction(0), *read_times(spans[1:], options, findings)]
    pairs = np.sort(np.concatenate([rows[:, 0] for rows in found]), kind="stable")
    pairs = pairs[np.diff(pairs, prepend=-1) > 0]
    check_setup_count(len(pairs), findings)
    codes = np.zeros((len(pairs), 4), dtype=np.int32)
    codes[:, 0], codes[:, 1] = np.divmod(pairs, size)
    for column, section in enumerate(found, 2):
        codes[pairs.searchsorted(section[:, 0]), column] = section[:, 1]
    places = {time: span.position for time, span in zip(times, spans, strict=True)}
    return Setups(names, times, codes, places)  # type: ignore[arg-type]


def station_sections(product: Product, number: Mapping[str, int]) -> dict[str, list[str]]:
    setups, forward, backward = product.setups, [], []
    times = list(map(exact_text, setups.times))
    tasks = np.array([number[name] for name in setups.names], dtype=np.int32)
    rows = np.column_stack([tasks[setups.codes[:, :2]], setups.codes[:, 2:]])
    for block in np.array_split(rows[np.lexsort(rows[:, 1::-1].T)], len(rows) // 4096 + 1):
        for a, b, time, back in block.tolist():
            forward += [f"{a},{b}:{times[time]}"] if times[time] != "0" or back == time else []
            backward += [f"{a},{b}:{times[back]}"] if times[back] != "0" else []
    letters = dict(zip(product.sides, "LR", strict=False)) if has_two_sides(product) else {}
    if set(letters) == set(SIDES):
        letters = {side: side[0].upper() for side in SIDES}
    directions = [
        f"{number[step.name]} {letters[step.sides[0]] if len(step.sides) == 1 else 'E'}"
        for step in sorted(product.steps if letters else (), key=lambda step: number[step.name])
    ]
    return {DIRECTIONS: directions, FORWARD: forward, BACKWARD: backward}


def has_two_sides(product: Product) -> bool:
    return len(product.sides) == 2


def _slowly(
    line: str, at: int, number: Mapping[str, int], findings: Findings
) -> tuple[tuple[str, str], Span] | None:
    """The two tasks and the time of a line that is not quite like one before it."""
    for span in lines_of(line, at):
        if not (match := _SETUP.fullmatch(span.text)):
            message = f"{quoted(span.text)} is not two tasks and the time between them"
            findings.error("bad-line", message, span.position, "write one a line, as `3,7:12`")
            return None
        a, b = (task_name(span.group(match, end)) for end in (1, 2))
        if a in number and b in number:
            return (a, b), span.group(match, 3)
        report_unknown_task(b if a in number else a, span.position, findings)
    return None


def _once_each(rows: Ints, findings: Findings) -> Ints:
    rows = rows[rows[:, 0].argsort(kind="stable")]
    is_other = (np.diff(rows[:, 0]) == 0) & (np.diff(rows[:, 1]) != 0)
    for index in np.flatnonzero(is_other):
        message = f"this pair has another time on line {rows[index, 2]}"
        findings.error("given-twice", message, Position(int(rows[index + 1, 2])), "keep one")
    return rows
