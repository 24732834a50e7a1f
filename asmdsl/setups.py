"""The times between pairs of steps. There may be a million, so they are kept in columns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from asmdsl.diagnostics import Position, UsageError
from asmdsl.quantities import Number, seconds

Value = TypeVar("Value", str, Fraction)


@dataclass(frozen=True, init=False)
class Setup:
    """`setup a to b`: `time` where `b` comes next, and `back` where it starts the next unit."""

    a: str
    b: str
    time: Fraction
    back: Fraction
    position: Position | None = field(compare=False, repr=False)

    def __init__(
        self,
        a: str,
        b: str,
        time: Number,
        back: Number | None = None,
        position: Position | None = None,
    ) -> None:
        times = seconds(time), seconds(time if back is None else back)
        vars(self).update(a=str(a), b=str(b), time=times[0], back=times[1], position=position)


class Setups:
    """Iterates as `Setup`s. A row of `codes` has two places in `names`, then two in `times`.

    `places` has where each name, and each time, is first written.
    """

    def __init__(
        self,
        names: Sequence[str] = (),
        times: Sequence[Fraction] = (),
        codes: ArrayLike = (),
        places: Mapping[str | Fraction, Position] | None = None,
    ) -> None:
        rows = np.array(codes, dtype=np.int32).reshape(-1, 4)
        self.names: tuple[str, ...] = _sort(names, rows[:, :2])
        self.times: tuple[Fraction, ...] = _sort(times, rows[:, 2:])
        pairs = rows[:, 0].astype(np.int64) * len(self.names) + rows[:, 1]
        self.codes: NDArray[np.int32] = rows[ranking := pairs.argsort(kind="stable")]
        self.places = dict(places or {})
        for row in np.flatnonzero(np.diff(pairs[ranking]) == 0):
            a, b = (self.names[code] for code in self.codes[row, :2])
            raise UsageError(f"the setup from `{a}` to `{b}` is given twice")

    @classmethod
    def of(cls, setups: Iterable[Setup]) -> Setups:
        if isinstance(setups, Setups):
            return setups
        names, times, codes = dict[str, int](), dict[Fraction, int](), list[int]()
        places: dict[str | Fraction, Position] = {}
        for setup in setups:
            codes += (names.setdefault(name, len(names)) for name in (setup.a, setup.b))
            codes += (times.setdefault(time, len(times)) for time in (setup.time, setup.back))
            if setup.position:
                for written in (setup.a, setup.b, setup.time, setup.back):
                    places.setdefault(written, setup.position)
        return cls(list(names), list(times), codes, places)

    def rows(self) -> Iterator[list[int]]:
        """`codes`, without a million lists at once."""
        blocks = np.array_split(self.codes, len(self) // 4096 + 1)
        return chain.from_iterable(block.tolist() for block in blocks)

    def __iter__(self) -> Iterator[Setup]:
        names, times = self.names, self.times
        return (Setup(names[a], names[b], times[t], times[back]) for a, b, t, back in self.rows())

    def __len__(self) -> int:
        return len(self.codes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Setups):
            return NotImplemented
        is_alike = (self.names, self.times) == (other.names, other.times)
        return is_alike and np.array_equal(self.codes, other.codes)

    def __hash__(self) -> int:
        return hash((self.names, self.times))

    def __repr__(self) -> str:
        return f"<{len(self)} setups>"


def _sort(values: Sequence[Value], codes: NDArray[np.int32]) -> tuple[Value, ...]:
    """The values that are used, each once and in order. The codes are changed to match."""
    used = np.flatnonzero(np.bincount(codes.ravel(), minlength=len(values))).tolist()
    place = {value: index for index, value in enumerate(sorted({values[code] for code in used}))}
    codes[:] = np.array([place.get(value, 0) for value in values], dtype=np.int32)[codes]
    return tuple(place)


NO_SETUPS = Setups()
