"""What `convert_assembly` hands back."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from asmdsl.diagnostics import Diagnostic, Severity
from asmdsl.directions import Vector


@dataclass(frozen=True)
class PlacedPart:
    """`centre` and `size` are those of its bounding box. A unit lists its `solids`."""

    name: str
    centre: Vector
    size: Vector
    solids: tuple[PlacedPart, ...] = ()


@dataclass(frozen=True)
class Conversion:
    """Lengths are in mm, or in the unit of a folder's meshes. `parts` has no subassemblies."""

    parts: tuple[PlacedPart, ...]
    subassemblies: tuple[str, ...]
    tolerance: float
    liaisons: int
    virtual_liaisons: int
    diagnostics: tuple[Diagnostic, ...]

    @property
    def units(self) -> list[list[str]]:
        """The solids that were taken as one part."""
        return [[solid.name for solid in part.solids] for part in self.parts if part.solids]

    @property
    def has_errors(self) -> bool:
        """In a spec that was updated, and written all the same."""
        return any(found.severity is Severity.ERROR for found in self.diagnostics)

    def to_dict(self) -> dict[str, Any]:
        """The result as `convert --json` prints it."""
        return {
            "parts": [asdict(part) for part in self.parts],
            "units": self.units,
            "subassemblies": list(self.subassemblies),
            "tolerance": self.tolerance,
            "liaisons": self.liaisons,
            "virtual_liaisons": self.virtual_liaisons,
            "notes": [
                {"code": d.code, "severity": str(d.severity), "message": d.message}
                for d in self.diagnostics
            ],
        }
