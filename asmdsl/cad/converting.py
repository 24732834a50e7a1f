"""From an assembly's file to a spec's."""

from __future__ import annotations

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from fractions import Fraction

from asmdsl.cad import marks
from asmdsl.cad.assumptions import assumptions_of
from asmdsl.cad.drafting import Draft, draft_of
from asmdsl.cad.fingerprints import Fingerprints, facts_of, with_fingerprints
from asmdsl.cad.matching import named_as_in, places_of
from asmdsl.cad.reading import read_assembly
from asmdsl.cad.scanning import load_kernel
from asmdsl.cad.solids import Assembly, check_size
from asmdsl.cad.spec_lines import SpecLines, assumption_lines
from asmdsl.cad.times import read_times, times_for
from asmdsl.cad.updating import Update
from asmdsl.control import Control, Progress
from asmdsl.diagnostics import Source, UsageError
from asmdsl.formats.files import DecodedText, FilePath, decode, read_bytes, write_atomically
from asmdsl.formats.findings import Findings, OnNote
from asmdsl.formats.loading import TableOptions
from asmdsl.language.messages import listed
from asmdsl.language.parser import parse
from asmdsl.quantities import Number, decimal_text, exact
from asmdsl.results.conversion import Conversion, PlacedPart


@dataclass(frozen=True)
class Settings:
    tolerance: Number | None
    times: FilePath | None
    table: TableOptions | None
    cycle: Fraction | None
    update: bool
    force: bool


def convert_assembly(
    source: str, target: str, settings: Settings, control: Control, on_note: OnNote
) -> Conversion:
    """The result's diagnostics are left to the caller, who hears each by `on_note`."""
    old = _earlier_spec(target, settings)
    tolerance = _tolerance(settings.tolerance, old.text if old else "")
    table = None if settings.times is None else read_times(settings.times, settings.table, on_note)
    control.report(Progress("reading the assembly"))
    # The first run compiles the kernel, which need not wait for the file.
    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(read_assembly, Findings(Source(source), on_note))
        load_kernel(control)
    assembly = named_as_in(parse(old.text), reading.result()) if old else reading.result()
    if tolerance and not 1e-7 <= tolerance / assembly.diagonal <= 0.1:
        across = f"{assembly.diagonal:.4g} {assembly.unit}".strip()
        raise UsageError(f"a tolerance of {tolerance:g} does not suit an assembly {across} across")
    draft = draft_of(assembly, tolerance, control)
    check_size(source, liaisons=len(draft.product.liaisons))
    assumed = list(assumptions_of(draft, assembly, Source(source)))
    for note in assumed:
        on_note(note)
    times = times_for(draft, assembly, table, on_note) if table else {}
    spec = SpecLines(draft, assembly, times, settings.cycle)
    header = [marks.assembly_mark(source, target)]
    header += [marks.mark(marks.TOLERANCE, repr(tolerance))] * bool(tolerance)
    header += assumption_lines([note.message for note in assumed])
    findings = Findings(Source(target), on_note)
    if old:
        update = Update(old.text, spec, findings)
        text, times = update.text(header, settings.cycle is not None), update.times
    else:
        text = spec.text(header)
        _note_placeholders([name for name in draft.solids if name not in times], findings)
    facts = facts_of(draft.product) | {("time", name): time for name, time in times.items()}
    facts |= places_of(assembly)
    text = with_fingerprints(text, facts, not old or Fingerprints(old.text).is_unedited)
    write_atomically(target, _encoded(text, old or DecodedText("")))
    return _conversion(draft, assembly)


def _earlier_spec(target: str, settings: Settings) -> DecodedText | None:
    """The spec to update. What would stop the writing is found before the long work."""
    if not os.path.isfile(target) or (settings.force and not settings.update):
        if settings.update:
            raise UsageError(f"there is no {target} to update; leave out --update to write it")
        return None
    old = decode(read_bytes(target), target)
    if settings.update:
        parse(old.text, target)
        return old
    if old.text.strip() and not Fingerprints(old.text).is_unedited:
        advice = "pass --update to keep them, or --force to write over them"
        raise UsageError(f"cannot write {target}: it has edits; {advice}")
    return None


def _tolerance(given: Number | None, old_text: str) -> float | None:
    """An update keeps the one that was set before."""
    given = next(iter(marks.marked(marks.TOLERANCE, old_text)), None) if given is None else given
    if given is None:
        return None
    if (value := exact(given.removesuffix("mm").strip() if isinstance(given, str) else given)) <= 0:
        raise UsageError(f"the tolerance must be more than 0, not {decimal_text(value)}")
    return float(value)


def _note_placeholders(names: Sequence[str], findings: Findings) -> None:
    if names:
        advice = "edit them, or take them from a table of names and times with --times"
        findings.note(
            "placeholder-time", f"the times of {listed(names, 4)} are made up", None, advice
        )


def _encoded(text: str, like: DecodedText) -> bytes:
    try:
        return like.encode(text)
    except UnicodeEncodeError:
        return replace(like, encoding="utf-8", bom=b"").encode(text)


def _conversion(draft: Draft, assembly: Assembly) -> Conversion:
    def placed(name: str, solids: Sequence[int]) -> PlacedPart:
        box = assembly.box_of(solids)
        centre, size = (
            (x, y, z)
            for x, y, z in (v.round(6).tolist() for v in (box.mean(axis=0), box[1] - box[0]))
        )
        members = (placed(assembly.solids[solid].name, [solid]) for solid in solids if solids[1:])
        return PlacedPart(name, centre, size, tuple(members))

    virtual = sum(liaison.virtual for liaison in draft.product.liaisons)
    parts = tuple(placed(*pair) for pair in draft.parts.items())
    real = len(draft.product.liaisons) - virtual
    return Conversion(parts, tuple(draft.subassemblies), draft.tolerance, real, virtual, ())
