"""Cache files that end in a checksum. A damaged one counts as missing, and is written anew.

Catching numba's errors would not do: damaged machine code loads well, and then crashes or lies.
"""

from __future__ import annotations

import hashlib
import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from numba.core.caching import IndexDataCacheFile

_SEAL_BYTES = hashlib.sha256().digest_size


def seal_cache(compiled: Any) -> None:
    cache = compiled._cache
    stamp = cache._impl.locator.get_source_stamp()
    cache._cache_file = _SealedFiles(cache.cache_path, cache._impl.filename_base, stamp)


class _SealedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """The seal follows numba's pickles, where unpickling does not look."""

    def save(self, key: Any, data: Any) -> None:
        # A new index numbers its files from 1 again, so it may name one that holds other code.
        super().save(key, (key, data))

    def load(self, key: Any) -> Any:
        saved = super().load(key)
        return saved[1] if saved and saved[0] == key else None

    def _load_index(self) -> Any:
        return super()._load_index() if _is_whole(Path(self._index_path)) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_whole(Path(self._data_path(name))) else None

    @contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[io.BytesIO]:
        yield (buffer := io.BytesIO())
        content = buffer.getvalue()
        # On a full disk the kernel still runs, and is compiled again the next time.
        with suppress(OSError), super()._open_for_write(filepath) as file:
            file.write(content + _seal(Path(filepath), content))


def _seal(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def _is_whole(path: Path) -> bool:
    try:
        content = path.read_bytes()
    except OSError:
        return False
    return content[-_SEAL_BYTES:] == _seal(path, content[:-_SEAL_BYTES])
