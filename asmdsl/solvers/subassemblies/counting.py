"""The number of feasible sequences, without listing them.

The ways to finish depend only on the steps that are left. Where those fall into groups that no
rule links, each group is counted alone and the groups interleave freely.
"""

from __future__ import annotations

import math
from collections.abc import Generator

from asmdsl.control import Control, Progress
from asmdsl.model.arrays import Model
from asmdsl.solvers.subassemblies.masks import Rules, mask_of, members

MAX_BYTES = 400_000_000
_ENTRY_BYTES = 190  # what Python spends on a remembered count, besides its digits and its key's
_MAX_WORK = 20_000_000  # steps looked at, where no deadline bounds the count
_WORK_BETWEEN_CHECKS = 20_000

# Asks for the count of a group, and is sent it. With the group go its steps that can come next,
# and its ends: those that no `after` rule puts before another.
_Counting = Generator[tuple[int, int, int], int, int]


def count_sequences(model: Model, control: Control) -> int | None:
    """None if memory, work or time ran out."""
    return _Counter(model).count(control)


class _Counter:
    def __init__(self, model: Model) -> None:
        self._builds = list(map(Rules, model.builds))
        self._rules = self._builds[0]  # for what all builds have alike
        self._key_bytes = model.size // 8 + 1
        self._step_work = 1 + model.size // 500  # long integers are slower
        self._work = 0
        readers: list[set[int]] = [set() for _ in range(model.size)]
        linked: list[set[int]] = [set() for _ in range(model.size)]
        for step, contacts in enumerate(model.contacts):
            read = {*model.after[step], *(contact.other for contact in contacts)}
            read.update(*(model.any_members[rule] for rule in model.any_rules[step]))
            read.update(*(model.liaison_after[contact.liaison] for contact in contacts))
            # While a part in the fixture is to come, the base may be too: no group stands alone.
            read.update(part for part in model.fixed_parts if model.is_part[step] and part != step)
            linked[step] |= read
            for other in read:
                readers[other].add(step)
                linked[other].add(step)
        self._readers = [mask_of(steps) for steps in readers]
        self._followers = [mask_of(steps) for steps in model.after.inverted(model.size)]
        self._linked = [mask_of(steps) for steps in linked]

    def count(self, control: Control) -> int | None:
        everything = self._rules.everything
        groups = self._split(everything, everything)
        # Each group sees all others as placed, so parts in two groups find no base, and rightly.
        ready = sum(self._ready(group, everything ^ group) for group in groups)
        # The keys are bytes because long integers that differ in few bits share their hashes.
        known: dict[bytes, int] = {}
        stack = [(b"", self._interleavings(groups, ready, self._ends(everything, everything)))]
        ways: int | None = None
        memory = next_check = 0
        while stack:
            if self._work >= next_check:
                next_check = self._work + _WORK_BETWEEN_CHECKS // self._step_work
                work = self._work * self._step_work if control.deadline is None else 0
                spent = max(memory / MAX_BYTES, work / _MAX_WORK)
                if spent > 1 or control.expired:
                    return None
                control.report(Progress("counting", spent))
            try:
                group, ready, ends = stack[-1][1].send(ways)  # type: ignore[arg-type]
            except StopIteration as finished:
                ways = known[stack.pop()[0]] = finished.value
                memory += _ENTRY_BYTES + self._key_bytes + finished.value.bit_length() // 7
                continue
            key = group.to_bytes(self._key_bytes)
            if (ways := known.get(key)) is None:
                stack.append((key, self._orders(group, ready, ends)))
        return ways

    def _orders(self, group: int, ready: int, ends: int) -> _Counting:
        """Count a linked group's orders, with every other step placed."""
        rules, total = self._rules, 0
        last = ends.bit_length() - 1
        if ends.bit_count() == 1 and not self._readers[last] & group:
            # The one end comes last, and no rule asks for it. Without it, the group may fall apart.
            if not self._ready(ends, rules.everything ^ ends):
                return 0
            rest = group ^ ends
            groups = self._split(rest, self._linked[last] & rest)
            ends = self._ends(rules.steps[last].after & rest, rest)
            return (yield from self._interleavings(groups, ready, ends))
        placed = rules.everything ^ group
        without_base = [build.parts for build in self._builds if not placed & build.parts]
        for step in members(ready):
            if any(build.shuts_out(step, placed) for build in self._builds):
                continue
            bit = 1 << step
            rest = group ^ bit
            changed = self._readers[step] & rest
            for parts in without_base:
                changed |= parts ^ bit if bit & parts else 0
            now_ready = ready & ~changed | self._ready(changed, placed | bit)
            groups = self._split(rest, self._linked[step] & rest)
            if len(groups) == 1:
                total += yield rest, now_ready & rest, ends & rest
            else:
                total += yield from self._interleavings(groups, now_ready, ends)
        return total

    def _interleavings(self, groups: list[int], ready: int, ends: int) -> _Counting:
        ways, length = 1, 0
        for group in groups:
            size = group.bit_count()
            length += size
            ways *= math.comb(length, size)
            if size > 1:
                ways *= yield group, ready & group, ends & group
            elif not ready & group:
                return 0
            if not ways:
                break
        return ways

    def _ready(self, steps: int, placed: int) -> int:
        self._work += 1 + steps.bit_count()
        for build in self._builds:
            for step in members(steps):
                if not build.directions(step, placed):
                    steps ^= 1 << step
        return steps

    def _ends(self, steps: int, group: int) -> int:
        return mask_of(step for step in members(steps) if not self._followers[step] & group)

    def _split(self, steps: int, seeds: int) -> list[int]:
        """The linked groups among `steps`, each of which is known to hold one of `seeds`."""
        groups, linked, work = [], self._linked, 0
        while seeds & seeds - 1:
            pending = seeds & -seeds
            unreached = steps ^ pending
            while pending and seeds & unreached:
                step = pending.bit_length() - 1
                gained = linked[step] & unreached
                unreached ^= gained
                pending ^= 1 << step | gained
                work += 1
            if not seeds & unreached:
                break
            groups.append(steps ^ unreached)
            steps, seeds = unreached, seeds & unreached
        self._work += work
        return [*groups, steps] if steps else groups
