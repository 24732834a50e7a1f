"""The search over subassemblies as a member of the portfolio. Its beams may end in a proof."""

from __future__ import annotations

from collections.abc import Callable

from asmdsl.proof import subassemblies
from asmdsl.search.crew import Crew, Meter
from asmdsl.search.incumbent import Incumbent
from asmdsl.search.sequencing import Sequencing

_FEW_LABELS, _MOST_LABELS = 300_000, 15_000_000


class SubassemblyBeams:
    def __init__(self, incumbent: Incumbent, crew: Crew) -> None:
        self._incumbent, self._crew = incumbent, crew
        # It chooses no cuts, but its sequence on the fewest stations is a start for those who do.
        self._model = incumbent.model.with_earliest_cuts()
        self._is_whole = self._model is incumbent.model

    def briefly(self, share: float) -> None:
        if self._is_useful():
            self._run(_FEW_LABELS, share, None)

    def widely(self, share: float, sequencing: Callable[[], Sequencing]) -> None:
        """It takes one core. Against the clock, the sequence annealer has the others meanwhile."""
        crew = self._crew
        if not (crew.left and self._is_useful()):
            return
        if crew.is_timed:
            self._run(_MOST_LABELS, share, sequencing() if crew.control.workers > 1 else None)
        else:
            labels = int(share * crew.left * (1e6 + 6e3 * self._model.size))
            self._run(min(labels, _MOST_LABELS), share, None)

    def _is_useful(self) -> bool:
        is_wanted = (
            not self._incumbent.is_settled if self._is_whole else self._incumbent.is_in_doubt
        )
        return is_wanted and subassemblies.applies(self._model)

    def _run(self, labels: int, share: float, beside: Sequencing | None) -> None:
        crew, incumbent = self._crew, self._incumbent
        control = crew.control.share(share)

        def attempt(meter: Meter) -> None:
            found = subassemblies.attempt_proof(self._model, control, incumbent.plan, labels)
            if found.plan:
                incumbent.offer(found.plan.order)
            if found.is_proven:
                incumbent.accept_proof(found.plan, self._is_whole)
            meter.settle()

        others = (
            beside.jobs(beside.polishes() or beside.rescues(), crew.lanes - 1) if beside else []
        )
        # Its work is not counted, so without a clock it is charged half its share.
        layouts = crew.run([attempt, *others], share * crew.left / (1 if crew.is_timed else 2))
        if beside:
            beside.offer(layouts)
