"""A product as the bytes of another format, and what that format cannot hold."""

from __future__ import annotations

import shlex
import textwrap
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.directions import DIRECTIONS
from asmdsl.formats.alb import alb_text, is_numbered
from asmdsl.formats.alb_attributes import are_numbered
from asmdsl.formats.alb_stations import SIDES, has_two_sides
from asmdsl.formats.findings import quoted
from asmdsl.formats.loading import TableOptions, load_bytes
from asmdsl.formats.numerals import exact_text
from asmdsl.formats.tables import line_facts
from asmdsl.formats.tables.references import list_text
from asmdsl.formats.tables.writing import table_bytes
from asmdsl.language.literals import write_name
from asmdsl.language.writer import to_text
from asmdsl.product import After, Product, Step, Weights

SUFFIXES = (".asm", ".csv", ".tsv", ".xlsx", ".alb")


def exported(product: Product, suffix: str) -> tuple[bytes, list[str]]:
    """The file's content, and a phrase for each kind of thing that it leaves out."""
    if suffix == ".asm":
        rounded = [step.name for step in product.steps if step.sd**2 != step.variance]
        return _spec_text(product).encode(), list(_some("the last decimals of the `sd`", rounded))
    losses = list(_beyond_a_task_list(product))
    if product.demand:
        product = replace(product, cycle=product.demand.cycle, demand=None)
    if suffix == ".alb":
        return alb_text(product).encode(), [*losses, *_beyond_alb(product)]
    content = table_bytes(*_task_table(product), suffix, "Tasks")
    if options := _options(product):
        said = " ".join(
            f"--{name.replace('limits', 'limit')} {shlex.quote(text)}"
            for name, text in options.items()
        )
        losses.append(f"the statements that these options give again: {said}")
    if product.setups:
        losses.append(f"{len(product.setups):,} setup{'s' * (len(product.setups) > 1)}")
    return content, [*losses, *_changed_by_reading(product, content, suffix)]


def predecessors(step: Step) -> list[str]:
    return list(dict.fromkeys(name for rule in step.after if not rule.any for name in rule.names))


def _spec_text(product: Product) -> str:
    """One `after` clause a step. The language has no current line, so that becomes a comment."""
    steps = []
    for step in product.steps:
        rules = [After(names)] if (names := predecessors(step)) else []
        rules += [rule for rule in step.after if rule.any]
        steps.append(replace(step, after=tuple(rules), variance=step.sd**2))
    by_station = defaultdict(list)
    for name, station in product.current_stations:
        by_station[station].append(write_name(name))
    comments = [
        f"#   {line}\n"
        for station, names in sorted(by_station.items())
        for line in textwrap.wrap(f"station {station}: {', '.join(names)}", 90)
    ]
    heading = "\n# The line as it is built today:\n" if comments else ""
    remarks = "".join(f"# {line}\n" for line in product.remarks.split("\n") if line.strip())
    text = to_text(replace(product, steps=tuple(steps))) + heading + "".join(comments)
    return f"{text}\n{remarks}" if remarks else text


def _task_table(product: Product) -> tuple[list[str], list[tuple[object, ...]]]:
    steps = product.steps
    names = {step.name for step in steps}
    current = dict(product.current_stations)
    groups: dict[tuple[str, str], list[str]] = defaultdict(list)
    for number, zone in enumerate(product.zones, 1):
        for name in zone.names:
            groups[zone.kind, name].append(f"G{number}")
    # A row with nothing but an id and 0 would be taken for a spare one.
    has_kinds = any(
        step.kind == "part" or not (step.time or step.times or step.label) for step in steps
    )
    below_first: list[object] = [None] * (len(steps) - 1)
    times: dict[str, list[object]] = {
        f"time {model.name} (s)": [step.time_in(model.name) for step in steps]
        for model in product.models
    } or {"time (s)": [step.time for step in steps]}
    uses: dict[str, list[object]] = {
        f"uses {limit.name}": [dict(step.uses).get(limit.name) for step in steps]
        for limit in product.limits
    }
    columns: dict[str, list[object]] = {
        "task": [step.name for step in steps],
        "description": [step.label for step in steps],
        **times,
        "sd (s)": [step.sd for step in steps],
        **uses,
        "tool": [step.tool for step in steps],
        "side": [";".join(step.sides) for step in steps],
        "predecessors": [list_text(predecessors(step), names) for step in steps],
        "fixed station": ["..".join(map(str, dict.fromkeys(s.station or ()))) for s in steps],
        "together group": [";".join(groups["together", step.name]) for step in steps],
        "apart group": [";".join(groups["apart", step.name]) for step in steps],
        "current station": [current.get(step.name) for step in steps],
        line_facts.KIND: [step.kind for step in steps if has_kinds],
        line_facts.PRODUCT: [product.name, *below_first],
        line_facts.CYCLE: [product.cycle, *below_first],
        line_facts.STATIONS: [product.stations, *below_first],
    }
    always = (*times, *uses, "predecessors", *["sd (s)"] * bool(product.confidence))
    always += ("tool",) * bool(product.tools or product.toolchange)
    kept = {title: cells for title, cells in columns.items() if any(cells) or title in always}
    return list(kept), list(zip(*kept.values(), strict=True))


