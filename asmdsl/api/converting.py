"""Converting between specs, task tables and benchmark files."""

from __future__ import annotations

from typing import Unpack

from asmdsl.api.arguments import Spec, product_of
from asmdsl.formats.converting import convert_to
from asmdsl.formats.exporting import SUFFIXES
from asmdsl.formats.files import FilePath
from asmdsl.formats.findings import OnNote
from asmdsl.formats.plans import suffix_among
from asmdsl.language.overrides import LineOptions
from asmdsl.quantities import Number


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
    written. With `force`, the file is written and those losses are returned.
    """
    suffix = suffix_among(path, SUFFIXES)
    product = product_of(spec, **line)
    return convert_to(product, path, suffix, cycle, operators, force, on_note)
