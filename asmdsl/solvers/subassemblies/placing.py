"""The steps on the workpiece and what holds each, kept up to date from one set to the next.

The sets of a layer come in families that differ by a few steps. So the steps are a stack, and a
trail records what each changed.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from asmdsl.directions import ALL_MOTIONS, MOTIONS
from asmdsl.jit import Array, helper
from asmdsl.jit.records import record
from asmdsl.model.arrays import Ints
from asmdsl.solvers.subassemblies.tables import NONE, Tables

_LOW_BITS = (1 << 63) - 1
_STATE = record("depth parts trailed root", wide="work")


class Piece(NamedTuple):
    words: Ints  # the steps, as bits
    placed: Ints  # by step: 0 or 1
    held: Ints  # by step: the motions that it cannot make
    touches: Ints  # by step: above 0 if it touches the piece or need not; below 0 if placed
    directions: Ints  # by step: those that the placed parts leave it
    narrowed: Ints  # by contact: the other part's directions before it
    stack: Ints  # a step, and the length of the trail before it
    trail: Ints  # a part, and what held it before
    pending: Ints
    listed: Ints
    loose: Ints
    state: Array


def new_piece(tables: Tables) -> Piece:
    size = len(tables.steps) - 1
    gains = (len(MOTIONS) + 1) * size  # a part gains each motion at most once
    placed, held, listed, loose = np.zeros((4, size + 2), dtype=np.int64)
    words = np.zeros((size + 63) // 64, dtype=np.int64)
    stack, trail = np.zeros((2, gains, 2), dtype=np.int64)
    state = np.zeros(1, dtype=_STATE)
    state["root"] = NONE
    touches = tables.steps["is_fixed"] + 1 - tables.steps["is_joined"]
    ways = tables.steps["insert"].copy(), np.zeros(len(tables.contacts), dtype=np.int64)
    pending = np.zeros(gains, dtype=np.int64)
    return Piece(words, placed, held, touches, *ways, stack, trail, pending, listed, loose, state)


@helper
def become(tables: Tables, words: Ints, base: int, piece: Piece) -> None:
    """Make the piece the set `words`, held by its `base`."""
    state, kept = piece.state[0], 0
    while kept < state.depth and _has(words, piece.stack[kept, 0]):
        kept += 1
    while True:
        state.root = state.root if kept else base
        # Those that were there before are likelier to stay, so they go lowest.
        piece.listed[0], count = state.root, int(state.root != NONE)
        for place in range(kept, state.depth):
            piece.listed[count] = step = piece.stack[place, 0]
            count += _has(words, step)
        for word in range(len(words)):
            fresh, step = words[word] & ~piece.words[word], 64 * word
            piece.words[word] = words[word]
            while fresh:
                piece.listed[count] = step
                count, step, fresh = count + (fresh & 1), step + 1, fresh >> 1 & _LOW_BITS
        while state.depth > kept:
            _take_off(tables, piece)
        for step in piece.listed[:count]:
            if not piece.placed[step]:
                _put_on(tables, step, piece)
        # Without a fixture, all fully held parts are alike as bases.
        is_alike = base != NONE and piece.held[base] == ALL_MOTIONS and not tables.has_fixed
        if is_alike or state.root == base:
            return
        kept = 0


@helper
def hold(tables: Tables, part: int, piece: Piece) -> None:
    """Let the placed parts hold this one, and it those that it touches, and those the next."""
    state, held = piece.state[0], piece.held
    own = ALL_MOTIONS * (tables.steps[part]["is_fixed"] | (part == state.root))
    for at in range(tables.steps[part]["contacts"], tables.steps[part + 1]["contacts"]):
        own |= held[tables.contacts[at]["other"]] & tables.contacts[at]["held"]
    _gain(part, own, piece)
    piece.pending[0], taken, count = part, 0, 1
    while taken < count:
        holder = piece.pending[taken]
        taken += 1
        for at in range(tables.steps[holder]["contacts"], tables.steps[holder + 1]["contacts"]):
            other = tables.contacts[at]["other"]
            gained = held[holder] & tables.contacts[at]["holds"] & ~held[other]
            if gained & -piece.placed[other]:
                _gain(other, gained, piece)
                piece.pending[count] = other
                count += 1


@helper
def release(piece: Piece, trailed: int) -> None:
    """Undo all holding since the trail was this long."""
    state = piece.state[0]
    while state.trailed > trailed:
        state.trailed -= 1
        piece.held[piece.trail[state.trailed, 0]] = piece.trail[state.trailed, 1]


@helper
def _has(words: Ints, step: int) -> int:
    return int(words[step >> 6] >> (step & 63) & 1)


@helper
def _gain(part: int, motions: int, piece: Piece) -> None:
    state = piece.state[0]
    piece.trail[state.trailed, 0], piece.trail[state.trailed, 1] = part, piece.held[part]
    state.trailed += 1
    piece.held[part] |= motions


@helper
def _put_on(tables: Tables, step: int, piece: Piece) -> None:
    state = piece.state[0]
    piece.stack[state.depth, 0], piece.stack[state.depth, 1] = step, state.trailed
    _mark(tables, step, 1, piece)
    if state.root != NONE:
        hold(tables, step, piece)


@helper
def _take_off(tables: Tables, piece: Piece) -> None:
    top = piece.state[0].depth - 1
    _mark(tables, piece.stack[top, 0], -1, piece)
    release(piece, piece.stack[top, 1])


@helper
def _mark(tables: Tables, step: int, sign: int, piece: Piece) -> None:
    piece.placed[step] += sign
    piece.touches[step] -= sign * len(tables.steps)
    piece.state[0].depth += sign
    piece.state[0].parts += sign * tables.steps[step]["is_joined"]
    piece.state[0].work += sign * tables.steps[step]["time"]
    for at in range(tables.steps[step]["contacts"], tables.steps[step + 1]["contacts"]):
        contact, other = tables.contacts[at], tables.contacts[at]["other"]
        piece.touches[other] += sign * contact["real"]
        if sign > 0:
            piece.narrowed[at] = piece.directions[other]
        piece.directions[other] = piece.narrowed[at] & (contact["leaves"] if sign > 0 else -1)
