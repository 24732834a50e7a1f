"""The files that a command's arguments name, folders included."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from asmdsl.diagnostics import UsageError


def spec_files(paths: Iterable[str], suffixes: tuple[str, ...]) -> list[str]:
    """Each file once: those that are named, and those in folders that have one of the suffixes."""
    found: dict[str, str] = {}
    for path in paths:
        files = sorted(_within(path, suffixes)) if os.path.isdir(path) else [path]
        if not files:
            raise UsageError(f"the folder {path} has no {' or '.join(suffixes)} file")
        for file in files:
            found.setdefault(os.path.realpath(file), file)
    return list(found.values())


def _within(folder: str, suffixes: tuple[str, ...]) -> Iterator[str]:
    def refuse(error: OSError) -> None:
        raise UsageError(f"cannot open {error.filename}: {error.strerror}")

    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for name in files:
            if name.lower().endswith(suffixes) and not name.startswith("."):
                yield os.path.join(parent, name).removeprefix(os.curdir + os.sep)
