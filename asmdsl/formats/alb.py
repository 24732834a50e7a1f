"""The `.alb` format of the public line-balancing benchmarks."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import replace
from graphlib import TopologicalSorter
from itertools import combinations, pairwise
from typing import Literal, NamedTuple

from asmdsl.diagnostics import Position, SpecError
from asmdsl.formats.alb_attributes import BOUNDS, COUNT, VALUES, attribute_sections, with_attributes
from asmdsl.formats.alb_stations import (
    BACKWARD,
    DIRECTIONS,
    FORWARD,
    read_setups,
    station_sections,
    with_directions,
)
from asmdsl.formats.file_sizes import check_cell_count, check_task_count
from asmdsl.formats.findings import Findings, quoted
from asmdsl.formats.numbered import (
    Span,
    lines_of,
    numbered_steps,
    read_pairs,
    read_times,
    task_name,
)
from asmdsl.formats.numerals import exact_text
from asmdsl.formats.tables.options import TableOptions
from asmdsl.product import Product, Zone

_ZONES: dict[str, Literal["together", "apart"]] = {
    "linked tasks": "together",
    "incompatible tasks": "apart",
}
_MODELLED = {
    "number of tasks",
    "cycle time",
    "number of stations",
    "task times",
    "precedence relations",
    *_ZONES,
    COUNT,
    VALUES,
    BOUNDS,
    DIRECTIONS,
    FORWARD,
    BACKWARD,
}
_WITHOUT_EFFECT = re.compile(r"order strength|optimal .*|comments?|end")
_SIGNATURE = re.compile(r"^[^\S\n]*<\s*(number\s+of\s+tasks|task\s+times)\s*>", re.I | re.M)
_TAG = re.compile(r"<([^<>]*)>\s*(.*)")
_TASK = re.compile(r"(\d{1,9})(?:\s*[:;]\s*|,?\s+)(\S.*)")


class _Section(NamedTuple):
    tag: Span
    lines: list[Span]
    bulk: range = range(0)  # the numbers of its lines, if they are setups: those are too many


def is_alb(text: str) -> bool:
    return _SIGNATURE.search(text, 0, 65536) is not None


def read_alb(options: TableOptions, limits: Container[str], findings: Findings) -> Product:
    raw = findings.source.text.split("\n")
    sections = _sections(raw, findings)
    count = _whole_number(sections["number of tasks"], findings)
    task_lines = sections["task times"].lines
    if count != len(task_lines):
        findings.error(
            "count-mismatch",
            f"{count} tasks are declared, but {len(task_lines)} are given",
            sections["number of tasks"].lines[0].position,
            "correct the number, or the list under <task times>",
        )
    tasks = list(_tasks(task_lines, findings))
    cycle = [_value(sections["cycle time"], findings)] if "cycle time" in sections else []
    times = read_times([*(time for _, time in tasks), *cycle], options, findings)
    findings.raise_errors()
    arcs = sections["precedence relations"].lines if "precedence relations" in sections else []
    limit = sections.get("number of stations")
    statements = {"cycle": cycle[0].position} if cycle else {}
    product = Product(
        numbered_steps(tasks, times[: len(tasks)], arcs, findings),
        cycle=times[-1] if cycle else None,
        stations=_whole_number(limit, findings) if limit else None,
        zones=[
            Zone(kind, map(task_name, pair), pair[0].position, (end.position for end in pair))
            for name, kind in _ZONES.items()
            if name in sections
            for pair in read_pairs(sections[name].lines, findings)
        ],
        source=findings.source,
        statements=statements | ({"stations": limit.lines[0].position} if limit else {}),
    )
    values, bounds, directions = (
        sections[name].lines if name in sections else [] for name in (VALUES, BOUNDS, DIRECTIONS)
    )
    product = with_attributes(product, values, bounds, limits, findings)
    product = with_directions(product, directions, findings)
    setups = [_setup_lines(sections.get(name), raw) for name in (FORWARD, BACKWARD)]
    names, end = [step.name for step in product.steps], sections["end"].tag.position.line
    remarks = "\n".join(raw[end:]).strip("\n\x1a")
    return replace(product, setups=read_setups(names, setups, options, findings), remarks=remarks)


def _setup_lines(section: _Section | None, raw: list[str]) -> Iterator[tuple[int, str]]:
    if section:
        yield from ((line.position.line, line.text) for line in section.lines)
        yield from ((number, raw[number - 1]) for number in section.bulk)


def alb_text(product: Product) -> str:
    """The product's times, plain precedence, zones, limits, sides and setups. Steps get numbers."""
    names = [step.name for step in product.steps]
    keeps_names = is_numbered(product)
    number = {name: int(name) if keeps_names else index for index, name in enumerate(names, 1)}
    steps = sorted(product.steps, key=lambda step: number[step.name])
    times = dict(zip(names, product.mean_times, strict=True))

    def pairs(named: Iterable[tuple[str, str]]) -> list[str]:
        return [f"{a},{b}" for a, b in sorted({(number[a], number[b]) for a, b in named})]

    rules = ((rule, step) for step in steps for rule in step.after if not rule.any)
    arcs = [(name, step.name) for rule, step in rules for name in rule.names]
    together = [zone.names for zone in product.zones if zone.kind == "together"]
    apart = [zone.names for zone in product.zones if zone.kind == "apart"]
    sections = {
        "number of tasks": [str(len(steps))],
        "cycle time": [exact_text(product.cycle)] if product.cycle else [],
        "number of stations": [str(product.stations)] if product.stations else [],
        "order strength": [f"{_order_strength(names, arcs):.3f}"],
        "task times": [f"{number[step.name]} {exact_text(times[step.name])}" for step in steps],
        "precedence relations": pairs(arcs),
        "linked tasks": pairs(pair for group in together for pair in pairwise(group)),
        "incompatible tasks": pairs(pair for group in apart for pair in combinations(group, 2)),
        **attribute_sections(product, number),
        **station_sections(product, number),
    }
    blocks = [
        "\n".join([f"<{name}>", *lines])
        for name, lines in sections.items()
        if lines or name == "precedence relations"
    ]
    return "\n\n".join([*blocks, "<end>", *filter(None, [product.remarks])]) + "\n"


