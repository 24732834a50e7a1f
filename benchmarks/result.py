"""What one solver made of one instance."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass
class Result:
    stations: int | None = None  # or operators, where those differ
    bound: int | None = None
    proven: bool = False
    history: list[tuple[float, int]] = field(default_factory=list)  # seconds and stations
    energy: float | None = None
    stable: bool | None = None
    cycle: float | None = None
    error: str | None = None
