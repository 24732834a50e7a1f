"""The `.alb` format of the public line-balancing benchmarks."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator
from graphlib import TopologicalSorter
from itertools import combinations, pairwise
from typing import Literal, NamedTuple

from asmdsl.formats.alb_attributes import BOUNDS, COUNT, VALUES, attribute_sections, with_attributes
from asmdsl.formats.file_sizes import check_task_count
from asmdsl.formats.findings import Findings, quoted
from asmdsl.formats.numbered import (
    Span,
    file_lines,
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
}
_WITHOUT_EFFECT = re.compile(r"order strength|optimal .*|comments?|end")
_SIGNATURE = re.compile(r"^[^\S\n]*<\s*(number\s+of\s+tasks|task\s+times)\s*>", re.I | re.M)
_TAG = re.compile(r"<([^<>]*)>\s*(.*)")
_TASK = re.compile(r"(\d{1,9})(?:\s*[:;]\s*|,?\s+)(\S.*)")


class _Section(NamedTuple):
    tag: Span
    lines: list[Span]


def is_alb(text: str) -> bool:
    return _SIGNATURE.search(text, 0, 65536) is not None


def read_alb(options: TableOptions, limits: Container[str], findings: Findings) -> Product:
    sections = _sections(findings)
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
    values, bounds = (sections[n].lines if n in sections else [] for n in (VALUES, BOUNDS))
    return with_attributes(product, values, bounds, limits, findings)


def alb_text(product: Product) -> str:
    """The product's times, plain precedence, zones and limits, with its steps numbered from 1."""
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
    }
    blocks = [
        "\n".join([f"<{name}>", *lines])
        for name, lines in sections.items()
        if lines or name == "precedence relations"
    ]
    return "\n\n".join([*blocks, "<end>\n"])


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


def _sections(findings: Findings) -> dict[str, _Section]:
    sections: dict[str, _Section] = {}
    lines: list[Span] = []
    for line in file_lines(findings):
        if match := _TAG.fullmatch(line.text):
            name = " ".join(match[1].lower().split())
            if name in sections:
                advice = "keep one instance in a file, and each section once"
                raise findings.fatal("bad-line", f"<{name}> appears twice", line.position, advice)
            lines = [line.group(match, 2)] if match[2] else []
            sections[name] = _Section(line, lines)
        else:
            lines.append(line)
            if sections and name == "task times":
                check_task_count(len(lines), line.position, findings)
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
    always = ("number of tasks", "task times")
    return {name: found for name, found in sections.items() if found.lines or name in always}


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
