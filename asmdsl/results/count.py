"""What `count` hands back."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from asmdsl.product import Product
from asmdsl.results.solution import Status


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
