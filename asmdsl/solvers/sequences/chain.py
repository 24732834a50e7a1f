"""The arrays of one annealing chain: the model as its kernel reads it, and the current plan."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asmdsl.directions import opposite
from asmdsl.jit import Array, chance
from asmdsl.jit.records import Links, record
from asmdsl.model.arrays import NO_HOME, Model

# The terms that a chain keeps up to date. The first four are faults, which no plan may have.
BROKEN = 0  # the sum of mu and lambda
BLOCKED = 1  # turns needed while parts are loose, each weighed by how many are
OVERLOAD = 2  # ticks
MISPLACED = 3  # stations between steps and where the station rules want them
INSTABILITY = 4
TURNS = 5
EXTRA = 6  # T_ex, in ticks
MOVES = 7
SQUARES = 8  # the summed squares of the loads
EXCESS_MOVES = 9  # a fault too: moves beyond the limit
TERMS = 10


# A pair `x`, `x_end` is a slice of `links`, or of `contacts`.
_STEP = record(
    "position station broken held is_built is_joined must_touch first last home "
    "contacts contacts_end before before_end later later_end any_of any_of_end "
    "watchers watchers_end zones zones_end",
    wide="time directions insert",
)
_CONTACT = record("other real held other_held set set_end", wide="along other_along")
# After the step at a position: the poses that serve all since the last turn (`kept`) and since a
# turn was last allowed (`stretch`), and what the position adds to `TURNS` and `BLOCKED`.
_PLACE = record("instability loose_parts turn blocked", wide="kept stretch")
_SETTINGS = record(
    "cursor is_fresh stations ideal_stations max_moves needs_stable counts_stations loose_parts",
    wide="capacity",
)


class Chain(NamedTuple):
    steps: Array
    contacts: Array
    links: Array
    pose_masks: Array
    settings: Array
    order: Array
    places: Array
    trial: Array  # `places` under the move being tried
    loads: Array
    terms: Array
    loose: Array  # by motion, the parts before the cursor that are loose against it; then a copy
    log: Array  # what to undo: rows of step and old values
    pending: Array
    random: Array


def build_chain(model: Model) -> Chain:
    """A chain without a plan. `for_another_thread` copies it much faster than this builds it."""
    size = model.size
    links = Links()
    store = links.store
    # Each any-of rule or zone is stored once, as a slice; steps list the bounds of these slices.
    any_of = [store(members) for members in model.any_members]
    sets = [store(members) for members in model.liaison_after]
    zones: list[list[int]] = [[] for _ in range(size)]
    for is_together, groups in enumerate((model.apart, model.together)):
        for group in groups:
            bounds = store(group)
            for step in group:
                zones[step] += (*bounds, is_together)

    later, watchers = model.followers, _watchers(model)
    home = model.goal.home if model.goal.home is not None else np.full(size, NO_HOME)
    steps: list[tuple[int, ...]] = []
    contacts: list[tuple[int, ...]] = []
    for step in range(size):
        first_contact = len(contacts)
        for c in model.contacts[step]:
            along, held = (c.along, opposite(c.along)), (c.held, opposite(c.held))
            contacts.append((*along, c.other, c.real, *held, *sets[c.liaison]))
        is_joined = model.has_liaisons and bool(model.is_part[step])
        steps.append(
            (
                *(model.times[step], 0, model.insert[step], 0, 0, 0, 0),
                *(step not in model.lacks, is_joined, is_joined and not model.is_fixed[step]),
                *(model.first_station[step], model.last_station[step], home[step]),
                *(first_contact, len(contacts), *store(model.after[step]), *store(later[step])),
                *store(bound for rule in model.any_rules[step] for bound in any_of[rule]),
                *store(sorted({step, *later[step], *watchers[step]})),
                *store(zones[step]),
            )
        )
    return Chain(
        steps=np.array(steps, dtype=_STEP),
        contacts=np.array(contacts, dtype=_CONTACT),
        links=links.array(),
        pose_masks=model.pose_masks,
        settings=np.zeros(4, dtype=_SETTINGS),
        order=np.zeros(size, dtype=np.int32),
        places=np.zeros(size, dtype=_PLACE),
        trial=np.zeros(size, dtype=_PLACE),
        loads=np.zeros(0, dtype=np.int64),
        terms=np.zeros(2 * TERMS + 8),
        loose=np.zeros(48, dtype=np.int32),
        # A move logs each step's rules at most twice, and each motion of a part at most once.
        log=np.zeros((14 * size, 3), dtype=np.int64),
        pending=np.zeros(12 * size + 1, dtype=np.int32),
        random=chance.new_state(0),
    )


def stacked(chains: Sequence[Chain]) -> Chain:
    """A chain whose arrays have a row for each of these."""

    def stack(arrays: Sequence[Array]) -> Array:
        rows = np.zeros((len(arrays), *max(array.shape for array in arrays)), arrays[0].dtype)
        for row, array in zip(rows, arrays, strict=True):
            row[: len(array)] = array
        return rows

    return Chain(*map(stack, zip(*chains, strict=True)))


def for_another_thread(chain: Chain, seed: int) -> Chain:
    return Chain(*(array.copy() for array in chain))._replace(random=chance.new_state(seed))


def _watchers(model: Model) -> list[list[int]]:
    """By step, those whose liaisons or any-of rules look at its position."""
    watchers = [[contact.other for contact in contacts] for contacts in model.contacts]
    for rule, members in enumerate(model.any_members):
        for member in members:
            watchers[member].append(int(model.any_owner[rule]))
    for liaison, members in enumerate(model.liaison_after):
        for member in members:
            watchers[member] += (int(model.liaison_a[liaison]), int(model.liaison_b[liaison]))
    return watchers