def is_numbered(product: Product) -> bool:
    """Whether the steps are named 1 to n, in any order."""
    numbers = {str(index + 1) for index in range(len(product.steps))}
    return {step.name for step in product.steps} == numbers


def _order_strength(names: list[str], arcs: list[tuple[str, str]]) -> float:
    """The share of all pairs of tasks whose order is fixed. Other programs expect the section."""

    before: dict[str, list[str]] = {name: [] for name in names}
    for earlier, later in arcs:
        before[later].append(earlier)
    up_to: dict[str, int] = {}  # a task and all before it, as bits
    for index, name in enumerate(TopologicalSorter(before).static_order()):
        up_to[name] = 1 << index
        for earlier in before[name]:
            up_to[name] |= up_to[earlier]
    ordered = sum(bits.bit_count() - 1 for bits in up_to.values())
    return ordered / max(1, len(names) * (len(names) - 1) // 2)


def _sections(raw: list[str], findings: Findings) -> dict[str, _Section]:
    sections: dict[str, _Section] = {}
    name, line = "", Span("", Position(1))
    spans = _spans(raw, lambda: name in (FORWARD, BACKWARD), findings)
    for line in spans:
        if not (match := _TAG.fullmatch(line.text)):
            if sections and name not in (FORWARD, BACKWARD):
                sections[name].lines.append(line)
            if name == "task times":
                check_task_count(len(sections[name].lines), line.position, findings)
            continue
        if name in (FORWARD, BACKWARD):
            bulk = range(sections[name].tag.position.line + 1, line.position.line)
            sections[name] = sections[name]._replace(bulk=bulk)
        if (name := _name_in(match)) in sections:
            raise _repeated(name, line, findings)
        sections[name] = _Section(line, [line.group(match, 2)] if match[2] else [])
        if name == "end":
            _check_remarks(spans, findings)
    for name, section in sections.items():
        if section.lines and name not in _MODELLED and not _WITHOUT_EFFECT.fullmatch(name):
            findings.error(
                "unsupported-section",
                f"the section <{name}> would change the answer, and asmdsl does not model it",
                section.tag.position,
                "delete the section to solve the problem without it",
            )
    for name in ("number of tasks", "task times", "end"):
        if name not in sections:
            advice = f"the file may be cut short; if it is whole, add <{name}>"
            findings.error("missing-section", f"the file has no <{name}>", line.position, advice)
    findings.raise_errors()
    always = ("number of tasks", "task times", FORWARD, BACKWARD, "end")
    return {name: found for name, found in sections.items() if found.lines or name in always}


def _spans(raw: list[str], is_bulk: Callable[[], bool], findings: Findings) -> Iterator[Span]:
    """The lines that hold something; while `is_bulk`, only those that may open a section."""
    count = 0
    for number, text in enumerate(raw, 1):
        if text and ("<" in text or not is_bulk()):
            for span in lines_of(text, number):
                check_cell_count(count := count + 1, findings)
                yield span


def _name_in(tag: re.Match[str]) -> str:
    return " ".join(tag[1].lower().split())


def _repeated(name: str, line: Span, findings: Findings) -> SpecError:
    advice = "keep one instance in a file, and each section once"
    return findings.fatal("bad-line", f"<{name}> appears twice", line.position, advice)


def _check_remarks(lines: Iterable[Span], findings: Findings) -> None:
    for line in lines:
        name = _name_in(tag) if (tag := _TAG.fullmatch(line.text)) else ""
        if name == "number of tasks":
            raise _repeated(name, line, findings)
        if name in _MODELLED:
            message = f"<{name}> stands after <end>, so it is a remark"
            findings.warning("no-effect", message, line.position, "move it up, if it is to count")


def _value(section: _Section, findings: Findings) -> Span:
    if len(section.lines) != 1:
        message = f"{section.tag.text} takes one value, not {len(section.lines)}"
        raise findings.fatal("bad-line", message, section.tag.position)
    return section.lines[0]


def _whole_number(section: _Section, findings: Findings) -> int:
    text, position = _value(section, findings)
    if not re.fullmatch(r"\d{1,9}", text):
        raise findings.fatal("bad-line", f"{quoted(text)} is not a whole number", position)
    return int(text)


def _tasks(lines: list[Span], findings: Findings) -> Iterator[tuple[Span, Span]]:
    for line in lines:
        if match := _TASK.fullmatch(line.text):
            yield line.group(match, 1), line.group(match, 2)
        else:
            message = f"{quoted(line.text)} is not a task's number and its time"
            findings.error("bad-line", message, line.position, "write one task a line, as `3 18`")
