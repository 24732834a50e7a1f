"""The moves: push the step at the cursor later, pull a later one to it, or exchange the two."""

from __future__ import annotations

from typing import NamedTuple

from asmdsl.jit import Array, helper
from asmdsl.jit.chance import below
from asmdsl.solvers.sequences.chain import Chain

NOBODY = -1


class Move(NamedTuple):
    """It reorders the positions `first` to `last`. Each step goes `to` a position, `on` a station.

    The push comes first, and its position counts before the pull.
    """

    first: int
    last: int
    pushed: int
    push_to: int
    pushed_on: int
    pulled: int
    pull_to: int
    pulled_on: int


NO_MOVE = Move(0, 0, NOBODY, 0, 0, NOBODY, 0, 0)


@helper
def _obstacle(chain: Chain, step: int, way: int) -> int:
    """The nearest position, later (`way` 1) or earlier (-1), that a step clearly cannot pass."""
    steps = chain.steps
    own = steps[step]
    nearest = len(steps) - own.position if way > 0 else own.position + 1
    start, end = (own.later, own.later_end) if way > 0 else (own.before, own.before_end)
    for link in range(start, end):
        distance = way * (steps[chain.links[link]].position - own.position)
        nearest = min(nearest, distance) if distance > 0 else nearest
    for index in range(own.contacts, own.contacts_end):
        contact = chain.contacts[index]
        other = steps[contact.other]
        distance = way * (other.position - own.position)
        left = own.directions & contact.along if way > 0 else other.directions & contact.other_along
        nearest = min(nearest, distance) if distance > 0 and not left else nearest
    return int(own.position + way * nearest)


@helper
def _station_at(chain: Chain, position: int) -> int:
    if position < 0:
        return 0
    if position >= len(chain.order):
        return int(chain.settings[0].stations - 1)
    return int(chain.steps[chain.order[position]].station)


@helper
def propose(chain: Chain, cursor: int, boldness: int) -> Move:
    """`boldness` moves in 64 ignore the obstacles: so a chain gets from one stacking to another."""
    size, random = len(chain.order), chain.random
    choice = below(random, 64 * 4 * 4)
    kind, is_bold = choice & 3, choice >> 4 < boldness
    span = (3, 10, 30, 120)[choice >> 2 & 3]
    here = _station_at(chain, cursor)
    pushed = chain.order[cursor] + 0  # widened, as every `Move` must be of one type
    ahead = size if is_bold or kind == 1 else _obstacle(chain, pushed, 1)
    if kind == 0 or cursor + 1 == size:
        to = cursor + below(random, min(span, ahead - cursor))
        low = _station_at(chain, to if to > cursor else cursor - 1)
        station = low + below(random, _station_at(chain, to + 1) - low + 1)
        if to > cursor or station != here:
            return Move(cursor, to, pushed, to, station, NOBODY, 0, 0)
        return NO_MOVE

    source = cursor + 1 + below(random, min(span, size - 1 - cursor, ahead - cursor + 4))
    pulled, there = chain.order[source] + 0, _station_at(chain, source)
    if kind != 1 and ahead < source and _station_at(chain, ahead) != there:
        return NO_MOVE
    behind = -1 if is_bold else _obstacle(chain, pulled, -1)
    if kind == 1 and behind < cursor:
        low = _station_at(chain, cursor - 1)
        station = low + below(random, here - low + 1)
        return Move(cursor, source, NOBODY, 0, 0, pulled, cursor, station)
    # Each goes as far into the other's station as its obstacle lets it.
    fits = behind < cursor or (cursor < behind < ahead and _station_at(chain, behind) == here)
    if kind != 1 and fits and ahead != source:
        push_to, pull_to = min(source, ahead) - 1, max(cursor, behind)
        return Move(cursor, source, pushed, push_to, there, pulled, pull_to, here)
    return NO_MOVE


@helper
def shift(order: Array, steps: Array, source: int, to: int) -> None:
    """Move the step at `source` to position `to`."""
    step, way = order[source], 1 if to > source else -1
    while source != to:
        order[source] = order[source + way]
        steps[order[source]].position = source
        source += way
    order[to] = step
    steps[step].position = to
