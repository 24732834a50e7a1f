"""The steps that a given line names, in the product's own spelling."""

from __future__ import annotations

import os
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction

from asmdsl.diagnostics import Diagnostic, Position, Source, SpecError, UsageError
from asmdsl.formats.findings import OnNote
from asmdsl.formats.numerals import readings
from asmdsl.formats.plans import SavedPlan, read_plan
from asmdsl.language.spec_sizes import MAX_STATIONS
from asmdsl.model.plan import Plan
from asmdsl.model.violations import quoted
from asmdsl.product import Product

Line = Plan | SavedPlan | Mapping[str, int] | str | os.PathLike[str]
"""A line as it is built: a plan, the stations by step name, or a saved plan or its path."""


def opened(line: Line, on_note: OnNote | None = None) -> Line:
    """No longer a path, so that a file is read once."""
    return read_plan(line, on_note=on_note) if isinstance(line, str | os.PathLike) else line


def lines_below(line: Line | None) -> Mapping[str, Line]:
    """Of an opened line: that of each subassembly, of any depth, by its name."""
    if isinstance(line, Plan):
        return {each.name: each.plan for each in line.all_subassemblies()}
    return line.subassemblies if isinstance(line, SavedPlan) else {}


def stations_of(line: Line, product: Product) -> dict[str, int]:
    """Each step's station on a line, counted from 1, under the product's spelling of its name."""
    placed: list[tuple[str, int]]
    if isinstance(line, Plan):
        placed = [(step.name, step.station) for step in line.steps]
    elif isinstance(line, Mapping):
        if any(not isinstance(number, int) or number < 1 for number in line.values()):
            raise UsageError("stations are whole numbers, counted from 1")
        if max(line.values(), default=0) > MAX_STATIONS:
            raise UsageError(f"a line has at most {MAX_STATIONS:,} stations")
        placed = [(str(name), number) for name, number in line.items()]
    else:
        saved = line if isinstance(line, SavedPlan) else read_plan(line)
        if repeated := [name for name, times in Counter(saved.sequence).items() if times > 1]:
            raise SpecError([repeated_steps(repeated, saved.source, saved.positions)])
        numbers = [at for at, names in enumerate(saved.stations, 1) for _ in names]
        placed = list(zip(names_in(saved, product), numbers, strict=True))
    names = respelled((name for name, _ in placed), product)
    return {name: at for name, (_, at) in zip(names, placed, strict=True)}


def names_in(saved: SavedPlan, product: Product) -> list[str]:
    """A spreadsheet that opens a CSV plan makes 7 of `007`. Where one step fits, that is undone."""
    if saved.origin != "plan table":
        return list(saved.sequence)
    own, listed = {step.name for step in product.steps}, set(saved.sequence)
    missing: dict[Fraction, list[str]] = defaultdict(list)
    for name in own - listed:
        if (value := readings(name).get(".")) is not None:
            missing[value].append(name)

    def restored(name: str) -> str:
        value = None if name in own else readings(name).get(".")
        return missing[value].pop() if value is not None and len(missing[value]) == 1 else name

    return list(map(restored, saved.sequence))


def respelled(names: Iterable[str], product: Product) -> list[str]:
    """A shell or a spreadsheet may spell an accent as two characters where the spec has one."""
    own = {unicodedata.normalize("NFC", step.name): step.name for step in product.steps}
    own |= {step.name: step.name for step in product.steps}
    return [own.get(name) or own.get(unicodedata.normalize("NFC", name), name) for name in names]


def repeated_steps(names: list[str], source: Source, places: Mapping[str, Position]) -> Diagnostic:
    message = f"the plan lists {quoted(names)} more than once"
    return Diagnostic("repeated-step", message, places.get(names[0]), source, "list each step once")
