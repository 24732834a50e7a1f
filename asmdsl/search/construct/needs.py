"""Which steps become ready as others are placed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from asmdsl.model.arrays import Rows


class Needs:
    """Built from each step's groups. A step is ready once one member of each is placed."""

    def __init__(self, needs: list[list[tuple[int, ...]]]) -> None:
        self._owner = [step for step, groups in enumerate(needs) for _ in groups]
        self._groups_with = Rows(group for groups in needs for group in groups).inverted(len(needs))
        self._unmet = [len(groups) for groups in needs]
        self._met: set[int] = set()

    def place(self, step: int) -> list[int]:
        """Place a step for good, and return those that this makes ready."""
        ready = []
        for group in self._groups_with[step]:
            if group not in self._met:
                self._met.add(group)
                self._unmet[owner := self._owner[group]] -= 1
                if not self._unmet[owner]:
                    ready.append(owner)
        return ready

    def trial(self) -> Callable[[int], list[int]]:
        """A `place` that keeps its own record, so that a try costs only the steps it places."""
        met, gained = set[int](), Counter[int]()

        def place(step: int) -> list[int]:
            ready = []
            for group in self._groups_with[step]:
                if group not in self._met and group not in met:
                    met.add(group)
                    gained[owner := self._owner[group]] += 1
                    if gained[owner] == self._unmet[owner]:
                        ready.append(owner)
            return ready

        return place
