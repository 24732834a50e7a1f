"""Which solids touch, and which nearly do."""

from __future__ import annotations

from functools import cache, cached_property
from typing import Any

import fcl
import numpy as np

from asmdsl.cad.solids import Assembly, Floats
from asmdsl.control import Control, Progress
from asmdsl.jit import Array

# A clearance is at most this share of the assembly's diagonal, and of the smaller part's.
_OF_THE_WHOLE, _OF_THE_PART = 0.02, 0.25


class Contacts:
    """Each matrix goes by solid and solid."""

    def __init__(self, assembly: Assembly, tolerance: float, control: Control) -> None:
        self._assembly, self._tolerance, self._control = assembly, tolerance, control
        self._body, self.gap = cache(self._new_body), cache(self._gap)
        self.touching = self._within(np.full((len(assembly.solids),) * 2, tolerance))

    @cached_property
    def near(self) -> Array:
        """Those that touch, or have only a clearance between them."""
        sizes = np.linalg.norm(np.ptp(self._assembly.boxes, axis=1), axis=1) * _OF_THE_PART
        widest = np.minimum.outer(sizes, sizes).clip(max=_OF_THE_WHOLE * self._assembly.diagonal)
        return self._within(widest.clip(min=self._tolerance))

    def _within(self, gaps: Floats) -> Array:
        found, boxes = np.ones(gaps.shape, dtype=np.bool_), self._assembly.boxes
        for low, high in boxes.T:
            found &= np.subtract.outer(low, high) <= gaps
        pairs = np.argwhere(found := np.triu(found & found.T, 1)).tolist()
        for done, (a, b) in enumerate(pairs):
            self._control.report(Progress("finding contacts", done / len(pairs)))
            found[a, b] = self.gap(a, b) <= gaps[a, b]
        return found | found.T

    def _gap(self, a: int, b: int) -> float:
        one, other = self._body(a), self._body(b)
        return 0 if fcl.collide(one, other) else float(fcl.distance(one, other)) * self._tolerance

    def _new_body(self, index: int) -> Any:
        """In units of the tolerance, since the library's own thresholds are absolute."""
        solid, model = self._assembly.solids[index], fcl.BVHModel()
        model.beginModel(len(solid.vertices), len(solid.faces))
        model.addSubModel(
            (solid.vertices - self._assembly.boxes[0, 0]) / self._tolerance, solid.faces
        )
        model.endModel()
        return fcl.CollisionObject(model)
