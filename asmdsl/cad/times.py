"""Times for an assembly's parts, from a table by name."""

from __future__ import annotations

import re
from fractions import Fraction

from asmdsl.cad.drafting import Draft
from asmdsl.cad.naming import as_word
from asmdsl.cad.solids import Assembly
from asmdsl.diagnostics import Diagnostic
from asmdsl.formats.files import FilePath
from asmdsl.formats.findings import Findings, OnNote
from asmdsl.formats.loading import TableOptions, load
from asmdsl.language.messages import listed
from asmdsl.product import Product
from asmdsl.quantities import decimal_text


def read_times(path: FilePath, options: TableOptions | None, on_note: OnNote) -> Product:
    def tell(note: Diagnostic) -> None:
        if note.code not in ("no-precedence", "unused-column"):
            on_note(note)

    table = load(path, table=options, on_note=tell)
    if any(step.after for step in table.steps):
        message = "only the times are taken from this file, and not its predecessors"
        Findings(table.source, on_note).note("unused-column", message)
    return table


def times_for(
    draft: Draft, assembly: Assembly, table: Product, on_note: OnNote
) -> dict[str, Fraction]:
    """A row names a part as the spec does, or all its instances as the assembly does."""
    exact = {step.name: index for index, step in enumerate(table.steps)}
    loose = {_plain(step.label): index for index, step in enumerate(table.steps) if step.label}
    loose |= {_plain(name): index for name, index in exact.items()}
    loose.pop("", None)
    rows, parts = {}, draft.parts
    for name in draft.solids:
        solids = sorted(parts.get(name, ()), key=lambda solid: -assembly.bulk([solid]))
        known = [
            name,
            *(n for s in solids for n in (assembly.solids[s].name, assembly.solids[s].title)),
        ]
        known += [re.sub(r"_?\d+$", "", _plain(each)) for each in known]  # bolt_3, Bolt:3
        found = (row for each in known for row in (exact.get(each), loose.get(_plain(each))))
        if (row := next((row for row in found if row is not None), None)) is not None:
            rows[name] = row
    if idle := [table.steps[row] for row in sorted(set(exact.values()) - set(rows.values()))]:
        message = f"the assembly has no part {listed([step.name for step in idle])}"
        advice = f"its parts are {listed(list(draft.solids))}"
        advice += "; `--column id=B` takes the names from column B" * (not rows)
        Findings(table.source, on_note).warning("unused-time", message, idle[0].position, advice)
    return {name: Fraction(decimal_text(table.mean_times[row], 9)) for name, row in rows.items()}


def _plain(name: str) -> str:
    return as_word(name).casefold().replace("-", "_")
