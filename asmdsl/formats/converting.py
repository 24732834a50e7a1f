"""Converting between specs, task tables and benchmark files."""

from __future__ import annotations

from dataclasses import replace

from asmdsl.diagnostics import Diagnostic, SpecError, UsageError
from asmdsl.formats.exporting import exported
from asmdsl.formats.files import FilePath, keep_inputs, write_atomically
from asmdsl.formats.findings import Findings, OnNote
from asmdsl.formats.sources import format_of
from asmdsl.language.formatter import format_text
from asmdsl.language.parser import parse
from asmdsl.model.compiler import compile_model
from asmdsl.product import Product
from asmdsl.quantities import Number, seconds
from asmdsl.units import check_time_unit


def convert_to(
    product: Product,
    path: FilePath,
    suffix: str,
    cycle: Number | None,
    operators: int | None,
    force: bool,
    on_note: OnNote | None,
) -> tuple[str, ...]:
    source = product.source
    keep_inputs(product, path)
    if cycle is not None:
        if seconds(cycle) <= 0:
            raise UsageError(f"the cycle time must be more than 0, not {cycle}")
        check_time_unit(product, cycle)
        product = replace(product, cycle=seconds(cycle), demand=None)
    if operators is not None:
        compile_model(product, operators=operators)  # refuses what is no count
        product = replace(product, operators=operators)
        product = product if cycle else replace(product, cycle=None, demand=None)
    if suffix == ".asm" and _is_as_written(product):
        write_atomically(path, format_text(source.text, source.name))  # keeps the comments
        return ()
    content, losses = exported(product, suffix)
    message = f"as {suffix}, this {'loses' if force else 'would lose'} {'; '.join(losses)}"
    if losses and not force:
        advice = "pass --force to convert without them"
        raise SpecError([Diagnostic("lossy-conversion", message, None, source, advice)])
    write_atomically(path, content)
    findings = Findings(source, on_note)
    if losses:
        findings.note("lossy-conversion", message)
    if suffix == ".asm" and product.current_stations:
        advice = f"to start from that line, pass --from {source.name}"
        findings.note(
            "lossy-conversion", "the current stations are kept as a comment", None, advice
        )
    return tuple(losses)


def _is_as_written(product: Product) -> bool:
    """Whether the product is that of a spec's text, unchanged."""
    source = product.source
    try:
        return format_of(source) == "spec" and parse(source.text, source.name) == product
    except SpecError:  # it is whole only with its options
        return False
