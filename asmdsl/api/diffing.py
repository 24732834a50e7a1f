"""What a change to a spec does to the line."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from asmdsl.api.question import Spec, product_of
from asmdsl.checking.changes import Change, changes_between
from asmdsl.checking.effects import Figures, Verdict, compare, measure
from asmdsl.checking.soundness import compile_as_given
from asmdsl.control import Control, ProgressCallback
from asmdsl.product import Product
from asmdsl.quantities import Number


@dataclass(frozen=True)
class Diff:
    """`old` and `new` are None if nothing changed, and `old` also if the spec is a new one."""

    changes: tuple[Change, ...]
    old: Figures | None = None
    new: Figures | None = None
    verdict: Verdict = "not-worse"
    reason: str = ""

    def to_dict(self) -> dict[str, Any]:
        """The result as `asmdsl diff --json` prints it."""
        return {
            "changes": [asdict(change) for change in self.changes],
            "old": self.old and self.old.to_dict(),
            "new": self.new and self.new.to_dict(),
            "verdict": self.verdict,
            "reason": self.reason or None,
        }


def diff(
    old: Spec | None,
    new: Spec,
    *,
    cycle: Number | None = None,
    stations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    on_progress: ProgressCallback | None = None,
) -> Diff:
    """The changes in meaning, and their effect on the best plan. `old` is None for a new spec.

    `cycle` and `stations` replace those of both versions.
    """
    control = Control.create(time_limit, seed, workers, on_progress)
    before, after = None if old is None else product_of(old), product_of(new)
    new_model, is_new_sized = compile_as_given(after, cycle, stations)
    changes = tuple(changes_between(before or Product(()), after))
    if not changes:
        return Diff(changes)
    if before is None or not any(change.affects_plans for change in changes):
        figures = measure(new_model, is_new_sized, control, rival=None)
        if before is None:
            return Diff(changes, None, figures, reason="there is no earlier version")
        return Diff(changes, figures, figures)
    old_figures = measure(*compile_as_given(before, cycle, stations), control.share(0.5), None)
    new_figures = measure(new_model, is_new_sized, control, rival=old_figures.plan)
    return Diff(changes, old_figures, new_figures, *compare(old_figures, new_figures))
