"""Directions, motions and fixture poses, by name and as bit masks."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from itertools import permutations, product

from asmdsl.diagnostics import UsageError

# Opposites are neighbours, so that reversing a mask swaps adjacent bits.
DIRECTIONS = ("+x", "-x", "+y", "-y", "+z", "-z")
MOTIONS = (*DIRECTIONS, "+rx", "-rx", "+ry", "-ry", "+rz", "-rz")
_BITS = {name: 1 << bit for bit, name in enumerate(MOTIONS)}
ALL_DIRECTIONS = (1 << len(DIRECTIONS)) - 1
ALL_MOTIONS = (1 << len(MOTIONS)) - 1


def expand(words: str | Iterable[str], allowed: tuple[str, ...] = DIRECTIONS) -> frozenset[str]:
    """The signed names that `words` stand for: a bare axis means both signs."""
    return _expanded(tuple(words.split() if isinstance(words, str) else words), allowed)


@lru_cache(maxsize=1024)  # a large spec repeats a few sets, and holds each once
def _expanded(words: tuple[str, ...], allowed: tuple[str, ...]) -> frozenset[str]:
    names: set[str] = set()
    for word in words:
        signed = {word} if word.startswith(("+", "-")) else {f"+{word}", f"-{word}"}
        if not signed.issubset(allowed):
            raise UsageError(f"{word!r} is not one of {' '.join(allowed)}")
        names |= signed
    return frozenset(names)


def to_mask(names: Iterable[str]) -> int:
    return sum(map(_BITS.__getitem__, set(names)))


def from_mask(mask: int) -> tuple[str, ...]:
    return tuple(name for bit, name in enumerate(MOTIONS) if mask >> bit & 1)


def opposite(mask: int) -> int:
    return (mask & 0x555) << 1 | (mask & 0xAAA) >> 1


def poses(robot: int) -> tuple[int, ...]:
    """For each pose, the product's directions that it maps onto one of the robot's.

    Poses that serve the same directions are one pose here. The unturned pose comes first.
    """
    served: list[int] = []
    for axes in permutations(range(3)):
        is_odd = (axes[1] - axes[0]) % 3 != 1
        for flips in product((0, 1), repeat=3):
            if sum(flips) % 2 == is_odd:  # a rotation, not a reflection
                image = [2 * axes[bit // 2] + (bit % 2 ^ flips[bit // 2]) for bit in range(6)]
                served.append(sum(1 << bit for bit in range(6) if robot >> image[bit] & 1))
    return tuple(dict.fromkeys(served))
