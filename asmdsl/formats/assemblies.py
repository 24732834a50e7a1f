"""Telling a CAD assembly from other input, without the libraries that read it."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Literal

from asmdsl.formats.files import FilePath

Kind = Literal["step", "gltf", "mesh", "folder", "native"]

MESH_SUFFIXES = (".stl", ".obj")
_BY_SUFFIX: dict[str, Kind] = {
    **dict.fromkeys((".step", ".stp", ".p21"), "step"),
    **dict.fromkeys((".glb", ".gltf"), "gltf"),
    **dict.fromkeys(MESH_SUFFIXES, "mesh"),
    **dict.fromkeys((".sldasm", ".sldprt", ".iam", ".ipt", ".catproduct", ".f3d"), "native"),
    **dict.fromkeys((".fcstd", ".iges", ".igs", ".x_t", ".jt", ".3mf", ".stpz", ".fbx"), "native"),
}


def assembly_kind(path: FilePath) -> Kind | None:
    """By its first bytes, else by its name. A pipe is not looked into."""
    if os.path.isdir(path):
        return "folder"
    start = b""
    if os.path.isfile(path) and os.access(path, os.R_OK):
        with open(path, "rb") as file:
            start = file.read(64).lstrip(b"\xef\xbb\xbf \t\r\n")
    if start.startswith((b"ISO-10303-21", b"glTF\x02")):
        return "gltf" if start.startswith(b"glTF") else "step"
    return _BY_SUFFIX.get(Path(path).suffix.lower())
