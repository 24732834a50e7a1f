"""Converting between specs, task tables and benchmark files, and from CAD assemblies."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Unpack

from asmdsl.api.arguments import Spec, product_of
from asmdsl.api.checking import check
from asmdsl.cad import require_libraries
from asmdsl.control import Control, ProgressCallback
from asmdsl.diagnostics import Diagnostic, Severity, UsageError
from asmdsl.formats.assemblies import assembly_kind
from asmdsl.formats.converting import convert_to
from asmdsl.formats.exporting import SUFFIXES
from asmdsl.formats.files import FilePath, check_writable, refuse_to_overwrite
from asmdsl.formats.findings import OnNote
from asmdsl.formats.loading import TableOptions
from asmdsl.formats.plans import suffix_among
from asmdsl.language.overrides import LineOptions
from asmdsl.product import Product
from asmdsl.quantities import Number, seconds
from asmdsl.results.conversion import Conversion


def convert(
    spec: Spec,
    path: FilePath,
    *,
    cycle: Number | None = None,
    force: bool = False,
    on_note: OnNote | None = None,
    operators: int | None = None,
    **line: Unpack[LineOptions],
) -> tuple[str, ...]:
    """Write a product as .asm, .csv, .tsv, .xlsx or .alb, by the extension of `path`.

    If the format cannot hold all of it, `SpecError` names what would be lost and nothing is
    written. With `force`, the file is written and those losses are returned. For a CAD assembly,
    this is `convert_assembly` with its defaults.
    """
    if not isinstance(spec, Product) and assembly_kind(spec):
        refuse_line_options(operators=operators, **line)
        convert_assembly(spec, path, cycle=cycle, force=force, on_note=on_note)
        return ()
    suffix = suffix_among(path, SUFFIXES)
    product = product_of(spec, **line)
    return convert_to(product, path, suffix, cycle, operators, force, on_note)


def convert_assembly(
    assembly: FilePath,
    path: FilePath,
    *,
    tolerance: Number | None = None,
    times: FilePath | None = None,
    table: TableOptions | None = None,
    cycle: Number | None = None,
    update: bool = False,
    force: bool = False,
    workers: int | None = None,
    on_note: OnNote | None = None,
    on_progress: ProgressCallback | None = None,
) -> Conversion:
    """Write a spec from a STEP file, a glTF scene or a folder of meshes. Needs the extra `cad`.

    `times` is a table of part names and times, read as `table` says. A spec at `path` that was
    edited is kept and renewed with `update`, written over with `force`, and else refused.
    """
    require_libraries()
    from asmdsl.cad import converting

    suffix_among(path, (".asm",))
    check_writable(path)
    if times is not None:
        refuse_to_overwrite(times, path, "the table of times")
    elif table not in (None, TableOptions()):
        raise UsageError("the options for task tables are of use here only with --times")
    if cycle is not None and seconds(cycle) <= 0:
        raise UsageError(f"the cycle time must be more than 0, not {cycle}")
    notes: list[Diagnostic] = []

    def tell(note: Diagnostic) -> None:
        notes.append(note)
        if on_note:
            on_note(note)

    pace = None if cycle is None else seconds(cycle)
    settings = converting.Settings(tolerance, times, table, pace, update, force)
    control = Control.create(workers=workers, on_progress=on_progress)
    result = converting.convert_assembly(
        os.fspath(assembly), os.fspath(path), settings, control, tell
    )
    # People's rules may clash with the new geometry.
    for found in check(path, workers=workers, on_progress=on_progress) if update else ():
        if found.severity in (Severity.ERROR, Severity.UNDECIDED):
            tell(found)
    return replace(result, diagnostics=tuple(notes))


def refuse_line_options(**options: object) -> None:
    if given := [name for name, value in options.items() if value is not None]:
        flag = f"--{given[0].replace('limits', 'limit')}"
        raise UsageError(f"{flag} does not go with an assembly; write the statement into its spec")
