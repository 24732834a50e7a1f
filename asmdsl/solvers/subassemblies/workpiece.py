"""The subassembly that the kernel is extending: what may come next, and what is loose."""

from __future__ import annotations

import numpy as np

from asmdsl.directions import ALL_MOTIONS, MOTIONS
from asmdsl.jit import helper
from asmdsl.model.arrays import Ints
from asmdsl.solvers.subassemblies.tables import NONE, Tables

_MOTION_COUNT = len(MOTIONS)
# The rows of a workpiece. The first three go by step; the others are lists.
PLACED, _HELD, _SAVED, _LOOSE, _PENDING = range(5)


def new_workpiece(size: int) -> Ints:
    # A part is pending at most once for each motion that it gains.
    return np.zeros((5, _MOTION_COUNT * size + 1), dtype=np.int64)


@helper
def unpack(tables: Tables, words: Ints, piece: Ints) -> tuple[int, int, bool, int, int, int]:
    """Mark the steps placed.

    Returns the work and the steps left, whether there is a base, and the zones with a step placed,
    with at least one left, and with at least two left.
    """
    work_left = steps_left = has_base = begun = once = twice = 0
    for step in range(len(tables.steps) - 1):
        own = tables.steps[step]
        piece[PLACED, step] = is_placed = words[step >> 6] >> (step & 63) & 1
        piece[_HELD, step] = 0
        has_base |= own["is_joined"] & is_placed
        begun |= own["zones"] & -is_placed
        twice |= once & own["zones"] & is_placed - 1
        once |= own["zones"] & is_placed - 1
        work_left += own["time"] & is_placed - 1
        steps_left += 1 - is_placed
    return work_left, steps_left, has_base != 0, begun, once, twice


@helper
def list_loose(tables: Tables, base: int, piece: Ints) -> int:
    """Work out what holds each placed part, and return how many are loose."""
    if base == NONE:
        return 0
    first, end = (0, len(tables.steps) - 1) if tables.has_fixed else (base + 0, base + 1)
    for part in range(first, end):
        if part == base or tables.steps[part]["is_fixed"] & piece[PLACED, part]:
            piece[_HELD, part] = ALL_MOTIONS
            _spread(tables, part, piece)
    count = 0
    for part in range(len(tables.steps) - 1):
        piece[_LOOSE, count], piece[_SAVED, part] = part, piece[_HELD, part]
        is_there = piece[PLACED, part] & tables.steps[part]["is_joined"]
        count += is_there & (piece[_HELD, part] != ALL_MOTIONS)
    return count


@helper
def directions_of(tables: Tables, step: int, piece: Ints) -> tuple[int, int]:
    """The step's directions, and whether it touches a placed part or the fixture."""
    directions, touches = tables.steps[step]["insert"], tables.steps[step]["is_fixed"]
    for at in range(tables.steps[step]["contacts"], tables.steps[step + 1]["contacts"]):
        contact = tables.contacts[at]
        is_placed = piece[PLACED, contact["other"]]
        directions &= contact["along"] | is_placed - 1
        touches |= contact["real"] & is_placed
    return directions, touches


@helper
def needs_are_met(tables: Tables, step: int, piece: Ints) -> bool:
    is_met = 0
    for at in range(tables.steps[step]["needs"], tables.steps[step + 1]["needs"]):
        need = tables.needs[at]
        is_met |= piece[PLACED, need["step"]]
        if need["is_last"]:
            if not is_met and (need["trigger"] == NONE or piece[PLACED, need["trigger"]]):
                return False
            is_met = 0
    return True


@helper
def shuts_out(tables: Tables, step: int, piece: Ints) -> bool:
    """Whether the step leaves a later part without a direction. Directions never come back."""
    piece[PLACED, step], is_shut = 1, False
    for at in range(tables.steps[step]["contacts"], tables.steps[step + 1]["contacts"]):
        other = tables.contacts[at]["other"]
        is_shut |= not piece[PLACED, other] and not directions_of(tables, other, piece)[0]
    piece[PLACED, step] = 0
    return is_shut


@helper
def try_step(
    tables: Tables, step: int, base: int, loose: int, piece: Ints
) -> tuple[int, int, int, int]:
    """After the step: S, the base, the least S from then on, and the S of the finished product.

    Where only the base is in the fixture, all fully held parts are alike as bases, so the first of
    them stands for the others.
    """
    is_added = tables.weighs_stability and tables.steps[step]["is_joined"] != 0
    if base == NONE:
        return 0, step if is_added else NONE, 0, 0
    if is_added:
        held = ALL_MOTIONS * tables.steps[step]["is_fixed"]
        for at in range(tables.steps[step]["contacts"], tables.steps[step + 1]["contacts"]):
            held |= piece[_HELD, tables.contacts[at]["other"]] & tables.contacts[at]["held"]
        piece[_HELD, step], piece[_LOOSE, loose] = held, step
        _spread(tables, step, piece)
    motions = for_ever = 0
    new_base = base
    for at in range(loose + is_added):
        part = piece[_LOOSE, at]
        motions |= ALL_MOTIONS & ~piece[_HELD, part]
        for_ever |= tables.never_held[base, part]
        if piece[_HELD, part] == ALL_MOTIONS and not tables.has_fixed:
            new_base = min(new_base, part)
        piece[_HELD, part] = piece[_SAVED, part]
    return _count(motions), new_base, _count(for_ever), _count(tables.finally_loose[base])


@helper
def _spread(tables: Tables, part: int, piece: Ints) -> None:
    """Let a part hold the placed parts that it touches, and those the next."""
    piece[_PENDING, 0], taken, count = part, 0, 1
    while taken < count:
        holder = piece[_PENDING, taken]
        taken += 1
        for at in range(tables.steps[holder]["contacts"], tables.steps[holder + 1]["contacts"]):
            other = tables.contacts[at]["other"]
            gained = piece[_HELD, holder] & tables.contacts[at]["holds"] & ~piece[_HELD, other]
            if gained & -piece[PLACED, other]:
                piece[_HELD, other] |= gained
                piece[_PENDING, count] = other
                count += 1


@helper
def _count(motions: int) -> int:
    count = 0
    for motion in range(_MOTION_COUNT):
        count += motions >> motion & 1
    return count