def _options(product: Product) -> dict[str, str]:
    """The statements of a real line as `load` takes them. A table has no place for them."""
    options = {
        "mix": ",".join(f"{m.name}={exact_text(m.share)}" for m in product.models),
        "peak": "none" if product.peak is None else exact_text(100 * product.peak),
        "limits": ",".join(f"{each.name}={exact_text(each.most)}" for each in product.limits),
        "confidence": exact_text(100 * product.confidence) if product.confidence else "",
        "parallel": str(product.parallel),
        "sides": ",".join(product.sides),
        "tools": str(product.tools or ""),
        "toolchange": exact_text(product.toolchange) if product.toolchange else "",
    }
    defaults = {"peak": "100", "parallel": "1"}
    return {name: text for name, text in options.items() if text != defaults.get(name, "")}


def _some(what: str, names: list[str]) -> Iterator[str]:
    if names:
        more = f" and {len(names) - 3} more" if len(names) > 3 else ""
        yield f"{what} of {', '.join(map(quoted, names[:3]))}{more}"


def _beyond_a_task_list(product: Product) -> Iterator[str]:
    steps = product.steps
    if count := len(product.liaisons):
        yield f"{count} liaison{'s' * (count > 1)}"
    yield from _some(
        "the `after any` rules", [s.name for s in steps if any(r.any for r in s.after)]
    )
    directed = [step.name for step in steps if len(step.insert) < len(product.compass.names)]
    yield from _some("the `insert` directions", directed)
    yield from _some("the `in` clauses", [s.name for s in steps if s.within is not None])
    yield from _some("the `fixture` clauses", [step.name for step in steps if step.fixture])
    lines = {"base": product.bases, "direction": product.directions, "feeder": product.feeders}
    yield from (f"the `{keyword}` lines" for keyword, stated in lines.items() if stated)
    if len(product.robot) < len(DIRECTIONS):
        yield "the `robot` directions"
    if product.weights != Weights():
        yield "the `weights`"
    if product.demand:
        yield "the `demand` (its cycle time is kept)"
    if product.operators:
        yield "the `operators`"
    if product.expectations:
        yield "the `expect` lines"


def _beyond_alb(product: Product) -> Iterator[str]:
    if product.name:
        yield "the product's name"
    if not is_numbered(product):
        yield "the names of the steps (they are numbered in order)"
    yield from _some("the descriptions", [step.name for step in product.steps if step.label])
    yield from _some("the `station` clauses", [s.name for s in product.steps if s.station])
    timed = zip(product.steps, product.mean_times, strict=True)
    inexact = [step.name for step, time in timed if Fraction(exact_text(time)) != time]
    yield from _some("the last decimals of the times", inexact)
    if product.models:
        yield "the models (each step gets its mean time)"
    yield from _some("the `sd`", [step.name for step in product.steps if step.variance])
    kept = ("mix", "limits", *["sides"] * has_two_sides(product))
    yield from (f"the `{name}`" for name in _options(product) if name not in kept)
    if has_two_sides(product) and set(product.sides) != set(SIDES):
        yield "the names of the sides (they become left and right)"
    yield from _some("the `tool`", [step.name for step in product.steps if step.tool])
    if not are_numbered(product):
        yield "the names of the limits (they are numbered in order)"
    if product.current_stations:
        yield "the current stations"


def _changed_by_reading(product: Product, content: bytes, suffix: str) -> Iterator[str]:
    """A step named `Total`, or a name that ends in a space, does not survive a table."""
    try:
        mix = {model.name: model.share for model in product.models}
        limits = {limit.name: limit.most for limit in product.limits}
        columns = {"sd": "sd (s)"} if any(step.sd for step in product.steps) else {}
        columns |= {"tool": "tool"} if any(step.tool for step in product.steps) else {}
        table, sides = TableOptions(columns=columns), product.sides or None
        read = load_bytes(
            content, f"table{suffix}", table=table, mix=mix, limits=limits, sides=sides
        )
    except UsageError as error:
        yield f"what a table cannot hold ({error})"
        return
    except SpecError as error:
        yield f"what a table cannot hold ({error.diagnostics[0].message})"
        return

    def meaning(step: Step) -> object:
        times = [step.time_in(name) for name in mix] or step.time
        amounts = (
            times,
            step.variance,
            {pair for pair in step.uses if pair[1]},
            step.tool,
            step.sides,
        )
        return amounts, (step.label or "").split(), set(predecessors(step)), step.station

    found = {step.name: meaning(step) for step in read.steps}
    changed = [step.name for step in product.steps if found.get(step.name) != meaning(step)]
    yield from _some("the exact name, description or time", changed)
    if dict(read.current_stations) != dict(product.current_stations):
        yield "the numbers of the current stations"
