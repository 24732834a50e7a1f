"""What `study` hands back."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

from asmdsl.product import Product
from asmdsl.results.solution import Status


@dataclass(frozen=True)
class StudyRow:
    """The runs at one initial temperature. Shares are of 1, and None if no run was made.

    `unfinished` runs were cut short by a limit, and count where they then stood.
    """

    temperature: float
    runs: int
    optimum_share: float | None
    feasible_share: float | None
    mean_steps: float | None
    unfinished: int


@dataclass(frozen=True)
class Study:
    """`optimum` is the least energy of a feasible sequence; unless proven, the least known."""

    rows: tuple[StudyRow, ...]
    cycle: float
    status: Status
    optimum: float | None
    product: Product = field(repr=False, compare=False)
    interrupted: bool
    seconds: float = field(compare=False)

    @property
    def optimum_proven(self) -> bool:
        return self.status == Status.OPTIMAL

    def to_dict(self) -> dict[str, Any]:
        """The result as `asmdsl study --json` prints it."""
        return {
            "cycle": self.cycle,
            "status": self.status.value,
            "optimum": self.optimum,
            "optimum_proven": self.optimum_proven,
            "rows": [asdict(row) for row in self.rows],
            "interrupted": self.interrupted,
        }
