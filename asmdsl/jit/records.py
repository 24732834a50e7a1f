"""Laying data out for kernels: arrays of records, with lists as slices of one flat array."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from asmdsl.jit import Array
from asmdsl.model.arrays import Rows


def record(names: str, wide: str = "", real: str = "") -> np.dtype[np.void]:
    """A record of 64-bit floats (`real`), 64-bit integers (`wide`), then 32-bit integers."""
    kinds = (("f8", real), ("i8", wide), ("i4", names))
    return np.dtype([(name, kind) for kind, listed in kinds for name in listed.split()], align=True)


class Links:
    def __init__(self) -> None:
        self._items: list[int] = []

    def store(self, items: Iterable[int]) -> tuple[int, int]:
        """Append a list, and return the bounds of its slice."""
        start = len(self._items)
        self._items.extend(items)
        return start, len(self._items)

    def store_rows(self, rows: Rows, records: Array, name: str) -> None:
        """Append a row for each record, with its bounds in the fields `name` and `name_end`."""
        start, _ = self.store(rows.items.tolist())
        records[name], records[f"{name}_end"] = start + rows.starts[:-1], start + rows.starts[1:]

    def array(self) -> Array:
        return np.array(self._items, dtype=np.int32)
