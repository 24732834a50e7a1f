"""Scholl's `.IN2` format: the number of tasks, a time a line, an arc a line, and `-1,-1`."""

from __future__ import annotations

import re
from itertools import islice, takewhile

from asmdsl.formats.file_sizes import check_task_count
from asmdsl.formats.findings import Findings
from asmdsl.formats.foreign import check_not_stacked
from asmdsl.formats.numbered import Span, file_lines, lines_of, numbered_steps, pair_in, read_times
from asmdsl.formats.tables.options import TableOptions
from asmdsl.product import Product

_END_MARK = re.compile(r"-1\s*[,; \t]\s*-1")
_COUNT = re.compile(r"\d{1,9}")
_TIME = re.compile(r"-?\d+(\.\d+)?")


def up_to_end_mark(data: bytes) -> bytes:
    """Cut off what follows the end mark of an .IN2 file, which need not even be text."""
    is_in2_file = is_in2(data[:4096].decode("latin-1"))
    mark = re.search(rb"\n[ \t]*" + _END_MARK.pattern.encode(), data) if is_in2_file else None
    return data[: mark.end()] if mark else data


def is_in2(text: str) -> bool:
    start = [line.text for line in islice(lines_of(text[:4096]), 2)]
    return len(start) == 2 and bool(_COUNT.fullmatch(start[0]) and _TIME.fullmatch(start[1]))


def is_list_of_times(options: TableOptions, findings: Findings) -> bool:
    """Whether what starts like an .IN2 file is a bare column of times, as the options suggest."""
    is_meant = options.edges or options.in_order or options.header_row is not None
    return bool(is_meant) and not any(pair_in(line) for line in file_lines(findings))


def read_in2(options: TableOptions, findings: Findings) -> Product:
    lines = file_lines(findings)
    first = next(lines, None)
    if first is None or not _COUNT.fullmatch(first.text):
        message = "an .IN2 file starts with the number of tasks"
        raise findings.fatal("bad-line", message, first.position if first else None)
    count = int(first.text)
    check_task_count(count, first.position, findings)
    rest = list(lines)
    body = list(takewhile(lambda line: not _END_MARK.match(line.text), rest))
    # `1,2` is an arc here, never a time with a decimal comma: that is how a short list shows.
    written = list(takewhile(lambda line: not pair_in(line), body))
    given = len(written[:count]) + sum(bool(_TIME.fullmatch(w.text)) for w in written[count:])
    if given != count or not all(_TIME.match(time.text) for time in written):
        text = findings.source.text.split("\n")
        check_not_stacked(
            ["" if pair_in(Span(line.strip(), first.position)) else line for line in text], findings
        )
    if given != count:
        message = f"{count} tasks are declared, but {given} are given"
        advice = "correct the number, or the list of times; decimals take a point here"
        if written == rest:
            advice = f"if this line is a time too, pass --edges FILE or --edges none; else {advice}"
        raise findings.fatal("count-mismatch", message, first.position, advice)
    arcs = body[count:]
    if len(body) == len(rest):
        arcs = _without_trailer(arcs, findings)
    tasks = [(Span(str(n), time.position), time) for n, time in enumerate(body[:count], 1)]
    times = read_times(body[:count], options, findings)
    return Product(numbered_steps(tasks, times, arcs, findings), source=findings.source)


def _without_trailer(lines: list[Span], findings: Findings) -> list[Span]:
    """Without an end mark, the arcs end at the first line that starts with no digit."""
    arcs = list(takewhile(lambda line: line.text[0].isdigit(), lines))
    if trailer := lines[len(arcs) :]:
        if any(map(pair_in, trailer)):
            raise findings.fatal(
                "bad-line",
                "pairs follow this text, and no end mark says whether they are arcs",
                trailer[0].position,
                "put `-1,-1` after the last arc, or delete the text",
            )
        findings.note("skipped-rows", "the text from here on is not read", trailer[0].position)
    return arcs
