"""Compiling kernels with numba, cached wherever a folder can be written."""

from __future__ import annotations

import hashlib
import os
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from asmdsl.control import Control, Progress
from asmdsl.jit.interpreting import interpreted
from asmdsl.jit.sealing import seal_cache

Function = TypeVar("Function", bound=Callable[..., Any])

# A numpy array, often of records. Their fields are attributes in a kernel, which mypy cannot see.
Array = Any

COMPILING = "Compiling search kernels. This takes some seconds, the first time that each is used."

IS_INTERPRETED = bool(numba.config.DISABLE_JIT)
# Counts of work are divided by this, so that an interpreted search ends and hears Ctrl-C in time.
SLOWDOWN = 100 if IS_INTERPRETED else 1


def kernel(function: Function) -> Function:
    """A compiled entry point that releases the GIL. Like a `helper`, it must not allocate."""
    if IS_INTERPRETED:
        return cast(Function, interpreted(function))
    # Without numba's runtime, passing an array costs no atomic reference count.
    compiled = numba.njit(nogil=True, error_model="numpy", _nrt=False, no_cfunc_wrapper=True)(
        function
    )
    if folder := _cache_folder(Path(function.__code__.co_filename).parent):
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = users_folder
        seal_cache(compiled)
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """A function that only kernels call. It is inlined into them and cached with them."""
    if IS_INTERPRETED:
        return function
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    compiled = numba.njit(error_model="numpy", _nrt=False, **options)(function)
    template_for = compiled.get_call_template

    # Left alone, numba compiles a copy for each integer width and constant that a caller passes.
    def one_template(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        widened = (
            numba.int64 if isinstance(kind, numba.types.Integer) and kind.signed else kind
            for kind in map(numba.types.unliteral, arguments)
        )
        return template_for(tuple(widened), keywords)

    compiled.get_call_template = one_template
    return cast(Function, compiled)


def is_loaded(entry_point: Any) -> bool:
    return IS_INTERPRETED or bool(entry_point.signatures)


@contextmanager
def loading(control: Control) -> Iterator[None]:
    """Wrap a kernel's first call: any compiling stops the clock, and the user hears of it."""

    class Announcer(event.Listener):  # type: ignore[misc]
        has_spoken = False

        def on_start(self, _: object) -> None:
            control.clock.stop(1)
            if not self.has_spoken:
                self.has_spoken = True
                control.report(Progress("compiling", notice=COMPILING))

        def on_end(self, _: object) -> None:
            control.clock.stop(-1)

    with control.clock.loading(), event.install_listener("numba:compile", Announcer()):
        yield


@cache
def _cache_folder(package: Path) -> Path | None:
    """A folder named after the kernels' sources: numba alone misses edits to their helpers."""
    digest = hashlib.sha256()
    for source in [*sorted(Path(__file__).parent.glob("*.py")), *sorted(package.glob("*.py"))]:
        digest.update(source.read_bytes())
    for root in _cache_roots():
        folder = root / digest.hexdigest()[:16]
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _cache_roots() -> Iterator[Path]:
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if named := os.environ.get(variable):
            yield Path(named, "asmdsl")
    with suppress(RuntimeError):  # no home folder
        yield Path.home() / ".cache" / "asmdsl"
    if hasattr(os, "getuid"):
        # The cache is unpickled, so in the shared temp folder it must be ours alone.
        with suppress(OSError):
            private = Path(tempfile.gettempdir(), f"asmdsl-{os.getuid()}")
            private.mkdir(mode=0o700, exist_ok=True)
            status = private.lstat()
            if status.st_uid == os.getuid() and status.st_mode == stat.S_IFDIR | 0o700:
                yield private
