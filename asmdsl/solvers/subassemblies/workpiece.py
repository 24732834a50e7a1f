"""The subassembly that the kernel is extending: what may come next, and what is loose."""

from __future__ import annotations

from asmdsl.directions import ALL_MOTIONS, MOTIONS
from asmdsl.jit import helper
from asmdsl.solvers.subassemblies.placing import Piece, hold, release
from asmdsl.solvers.subassemblies.tables import NONE, Tables

_MOTION_COUNT = len(MOTIONS)


@helper
def zones(tables: Tables, piece: Piece) -> tuple[int, int, int]:
    """The zones with a step placed, with at least one left, and with at least two left."""
    begun = once = twice = 0
    for step in tables.zoned:
        own, is_placed = tables.steps[step]["zones"], piece.placed[step]
        begun |= own & -is_placed
        twice |= once & own & is_placed - 1
        once |= own & is_placed - 1
    return begun, once, twice


@helper
def list_loose(tables: Tables, base: int, piece: Piece) -> tuple[int, int]:
    """List the parts that later ones will hold better. Returns how many there are, and the motions
    that even the finished product leaves to the placed parts."""
    count = for_ever = 0
    for place in range(piece.state[0].depth if base != NONE else 0):
        part = piece.loose[count] = piece.stack[place, 0]
        never = tables.never_held[base, part]
        for_ever |= never
        count += tables.steps[part]["is_joined"] & ((piece.held[part] | never) != ALL_MOTIONS)
    return count, for_ever


@helper
def needs_are_met(tables: Tables, step: int, piece: Piece) -> bool:
    is_met = 0
    for at in range(tables.steps[step]["needs"], tables.steps[step + 1]["needs"]):
        need = tables.needs[at]
        is_met |= piece.placed[need["step"]]
        if need["is_last"]:
            if not is_met and (need["trigger"] == NONE or piece.placed[need["trigger"]]):
                return False
            is_met = 0
    return True


@helper
def shuts_out(tables: Tables, step: int, piece: Piece) -> bool:
    """Whether the step leaves a later part without a direction. Directions never come back."""
    is_shut = 0
    for at in range(tables.steps[step]["contacts"], tables.steps[step + 1]["contacts"]):
        contact, other = tables.contacts[at], tables.contacts[at]["other"]
        is_shut |= (piece.placed[other] | piece.directions[other] & contact["leaves"]) == 0
    return is_shut != 0


@helper
def try_step(
    tables: Tables, step: int, base: int, loose: int, for_ever: int, piece: Piece
) -> tuple[int, int, int, int]:
    """After the step: S, the base, the least S from then on, and the S of the finished product.

    Where only the base is in the fixture, all fully held parts are alike as bases, so the first of
    them stands for the others.
    """
    is_added = tables.weighs_stability and tables.steps[step]["is_joined"] != 0
    if base == NONE:
        return 0, step if is_added else NONE, 0, 0
    trailed = int(piece.state[0].trailed)
    if is_added:
        piece.loose[loose] = step
        for_ever |= tables.never_held[base, step]
        hold(tables, step, piece)
    motions, new_base = for_ever, base
    for at in range(loose + is_added):
        part = piece.loose[at]
        motions |= ALL_MOTIONS & ~piece.held[part]
        if piece.held[part] == ALL_MOTIONS and not tables.has_fixed:
            new_base = min(new_base, part)
    release(piece, trailed)
    return _count(motions), new_base, _count(for_ever), _count(tables.finally_loose[base])


@helper
def _count(motions: int) -> int:
    count = 0
    for motion in range(_MOTION_COUNT):
        count += motions >> motion & 1
    return count
