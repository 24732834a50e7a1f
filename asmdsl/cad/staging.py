"""A plan's steps, matched to the solids that they move."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from asmdsl.cad.marks import solids_of
from asmdsl.cad.reading import read_assembly
from asmdsl.cad.solids import Assembly
from asmdsl.diagnostics import Source
from asmdsl.directions import Vector
from asmdsl.formats.findings import Findings
from asmdsl.language.messages import listed
from asmdsl.model.plan import Plan


class Motion(NamedTuple):
    """`solids` go in along `vector`. A subassembly is first built by its `inner` motions."""

    name: str
    solids: list[int]
    vector: Vector | None
    inner: list[Motion]


class Stage(NamedTuple):
    assembly: Assembly
    motions: list[Motion]


def stage_of(plan: Plan, path: str, findings: Findings) -> Stage:
    assembly = read_assembly(Findings(Source(path)))
    number = {solid.name: index for index, solid in enumerate(assembly.solids)}
    units, unknown, shown = solids_of(plan.product), list[str](), set[str]()

    def motions(level: Plan) -> Iterator[Motion]:
        below = {each.name: each.plan for each in level.subassemblies}
        for key, step in zip(level.order, level.steps, strict=True):
            inner = list(motions(below[step.name])) if step.name in below else []
            names = [n for n in units.get(step.name, [step.name]) if n in number and not inner]
            shown.update(names)
            solids = [*map(number.__getitem__, names), *(s for m in inner for s in m.solids)]
            if level.model.is_part[key] and solids:
                yield Motion(step.name, solids, step.vector, inner)
            elif level.model.is_part[key]:
                unknown.append(step.name)

    if not (found := list(motions(plan))):
        advice = f"the assembly's parts are {listed(list(number))}"
        raise findings.fatal("not-in-assembly", f"no part of the spec is in {path}", None, advice)
    advice = (
        "if the assembly has changed, run `convert --update`; `# solids: NAME` links a renamed part"
    )
    if unknown:
        findings.note(
            "not-in-assembly",
            f"not shown, as the assembly lacks them: {listed(unknown)}",
            None,
            advice,
        )
    if unplanned := [name for name in number if name not in shown]:
        findings.note(
            "not-in-assembly",
            f"not shown, as the spec lacks them: {listed(unplanned)}",
            None,
            advice,
        )
    return Stage(assembly, found)
