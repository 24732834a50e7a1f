"""A file as it was at a git revision."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path

from asmdsl.diagnostics import UsageError


def content_at(revision: str, path: str | os.PathLike[str]) -> bytes | None:
    """None if the revision has no such file."""
    file = Path(path).resolve()
    _git(file, "rev-parse", "--git-dir", failure=f"{path} is not in a git repository")
    unknown = f"git knows no revision {revision!r}; a shallow clone may have to fetch it first"
    if not revision or revision.startswith("-"):
        raise UsageError(unknown)
    commit = _git(file, "rev-parse", "--verify", "-q", f"{revision}^{{commit}}", failure=unknown)
    unreadable = f"git cannot read {path} at {revision}"
    entry = _git(file, "ls-tree", commit.decode().strip(), "--", file.name, failure=unreadable)
    if not entry:
        return None
    return _git(file, "cat-file", "blob", entry.split()[2].decode(), failure=unreadable)


def _git(file: Path, *arguments: str, failure: str) -> bytes:
    # Inside a hook, git names its repository in a way that is wrong from any other folder.
    hidden = ("GIT_DIR", "GIT_WORK_TREE", "GIT_PREFIX")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = ["git", "--literal-pathspecs", "-C", str(file.parent), *arguments]
    try:
        done = subprocess.run(command, capture_output=True, env=environment, check=False)
    except OSError as error:
        raise UsageError(f"--against needs git, which cannot be run: {error.strerror}") from None
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().partition("\n")[0]
        raise UsageError(f"{failure} ({reason})" if reason else failure)
    return done.stdout
