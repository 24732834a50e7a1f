"""Running kernels as plain Python, for `NUMBA_DISABLE_JIT=1`.

On bare numpy arrays they would go wrong: a record has no attributes there, and its numbers stay
narrow where compiled code widens them. So they get views that give Python's own numbers.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, wraps
from typing import Any

import numpy as np


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def call(*arguments: Any) -> Any:
        return function(*map(_viewed, arguments))

    return call


def _viewed(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return _Records(value) if value.dtype.names else _Numbers(value)
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_viewed, value))
    return value.item() if isinstance(value, np.generic) else value


class _Numbers:
    """A whole number that is too large for the array wraps around, as in compiled code."""

    def __init__(self, array: Any) -> None:
        self._array, self.shape, self.dtype = array, array.shape, array.dtype
        self._is_flat = array.ndim == 1
        self._half = 1 << 8 * array.itemsize - 1
        self._least = {"i": -self._half, "u": 0}.get(array.dtype.kind)

    def __len__(self) -> int:
        return len(self._array)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        if type(index) is (int if self._is_flat else tuple):
            return self._array.item(index)
        return _viewed(self._array[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        if self._least is not None:
            value = (int(value) - self._least) % (2 * self._half) + self._least
        self._array[index] = value


class _Records:
    def __init__(self, array: Any) -> None:
        self._array, self._kind = array, _record_class(array.dtype.names)
        self._fields = {name: _Numbers(array[name]) for name in array.dtype.names}

    def __len__(self) -> int:
        return len(self._array)

    def __getitem__(self, index: int) -> _Record | _Records:
        return self._kind(self, index) if self._array.ndim == 1 else _Records(self._array[index])

    def __setitem__(self, index: int, record: _Record) -> None:
        self._array[index] = record._records._array[record._index]


class _Record:
    __slots__ = ("_index", "_records")

    def __init__(self, records: _Records, index: int) -> None:
        self._records, self._index = records, index

    def __getitem__(self, name: str) -> Any:
        return self._records._fields[name]._array.item(self._index)

    def __setitem__(self, name: str, value: Any) -> None:
        self._records._fields[name][self._index] = value


@cache
def _record_class(names: tuple[str, ...]) -> type[_Record]:
    """Records whose fields are attributes too."""

    def field(name: str) -> property:
        return property(lambda own: own[name], lambda own, value: own.__setitem__(name, value))

    return type("Record", (_Record,), {"__slots__": (), **{name: field(name) for name in names}})
