"""The files of a git repository as they were at a revision."""

from __future__ import annotations

import hashlib
import os
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from asmdsl.diagnostics import UsageError
from asmdsl.formats.files import MAX_BYTES, FilePath
from asmdsl.formats.lfs import Pointer, pointer_in


@dataclass(frozen=True)
class Revision:
    """`name` is as the user gave it. Paths are git's: from `root`, with slashes."""

    name: str
    commit: str
    root: Path

    @classmethod
    def find(cls, name: str, path: FilePath) -> Revision:
        """The revision in the repository that holds this file."""
        folder, outside = Path(path).resolve().parent, f"{path} is not in a git repository"
        up = _line(_git(folder, "rev-parse", "--show-cdup", failure=outside))
        unknown = f"git knows no revision {name!r}; a shallow clone may have to fetch it first"
        if not name or name.startswith("-"):
            raise UsageError(unknown)
        commit = _git(folder, "rev-parse", "--verify", "-q", f"{name}^{{commit}}", failure=unknown)
        return cls(name, _line(commit), (folder / up).resolve())

    def path_of(self, file: FilePath) -> str | None:
        """Git's path for a file of the work tree, or None for one outside it."""
        whole = Path(file).resolve()
        return whole.relative_to(self.root).as_posix() if whole.is_relative_to(self.root) else None

    def former_path(self, path: str) -> str | None:
        """The path itself if the revision has it, or else the one that git says it came from."""
        return path if self._blob(path) else self._renames.get(path)

    def vanished(self) -> list[str]:
        """The revision's files that the work tree lacks, but for those that git saw renamed."""
        gone = self._changed("--no-renames", "--diff-filter=D")[1::2]
        renamed = set(self._renames.values())
        return [path for path in gone if path not in renamed]

    def read(self, path: str) -> bytes:
        """The content of one of the revision's files, also if Git LFS holds it."""
        data = _git(self.root, "cat-file", "blob", self._blob(path), failure=self._failure(path))
        pointer = pointer_in(data)
        return self._from_lfs(path, pointer, data) if pointer else data

    @cached_property
    def _renames(self) -> dict[str, str]:
        """Old paths by new ones. The index is compared, since that runs no filter."""
        fields = self._changed("--cached", "--find-renames", "--diff-filter=R")
        return dict(zip(fields[2::3], fields[1::3], strict=True))

    def _changed(self, *options: str) -> list[str]:
        arguments = ("diff-index", "-z", "--name-status", *options, self.commit, "--")
        listed = _git(self.root, *arguments, failure=f"git cannot compare with {self.name}")
        return list(map(os.fsdecode, listed.split(b"\0")[:-1]))

    def _blob(self, path: str) -> str:
        entry = _git(self.root, "ls-tree", self.commit, "--", path, failure=self._failure(path))
        return entry.split()[2].decode() if entry.split()[1:2] == [b"blob"] else ""

    def _from_lfs(self, path: str, pointer: Pointer, text: bytes) -> bytes:
        failure = f"{path} at {self.name} is in Git LFS, and"
        if pointer.size > MAX_BYTES:
            raise UsageError(f"{failure} larger than the limit of {MAX_BYTES >> 20} MB")
        failure += " cannot be fetched; that needs git-lfs and its server"
        folder = _line(_git(self.root, "rev-parse", "--git-common-dir", failure=failure))
        name = pointer.sha256
        with suppress(OSError):  # what was fetched before needs neither git-lfs nor a network
            data = Path(self.root, folder, "lfs/objects", name[:2], name[2:4], name).read_bytes()
            if hashlib.sha256(data).hexdigest() == name:
                return data
        data = _git(self.root, "lfs", "smudge", "--", path, failure=failure, given=text)
        if pointer_in(data):  # git-lfs was set to skip this file
            raise UsageError(failure)
        return data

    def _failure(self, path: str) -> str:
        return f"git cannot read {path} at {self.name}"


def _line(output: bytes) -> str:
    return os.fsdecode(output).rstrip("\r\n")


def _git(folder: Path, *arguments: str, failure: str, given: bytes = b"") -> bytes:
    # Inside a hook, git names its repository in a way that is wrong from any other folder.
    hidden = ("GIT_DIR", "GIT_WORK_TREE", "GIT_PREFIX", "GIT_LFS_SKIP_SMUDGE")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = ["git", "--literal-pathspecs", "-C", str(folder), *arguments]
    try:
        done = subprocess.run(
            command, input=given, capture_output=True, env=environment, check=False
        )
    except OSError as error:
        raise UsageError(f"--against needs git, which cannot be run: {error.strerror}") from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().splitlines()
        reason = next((line for line in said if not line.startswith("Downloading")), "")
        raise UsageError(f"{failure} ({reason})" if reason else failure)
    return done.stdout
