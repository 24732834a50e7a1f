"""The table of subassemblies that rules a rival out."""

from __future__ import annotations

from collections.abc import Sequence

from asmdsl.control import Control
from asmdsl.proofs.claims import Rival
from asmdsl.proofs.file import Table
from asmdsl.proofs.stepping import Progress, Stepper, Workpiece
from asmdsl.proofs.table import MOST_WORK, takes_a_table

# Three tables must fit one file, and the checker compares with rows that were added later.
_MOST_ROWS, _MOST_BYTES, _MOST_WORK = 300_000, 10 * 2**20, MOST_WORK // 4
_SMALL = 30  # steps; with more, a layer that is wide early on means that the table will not fit


def table_against(rival: Rival, order: Sequence[int], control: Control) -> Table | None:
    """None if the table gets too large, if time runs out, or if a rival exists."""
    model = rival.model
    if not takes_a_table(model):
        return None
    stepper, rows, work, size = Stepper(rival, order), list[tuple[int, ...]](), 0, 0
    layer: dict[Workpiece, list[Progress]] = {(0, 0): [stepper.start]}
    for steps_left in range(model.size, 0, -1):
        widest = (_MOST_ROWS - len(rows)) // (1 + steps_left // 4 * (model.size > _SMALL))
        following: dict[Workpiece, list[Progress]] = {}
        for workpiece, own in layer.items():
            added = [(*workpiece, *progress) for progress in own]
            rows += added
            size += sum(14 + sum(number.bit_length() // 4 + 1 for number in row) for row in added)
            work += _expand(stepper, workpiece, own, following)
            is_large = len(following) > widest or len(rows) > _MOST_ROWS or size > _MOST_BYTES
            if is_large or work > _MOST_WORK or control.expired:
                return None
        layer = following
    return None if layer else Table(model.tick, model.energy_unit, rows)


def _expand(
    stepper: Stepper,
    workpiece: Workpiece,
    own: list[Progress],
    layer: dict[Workpiece, list[Progress]],
) -> int:
    """Adds what one step leads to, unless it is covered. Returns the work that this took."""
    may_turn, must_stay = not workpiece[1], stepper.must_stay(workpiece[0])
    work = stepper.work_a_workpiece
    for placing in stepper.placings(workpiece):
        known = layer.get(placing.workpiece, [])
        state = not placing.workpiece[1], placing.must_stay
        for progress in own:
            for reached in stepper.following(progress, placing, may_turn, must_stay):
                work += 1 + len(known)
                if not any(stepper.covers(old, reached, *state) for old in known):
                    known = [old for old in known if not stepper.covers(reached, old, *state)]
                    known.append(reached)
        if known:
            layer[placing.workpiece] = known
    return work
