"""Evidence by a table of subassemblies, which no rival can leave, and in which none can end.

Its rows cover the start. Each step from a row leads to a state that a row covers, or from which
the time left rules a rival out. So by induction every rival stays covered, until it is finished;
and no step from a row finishes.
"""

from __future__ import annotations

from collections.abc import Sequence

from asmdsl.model.arrays import Model
from asmdsl.model.violations import quoted
from asmdsl.proofs.claims import Rival, Unproven
from asmdsl.proofs.file import Table
from asmdsl.proofs.stepping import Placing, Progress, Stepper, Workpiece

MOST_STEPS, MOST_WORK = 300, 100_000_000


def takes_a_table(model: Model) -> bool:
    return model.is_textbook and model.size <= MOST_STEPS


def check_table(rival: Rival, order: Sequence[int], table: Table) -> None:
    model = rival.model
    if not takes_a_table(model):
        raise Unproven(f"a table is evidence only on a textbook line of up to {MOST_STEPS} steps")
    stepper, rows = Stepper(rival, order), _in_the_units_of(rival, table)
    if not any(stepper.covers(row, stepper.start, True, False) for row in rows.get((0, 0), ())):
        raise Unproven("its table has no row for the start")
    everything, work = (1 << model.size) - 1, 0
    for workpiece, own in rows.items():
        work = _counted(work + stepper.work_a_workpiece)
        may_turn, must_stay = not workpiece[1], stepper.must_stay(workpiece[0])
        for placing in stepper.placings(workpiece):
            placed, loose = placing.workpiece
            known = rows.get(placing.workpiece, ()) if placed != everything else ()
            work = _counted(work + len(own))
            for row in own:
                for reached in stepper.following(row, placing, may_turn, must_stay):
                    work = _counted(work + 1 + len(known))
                    if not any(
                        stepper.covers(k, reached, not loose, placing.must_stay) for k in known
                    ):
                        raise _gap(stepper, workpiece, placing, reached)


def _counted(work: int) -> int:
    if work > MOST_WORK:
        raise Unproven(f"its table takes more than {MOST_WORK:,} comparisons")
    return work


def _in_the_units_of(rival: Rival, table: Table) -> dict[Workpiece, list[Progress]]:
    """The rows are checked as they come out here, so rounding can do no harm."""
    model, rows = rival.model, dict[Workpiece, list[Progress]]()
    ticks, per = (table.time_unit / model.tick).as_integer_ratio()
    units, each = (table.energy_unit / model.energy_unit).as_integer_ratio()
    for placed, loose, station, load, watched, poses, energy in table.rows:
        if placed >> model.size or loose >> 12 * model.size:
            raise Unproven("its table has a row with more steps than the plan")
        progress = station, load * ticks // per, watched, poses, energy * units // each
        rows.setdefault((placed, loose), []).append(progress)
    return rows


def _gap(stepper: Stepper, workpiece: Workpiece, placing: Placing, reached: Progress) -> Unproven:
    model = stepper.model
    before = [model.names[s] for bit, s in enumerate(stepper.order) if workpiece[0] >> bit & 1]
    step, when = model.product.steps[placing.step], f"after {quoted(before)}" if before else "first"
    plans = f"that put `{step.name}` on station {reached[0] + 1} {when}"
    return Unproven(f"its evidence does not cover this spec's plans {plans}", step.position)
