"""How many feasible sequences a product has."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from asmdsl.api.question import Spec, product_of
from asmdsl.control import Control, ProgressCallback
from asmdsl.model.compiler import compile_model
from asmdsl.model.outcome import Status
from asmdsl.product import Product
from asmdsl.proof.subassemblies.counting import count_sequences


@dataclass(frozen=True, repr=False)
class Count:
    """`sequences` is exact, or None if memory or time ran out first."""

    sequences: int | None
    product: Product = field(compare=False)
    interrupted: bool
    seconds: float = field(compare=False)

    @property
    def status(self) -> Status:
        if self.sequences is None:
            return Status.UNDECIDED
        return Status.FEASIBLE if self.sequences else Status.INFEASIBLE

    def __repr__(self) -> str:
        # Python refuses to print an int of more than 4,300 digits, but not a Decimal.
        sequences = None if self.sequences is None else Decimal(self.sequences)
        return f"Count(sequences={sequences}, interrupted={self.interrupted})"

    def to_dict(self) -> dict[str, Any]:
        """The result as `asmdsl count --json` prints it."""
        return {
            "sequences": self.sequences,
            "status": self.status.value,
            "interrupted": self.interrupted,
        }


def count(
    spec: Spec, *, time_limit: float | None = None, on_progress: ProgressCallback | None = None
) -> Count:
    """Count the sequences that keep to the rules of order, direction and contact.

    The line plays no part: no cycle time is needed, and station rules are not applied.
    """
    control = Control.create(time_limit, on_progress=on_progress)
    product = product_of(spec)
    with control.catching_interrupts():
        sequences = count_sequences(compile_model(product, stations=1), control)
    return Count(sequences, product, control.interrupted, control.elapsed)
