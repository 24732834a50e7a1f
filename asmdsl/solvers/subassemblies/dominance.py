"""Keeping, for each subassembly, only the labels that no other one makes needless."""

from __future__ import annotations

from typing import Any

from asmdsl.jit import helper
from asmdsl.model.arrays import Ints
from asmdsl.solvers.subassemblies.tables import NONE, Records

_MIXER = 0x9E3779B1


@helper
def admit(
    labels: Records, sets: Ints, index: int, slots: Records, is_bound: bool, turn_price: int
) -> int:
    """File the new label at `index` in its chain. Returns 1 if it takes up that place, else 0.

    `slots` is a hash table of the chains' first labels, a power of two long and never full.
    """
    new = labels[index]
    new["is_alive"], new["is_first"], new["next"] = True, False, NONE
    slot = (new["key"] + new["base"] * _MIXER) & len(slots) - 1
    while slots[slot] != NONE:
        first = labels[slots[slot]]
        is_alike = first["key"] == new["key"] and first["base"] == new["base"]
        if is_alike and _have_same_steps(sets, slots[slot], index):
            return _join_chain(labels, slots[slot], index, is_bound, turn_price)
        slot = slot + 1 & len(slots) - 1
    slots[slot], new["is_first"] = index, True
    return 1


@helper
def _have_same_steps(sets: Ints, one: int, other: int) -> bool:
    difference = 0
    for word in range(sets.shape[1]):
        difference |= sets[one, word] ^ sets[other, word]
    return difference == 0


@helper
def _join_chain(labels: Records, first: int, index: int, is_bound: bool, turn_price: int) -> int:
    new, at, vacant = labels[index], first, NONE
    while at != NONE:
        old = labels[at]
        if old["is_alive"]:
            if _dominates(old, new, is_bound, turn_price):
                return 0
            old["is_alive"] = not _dominates(new, old, is_bound, turn_price)
        if not old["is_alive"]:
            vacant = at
        at = old["next"]
    if vacant == NONE:
        new["next"], labels[first]["next"] = labels[first]["next"], index
        return 1
    new["next"], new["is_first"] = labels[vacant]["next"], vacant == first
    labels[vacant] = new
    return 0


@helper
def _dominates(one: Any, other: Any, is_bound: bool, turn_price: int) -> bool:
    """Whether `one` can finish in any way that `other` can, no step later and at no more cost.

    While a `together` group is half placed (`is_bound`), no fresh station can be opened.
    """
    if one["station"] == other["station"]:
        if one["load"] > other["load"] or one["barred"] & ~other["barred"]:
            return False
    elif is_bound or one["station"] > other["station"]:
        return False
    if other["allowed"] & ~one["allowed"]:
        return False
    return bool(one["cost"] + turn_price * (other["kept"] & ~one["kept"] != 0) <= other["cost"])
