"""From a STEP file, a glTF scene or a folder of meshes to named solids."""

from __future__ import annotations

import io
import logging
import os
import re
import unicodedata
from pathlib import Path

import numpy as np
import trimesh

from asmdsl.cad.gltf import Piece, read_gltf
from asmdsl.cad.naming import as_word, made_unique
from asmdsl.cad.solids import Assembly, Solid, check_size, damaged, face_normals
from asmdsl.cad.step import read_step
from asmdsl.diagnostics import UsageError
from asmdsl.formats.assemblies import MESH_SUFFIXES, assembly_kind
from asmdsl.formats.files import file_error, read_bytes
from asmdsl.formats.findings import Findings
from asmdsl.language.lines import UNPRINTABLE
from asmdsl.language.messages import listed

_FARTHEST = 1e12
_STL_HEADER, _STL_FACET = 84, 50  # bytes

logging.getLogger("trimesh").addHandler(logging.NullHandler())


def read_assembly(findings: Findings) -> Assembly:
    """The assembly that the findings' source names."""
    name = findings.source.name
    kind = assembly_kind(name)
    if kind in (None, "native"):
        advice = "export it as STEP (AP203, AP214 or AP242) or glTF, or its parts as STL or OBJ"
        raise file_error(
            "unsupported-format", "this is no assembly that asmdsl reads", name, advice
        )
    is_of_meshes, fault = kind in ("folder", "mesh"), None
    if is_of_meshes:
        pieces = _meshes(_mesh_files(name) if kind == "folder" else [Path(name)], name)
    elif kind == "step":
        pieces, fault = read_step(_content(name), name)
    else:
        pieces = read_gltf(_content(name), name)
    pieces = [_tidied(piece, name) for piece in pieces]
    if fault and not all(len(p.faces) and Solid("", *p).is_closed for p in pieces):
        raise damaged(name, f"the STEP file is damaged, and surfaces are missing: {fault}")
    if fault:
        message = f"the STEP file has a fault ({fault}); {len(pieces):,} whole parts were read"
        findings.warning("bad-assembly", message, None, "check that no part is missing")
    if empty := sorted({piece.title for piece in pieces if not len(piece.faces)}):
        message = f"left out, as there is no surface to them: {listed(empty)}"
        advice = "if they are parts, a plan may pass through them: export them with the assembly"
        findings.warning("empty-component", message, None, advice)
    if not (pieces := [piece for piece in pieces if len(piece.faces)]):
        cause = "the assembly has no parts with a surface; they may be in other files"
        raise damaged(name, cause)
    words = [_as_name(p.title) if is_of_meshes else as_word(p.title) or "part" for p in pieces]
    solids = (Solid(word, *piece) for word, piece in zip(made_unique(words), pieces, strict=True))
    path = Path(os.path.abspath(name))
    title = _as_name(path.name if kind == "folder" else path.stem)
    return Assembly(title, tuple(solids), "" if is_of_meshes else "mm", 1 if kind == "gltf" else 2)


def _as_name(stem: str) -> str:
    return UNPRINTABLE.sub("_", unicodedata.normalize("NFC", stem)).strip() or "part"


def _content(name: str) -> bytes:
    check_size(name, size=os.path.getsize(name) if os.path.isfile(name) else 0)
    if not (data := read_bytes(name, is_limited=False)):
        raise file_error("empty-file", "the file is empty", name, "check that it was saved")
    return data


def _mesh_files(folder: str) -> list[Path]:
    def natural(path: Path) -> tuple[str, str]:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.name), path.name

    try:
        paths = sorted((p for p in Path(folder).iterdir() if p.name[0] != "."), key=natural)
    except OSError as error:
        raise UsageError(f"cannot open {folder}: {error.strerror}") from None
    if not (files := [path for path in paths if path.suffix.lower() in MESH_SUFFIXES]):
        advice = "give a folder with one such file for each part, each in its place"
        raise file_error("bad-assembly", "the folder has no .stl or .obj file", folder, advice)
    check_size(folder, len(files), size=sum(p.stat().st_size for p in files if p.is_file()))
    return files


def _meshes(files: list[Path], name: str) -> list[Piece]:
    pieces, triangles = [], 0
    for path in files:
        pieces.append(_mesh(path))
        check_size(name, triangles=(triangles := triangles + len(pieces[-1].faces)))
    return pieces


def _mesh(path: Path) -> Piece:
    """A part that cannot be read is an error: without it, a plan could pass through it."""
    data, kind = _content(str(path)), path.suffix.lower()[1:]
    facets = int.from_bytes(data[_STL_HEADER - 4 : _STL_HEADER], "little")
    if kind == "stl" and 0 <= len(data) - _STL_HEADER - _STL_FACET * facets < _STL_FACET:
        data = data[: _STL_HEADER + _STL_FACET * facets]
    else:
        is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        text = data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")
        if kind == "stl" and not re.search(r"(?is)endsolid[^\n\r]*\W*\Z", text[-1000:]):
            raise damaged(str(path), "the STL file is cut off, or is no STL file")
        data = "".join(f"{' '.join(line.split())}\n" for line in text.splitlines()).encode()
    try:
        mesh = trimesh.load_mesh(io.BytesIO(data), kind, process=False, skip_materials=True)
    except Exception as error:  # the library raises whatever a broken file runs it into
        raise damaged(
            str(path), f"the mesh cannot be read ({type(error).__name__}: {error})"
        ) from None
    if not len(mesh.faces):
        raise damaged(str(path), "the mesh has no faces")
    return Piece(path.stem, np.asarray(mesh.vertices), np.asarray(mesh.faces))


def _tidied(piece: Piece, name: str) -> Piece:
    """With each corner once, and no faces without an area."""
    title, vertices, faces = piece
    if not len(faces):
        return piece
    if vertices.shape[1:] != (3,) or faces.min() < 0 or faces.max() >= len(vertices):
        raise damaged(name, f"`{title}` has a face with a corner that it does not list")
    if not (np.abs(corners := vertices[faces.ravel()]) < _FARTHEST).all():
        raise damaged(name, f"`{title}` has a corner that is no number, or out of range")
    grain = max(float(np.ptp(corners, axis=0).max()), 1 / _FARTHEST) / 2**20
    cells = np.rint((corners - corners.min(axis=0)) / grain).astype(np.int64)
    _, first, place = np.unique(
        cells @ [1 << 42, 1 << 21, 1], return_index=True, return_inverse=True
    )
    vertices, faces = corners[first], place.reshape(-1, 3).astype(np.int32)
    faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
    return Piece(title, vertices, faces if face_normals(vertices[faces]).any() else faces[:0])
