"""What reading an assembly took for granted."""

from __future__ import annotations

from collections.abc import Iterator

from asmdsl.cad.drafting import Draft
from asmdsl.cad.scanning import MOST_LINES
from asmdsl.cad.solids import Assembly, Solid
from asmdsl.diagnostics import Diagnostic, Severity, Source
from asmdsl.directions import MAX_OBLIQUES
from asmdsl.language.messages import listed

_MOST_PAIRS = 8
_LINES_TO_SEE = 1.5


def assumptions_of(draft: Draft, assembly: Assembly, source: Source) -> Iterator[Diagnostic]:
    def note(code: str, message: str, advice: str = "", is_grave: bool = False) -> Diagnostic:
        severity = Severity.WARNING if is_grave else Severity.NOTE
        return Diagnostic(code, message, None, source, advice, (), severity)

    yield note("tolerance", _tolerance(draft, assembly), "--tolerance sets it")
    if len(assembly.solids) == 1:
        advice = "export the assembly with its structure, or each part as a mesh in one folder"
        yield note("single-part", "there is only one part", advice, is_grave=True)
    if unsealed := [solid.name for solid in assembly.solids if not solid.is_closed]:
        message = f"the surface of {listed(unsealed)} has holes, where no overlap is forgiven"
        yield note("open-mesh", message)
    if thin := [
        s.name
        for s, own in zip(assembly.solids, draft.tolerances, strict=True)
        if _is_missed(s, own)
    ]:
        message = f"seen from the edge, {listed(thin)} can slip between the test's lines"
        advice = (
            "it is too thin for its size or for the tolerance; give it `insert` or `after` rules"
        )
        yield note("thin-part", message, advice, is_grave=True)
    for code, what, pairs in (
        ("press-fit", "press fits or screws in plain holes, as they overlap", draft.overlaps),
        ("thread", "threads, which go in along their axis", draft.threads),
        ("clearance", "contacts, across a small gap", draft.clearances),
    ):
        if pairs:
            more = f" and {len(pairs) - _MOST_PAIRS:,} more" if pairs[_MOST_PAIRS:] else ""
            named = ", ".join(f"`{a}` with `{b}`" for a, b in pairs[:_MOST_PAIRS])
            yield note(code, f"taken as {what}: {named}{more}")
    if fixed := [step.name for step in draft.product.steps if step.fixture]:
        yield note("fixture", f"the fixture holds {listed(fixed)}, for want of an earlier contact")
    if wholes := draft.subassemblies:
        message = f"no order of single parts exists, so the parts of {listed(wholes)} are put "
        yield note("subassembly", message + "together first, and taken as fastened to each other")
    for name, solids in draft.parts.items():
        if len(solids) > 1:
            names = listed([assembly.solids[solid].name for solid in solids], len(solids))
            limit = f" in the {MAX_OBLIQUES} oblique directions allowed" * draft.lacks_axes
            advice = (
                "a snap fit or a flexible part may do this; a wider --tolerance forgives a ledge"
            )
            message = f"no straight motion{limit} separates {names}: they are one part, `{name}`"
            yield note("unit", message, advice, is_grave=True)


def _is_missed(solid: Solid, tolerance: float) -> bool:
    pitch = max(tolerance, float((solid.box[1] - solid.box[0]).max()) / MOST_LINES)
    thickness = solid.thickness if solid.is_closed else float((solid.box[1] - solid.box[0]).min())
    return thickness < _LINES_TO_SEE * pitch


def _tolerance(draft: Draft, assembly: Assembly) -> str:
    unit = f" {assembly.unit}" if assembly.unit else ""
    message = f"the tolerance is {draft.tolerance:g}{unit or ', in the unit of the meshes'}"
    if (finest := draft.tolerances.min()) < draft.tolerance:
        message += f", and down to {finest:.2g}{unit} for small parts"
    sizes = sorted(float((high - low).max()) for low, high in assembly.boxes)
    if sizes[1:] and (coarsest := sizes[-2] / MOST_LINES) > draft.tolerance:
        message += f", but {coarsest:.2g}{unit} between the largest parts"
    return message + ": a narrower gap is a contact, a narrower ledge is ignored"
