"""A draft as the lines of a spec."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from asmdsl.cad import marks
from asmdsl.cad.drafting import Draft
from asmdsl.cad.fingerprints import Key, key_of
from asmdsl.cad.solids import Assembly
from asmdsl.language import placeholders
from asmdsl.language.columns import Row, lay_out, plain_row
from asmdsl.language.literals import write_name, write_number, write_text
from asmdsl.language.writer import direction_line, liaison_line, step_line

_TIME, _CYCLE = Fraction(5), Fraction(60)
_INTRODUCTION = (
    "# Written by `asmdsl convert`. Edit it freely: `convert --update` keeps your edits.",
    "# CAD does not say what is glued or screwed: remove `free` where parts are fastened.",
    "# allow-file: loose-part",
)
_ON_VIRTUAL = "# These do not touch, but are in each other's way."


class Line(NamedTuple):
    """Lines of one `group` stand together."""

    key: Key
    group: Key
    row: Row


class SpecLines:
    def __init__(
        self,
        draft: Draft,
        assembly: Assembly,
        times: Mapping[str, Fraction],
        cycle: Fraction | None,
    ) -> None:
        self.draft, self.times, self._assembly = draft, times, assembly
        longest = Fraction(math.ceil(max(times.values(), default=0)))
        self._cycle, self._is_cycle_given = cycle or max(_CYCLE, longest), cycle is not None

    @property
    def cycle(self) -> Row:
        comment = "" if self._is_cycle_given else placeholders.mark(self._cycle)
        return plain_row(f"cycle {write_number(self._cycle)} s", comment)

    def text(self, header: list[str]) -> str:
        rows = [Row(comment=line) for line in (*_INTRODUCTION, *header)]
        rows += Row(), plain_row(f"product {write_text(self._assembly.name)}"), self.cycle
        group: Key = ()
        for line in self.lines():
            if line.group != group:
                rows += [Row(), Row(comment=_ON_VIRTUAL)] if line.group[0] == "virtual" else [Row()]
            rows.append(line.row)
            group = line.group
        return lay_out(rows)

    def lines(self) -> Iterator[Line]:
        """Level by level."""
        product, feeders = self.draft.product, self._feeders()
        within, every_way = {s.name: s.within for s in product.steps}, len(product.compass.names)
        for direction in product.directions:
            yield Line(
                ("direction", direction.name), ("direction",), plain_row(direction_line(direction))
            )
        parts = self.draft.parts
        for level in (None, *self.draft.subassemblies):
            group = ("part", level)
            if level in feeders:
                yield Line(("feeder", level), group, plain_row(f"feeder {write_name(str(level))}"))
            for base in (base for base in product.bases if within[base.names[0]] == level):
                yield Line(("base", level), group, plain_row(f"base {write_name(base.names[0])}"))
            for step in (step for step in product.steps if step.within == level):
                row = step_line(replace(step, time=self.times.get(step.name, _TIME)), every_way)
                own = (self._assembly.solids[solid] for solid in parts.get(step.name, ()))
                solids = [solid.listed_as or solid.name for solid in own]
                comments = [placeholders.mark(_TIME)] * (step.name not in self.times)
                comments += [marks.solids_mark(solids)] * (solids not in ([], [step.name]))
                yield Line(("part", step.name), group, replace(row, comment="  ".join(comments)))
            for each in (each for each in product.liaisons if within[each.a] == level):
                kind = "virtual" if each.virtual else "liaison"
                yield Line(key_of(each), (kind, level), liaison_line(each, every_way))

    def _feeders(self) -> set[str]:
        """The subassemblies that are too much work to build in place."""
        steps, feeders = self.draft.product.steps, set[str]()
        work = {step.name: self.times.get(step.name, _TIME) for step in steps}
        for name in reversed(self.draft.subassemblies):
            inner = sum(work[step.name] for step in steps if step.within == name)
            if work[name] + inner > self._cycle:
                feeders.add(name)
            else:
                work[name] += inner
        return feeders


def assumption_lines(messages: list[str]) -> list[str]:
    return [
        marks.mark(marks.ASSUMED, line) for text in messages for line in textwrap.wrap(text, 88)
    ]
