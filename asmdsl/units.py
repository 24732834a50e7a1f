"""A check on times that a file gives without a unit, and that were taken as seconds."""

from __future__ import annotations

from fractions import Fraction

from asmdsl.diagnostics import Diagnostic, Position, Severity, Source, SpecError
from asmdsl.product import Product
from asmdsl.quantities import SECONDS_PER_UNIT, Number, decimal_text, has_unit, seconds

_SECONDS_ASSUMED = "seconds-assumed"


def seconds_assumed(source: Source, position: Position | None) -> Diagnostic:
    """For `Product.assumptions`."""
    message = "the times have no unit, and are taken as seconds"
    return Diagnostic(_SECONDS_ASSUMED, message, position, source, severity=Severity.NOTE)


def check_time_unit(product: Product, cycle: Number | None) -> None:
    """Raise `SpecError` if `cycle` was written with a unit, and belies the times' assumed one."""
    if cycle is not None and has_unit(cycle) and (doubt := unit_doubt(product, seconds(cycle))):
        raise SpecError([doubt])


def unit_doubt(product: Product, cycle: Fraction) -> Diagnostic | None:
    """Nobody balances a line of one station: more likely, the times are in a larger unit."""
    assumed = next((a for a in product.assumptions if a.code == _SECONDS_ASSUMED), None)
    if not assumed or sum(times := product.mean_times) > cycle:
        return None
    fitting = [unit for unit, size in SECONDS_PER_UNIT.items() if max(times) * size <= cycle]
    choices = [f"--time-unit {unit}" for unit in reversed(fitting)]
    choices += ["--time-unit min"] * (fitting == ["s"])
    return Diagnostic(
        "ambiguous-unit",
        f"the times have no unit; as seconds, all {decimal_text(sum(times))} s of work "
        f"would fit one station of {decimal_text(cycle)} s",
        assumed.position,
        product.source,
        f"choose one: {' or '.join(choices)}",
    )
