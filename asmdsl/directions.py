"""Directions, motions and fixture poses, by name and as bit masks."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import permutations, product
from math import hypot

from asmdsl.diagnostics import UsageError

# Opposites are neighbours, so that reversing a mask swaps adjacent bits.
DIRECTIONS = ("+x", "-x", "+y", "-y", "+z", "-z")
MOTIONS = (*DIRECTIONS, "+rx", "-rx", "+ry", "-ry", "+rz", "-rz")
_BITS = {name: 1 << bit for bit, name in enumerate(MOTIONS)}
ALL_DIRECTIONS = (1 << len(DIRECTIONS)) - 1
ALL_MOTIONS = (1 << len(MOTIONS)) - 1
# Its directions, and their poses, are the bits of one signed word.
MAX_OBLIQUES = 24
_FORWARD = int("01" * (3 + MAX_OBLIQUES), 2)
#: What a clause that is left out allows. Unlike an equal set, it takes in a product's oblique axes.
EVERY_WAY = frozenset(DIRECTIONS)

Vector = tuple[float, float, float]


def expand(words: str | Iterable[str], allowed: tuple[str, ...] = DIRECTIONS) -> frozenset[str]:
    """The signed names that `words` stand for: a bare `x`, `y` or `z` means both signs.

    Any other signed name is taken for an oblique direction, which the product must declare.
    """
    if words is DIRECTIONS or words is EVERY_WAY:
        return EVERY_WAY
    return _expanded(tuple(words.split() if isinstance(words, str) else words), allowed)


@lru_cache(maxsize=1024)  # a large spec repeats a few sets, and holds each once
def _expanded(words: tuple[str, ...], allowed: tuple[str, ...]) -> frozenset[str]:
    names: set[str] = set()
    for word in words:
        is_signed = word.startswith(("+", "-"))
        signed = {word} if is_signed else {f"+{word}", f"-{word}"}
        if not (signed.issubset(allowed) or (is_signed and word not in MOTIONS)):
            raise UsageError(f"{word!r} is not one of {' '.join(allowed)}, nor a signed name")
        names |= signed
    return frozenset(names)


def to_mask(names: Iterable[str]) -> int:
    """Of motions, or of directions along the axes."""
    return sum(map(_BITS.__getitem__, set(names)))


def from_mask(mask: int) -> tuple[str, ...]:
    return tuple(name for bit, name in enumerate(MOTIONS) if mask >> bit & 1)


def opposite(mask: int) -> int:
    return (mask & _FORWARD) << 1 | mask >> 1 & _FORWARD


def reversed_names(names: Iterable[str]) -> frozenset[str]:
    return frozenset(f"{'-' if name[0] == '+' else '+'}{name[1:]}" for name in names)


def in_usual_order(names: Iterable[str]) -> list[str]:
    return sorted(names, key=lambda name: (_BITS.get(name, 1 << len(MOTIONS)), name[1:], name))


class Compass:
    """A product's directions: the six, then both signs of each oblique axis."""

    def __init__(self, obliques: Mapping[str, Sequence[Fraction | float]]) -> None:
        axes = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1), **dict(sorted(obliques.items()))}
        self._components = {
            f"{sign}{name}": [float(c if sign == "+" else -c) for c in components]
            for name, components in axes.items()
            for sign in "+-"
        }
        self.names = tuple(self._components)
        self.everything = (1 << len(self.names)) - 1
        self._bits = {name: 1 << bit for bit, name in enumerate(self.names)}

    def mask(self, names: Iterable[str]) -> int:
        return sum(map(self._bits.__getitem__, set(names)))

    def named(self, mask: int) -> tuple[str, ...]:
        return tuple(name for name, bit in self._bits.items() if mask & bit)

    def vector(self, name: str) -> Vector:
        """Of length 1."""
        length = hypot(*self._components[name])
        x, y, z = (component / length + 0.0 for component in self._components[name])
        return x, y, z

    def motions(self, names: Iterable[str]) -> frozenset[str]:
        """A part that can slide obliquely is not held along any axis that has a share in that."""
        found = {name for name in names if name in _BITS}
        for name in set(names) - found:
            shares = enumerate(self._components[name])
            found.update(DIRECTIONS[2 * axis + (share < 0)] for axis, share in shares if share)
        return frozenset(found)

    def poses(self, robot: int) -> tuple[int, ...]:
        """For each pose, the product's directions that it maps onto one of the robot's.

        Poses that serve the same directions are one pose here. The unturned pose comes first.
        """
        if robot == ALL_DIRECTIONS:
            return (self.everything,)
        served: list[int] = []
        for axes in permutations(range(3)):
            is_odd = (axes[1] - axes[0]) % 3 != 1
            for flips in product((0, 1), repeat=3):
                if sum(flips) % 2 == is_odd:  # a rotation, not a reflection
                    image = [2 * axes[bit // 2] + (bit % 2 ^ flips[bit // 2]) for bit in range(6)]
                    served.append(sum(1 << bit for bit in range(6) if robot >> image[bit] & 1))
        works_both_ways = bool(robot & opposite(robot))
        for bit in range(len(DIRECTIONS), len(self.names)):
            served.append(1 << bit | opposite(1 << bit) * works_both_ways)
        return tuple(dict.fromkeys(served))
