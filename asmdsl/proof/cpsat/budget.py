"""How much more the solver may do."""

from __future__ import annotations

from dataclasses import dataclass

from asmdsl.control import Control


class OutOfReach(Exception):
    """A question is too large to write down, at all or in the time that is left."""


@dataclass
class Budget:
    """Until the control's deadline or, if it has none, `work` units of deterministic time."""

    control: Control
    work: float
    whole: Budget | None = None

    @property
    def is_spent(self) -> bool:
        return self.control.expired or (self.control.deadline is None and self.work <= 0)

    def share(self, fraction: float) -> Budget:
        """A part of what is left. What it does not use stays with the whole."""
        return Budget(self.control.share(fraction), self.work * fraction, self)

    def spend(self, work: float) -> None:
        self.work -= work
        if self.whole:
            self.whole.spend(work)

    def check(self) -> None:
        """Called while a model is being built, which counts against the time limit too."""
        if self.control.expired:
            raise OutOfReach
