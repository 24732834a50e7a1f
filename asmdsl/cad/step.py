"""A STEP file's parts, meshed in a process of their own: a broken file can crash the mesher."""

from __future__ import annotations

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from asmdsl.cad.gltf import Piece, read_gltf
from asmdsl.cad.solids import check_size, damaged

_PATIENCE = 900  # seconds
# A facet strays from its surface by at most 0.3% of the face's size, and turns by 0.35 radians.
_MESHER = (
    "import sys, cascadio; "
    "sys.exit(cascadio.step_to_glb(*sys.argv[1:], 0.003, 0.35, tol_relative=True))"
)
_COMPLAINT = re.compile(r"ERR Step\w+ *: *(.*?) *\**(?:\x1b.*)?$", re.MULTILINE)


def read_step(stored: bytes, name: str) -> tuple[list[Piece], str | None]:
    """With the first fault that the mesher read past, if any."""
    data = stored.lstrip(b"\xef\xbb\xbf \t\r\n")
    if not data.startswith((b"ISO-10303-21", b"/*")):
        raise damaged(name, "this is not a STEP file: it does not start with ISO-10303-21")
    if b"END-ISO-10303-21" not in data:
        raise damaged(name, "the STEP file is cut off: it does not end with END-ISO-10303-21")
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "assembly.step"), Path(folder, "assembly.glb")
        if data == stored and os.path.isfile(name):
            source = Path(name).absolute()
        else:
            source.write_bytes(data)
        command = [sys.executable, "-P", "-c", _MESHER, str(source), str(target)]
        try:
            done = subprocess.run(command, capture_output=True, timeout=_PATIENCE, check=False)
        except subprocess.TimeoutExpired:
            raise damaged(name, f"the STEP file was not read within {_PATIENCE} s") from None
        complaints = _COMPLAINT.findall((done.stdout + done.stderr).decode(errors="replace"))
        if done.returncode or not target.exists():
            cause = complaints[0] if complaints else "it has no solids, or is damaged"
            raise damaged(name, f"the STEP file cannot be read: {cause}")
        if lost := [each for each in complaints if "Unresolved" in each]:  # whole parts may be gone
            raise damaged(name, f"the STEP file refers to lines that it lacks: {lost[0]}")
        check_size(name, size=target.stat().st_size)
        return read_gltf(target.read_bytes(), name, is_from_step=True), next(iter(complaints), None)
