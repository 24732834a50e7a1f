"""The placed meshes of a glTF scene."""

from __future__ import annotations

import io
import json
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np
import trimesh

from asmdsl.cad.naming import title_of
from asmdsl.cad.solids import Floats, check_size, damaged
from asmdsl.diagnostics import AsmError
from asmdsl.formats.files import file_error

_MM_A_METRE = 1000
_COMPRESSIONS = ("KHR_draco_mesh_compression", "EXT_meshopt_compression", "EXT_mesh_gpu_instancing")
_DEEPEST = 200


class Piece(NamedTuple):
    """A part as it was read. It may have no faces."""

    title: str
    vertices: Floats
    faces: Any


def read_gltf(data: bytes, name: str, is_from_step: bool = False) -> list[Piece]:
    """In the order of the tree, in mm. In STEP, a mesh's name is the part's."""
    try:
        document, binary = _unpacked(data)
        return list(_pieces(document, binary, name, is_from_step))
    except AsmError:
        raise
    except FileNotFoundError as error:
        cause = f"it needs the file {error.filename or error}, which is not beside it"
        raise damaged(name, cause) from None
    except Exception as error:  # the library raises whatever a broken file runs it into
        raise damaged(
            name, f"this is not a sound glTF file ({type(error).__name__}: {error})"
        ) from None


def packed(document: dict[str, Any], binary: bytes) -> bytes:
    """The content of a .glb file."""
    text = json.dumps(document, separators=(",", ":")).encode()
    chunks = [
        (b"JSON", text + b" " * (-len(text) % 4)),
        (b"BIN\0", binary + bytes(-len(binary) % 4)),
    ]
    body = b"".join(struct.pack("<I", len(content)) + kind + content for kind, content in chunks)
    return b"glTF" + struct.pack("<II", 2, 12 + len(body)) + body


def _unpacked(data: bytes) -> tuple[dict[str, Any], bytes | None]:
    if not data.startswith(b"glTF"):
        return json.loads(data), None
    whole, text = struct.unpack_from("<II", data, 8)
    if whole > len(data):
        raise ValueError("it is cut off")
    return json.loads(data[20 : 20 + text]), data[28 + text : whole]


def _pieces(
    document: dict[str, Any], binary: bytes | None, name: str, is_from_step: bool
) -> Iterator[Piece]:
    if used := [each for each in document.get("extensionsUsed", ()) if each in _COMPRESSIONS]:
        message, advice = f"the file uses {used[0]}", "export it without that extension"
        raise file_error("unsupported-format", message, name, advice)
    nodes, meshes = document.get("nodes", []), document.get("meshes", [])
    leaves = list(_leaves(document))
    placed = [meshes[nodes[index]["mesh"]] for index, _ in leaves if "mesh" in nodes[index]]
    primitives = (primitive for mesh in placed for primitive in mesh["primitives"])
    corners = (p.get("indices", p["attributes"].get("POSITION")) for p in primitives)
    counts = (document["accessors"][each]["count"] for each in corners if each is not None)
    check_size(name, len(placed), sum(counts) // 3)
    titles = {}
    for index, outer in leaves:
        node = nodes[index]
        own = [node.get("name"), meshes[node["mesh"]].get("name") if "mesh" in node else None]
        titles[index] = (
            title_of(own[1:], [own[0], outer]) if is_from_step else title_of(own, [outer])
        )
    scene = _scene(document, binary, name) if placed else None
    for index, title in titles.items():
        vertices, faces = [np.zeros((0, 3))], [np.zeros((0, 3), dtype=np.int64)]
        for placing, mesh in _meshes(scene, index) if "mesh" in nodes[index] else ():
            faces.append(mesh.faces + sum(map(len, vertices)))
            vertices.append(trimesh.transform_points(mesh.vertices, placing) * _MM_A_METRE)
        yield Piece(title, np.concatenate(vertices), np.concatenate(faces))


def _leaves(document: dict[str, Any]) -> Iterator[tuple[int, object]]:
    """Each node with a mesh or with nothing, and the name of one that holds it alone."""
    nodes, scenes = document.get("nodes", []), document.get("scenes") or [{}]
    roots = scenes[document.get("scene", 0)].get("nodes", [])
    pending, seen = [(root, None, 0) for root in reversed(roots)], set[int]()
    while pending:
        index, outer, depth = pending.pop()
        if index in seen or depth > _DEEPEST:
            raise ValueError("its nodes are no tree")
        seen.add(index)
        node = nodes[index]
        if "mesh" in node or not (node.get("children") or "camera" in node or "extensions" in node):
            yield index, outer
        inner = node.get("name") if depth and len(node.get("children", ())) == 1 else None
        pending += [(child, inner, depth + 1) for child in reversed(node.get("children", ()))]


def _scene(document: dict[str, Any], binary: bytes | None, name: str) -> Any:
    """The library gets the geometry alone, and nodes that are named by their numbers."""
    bare = {key: document[key] for key in ("asset", "buffers", "bufferViews", "accessors")}
    bare["scenes"] = [document["scenes"][document.get("scene", 0)]]
    bare["buffers"] = [
        buffer | {"uri": unquote(buffer["uri"])} if "uri" in buffer else buffer
        for buffer in bare["buffers"]
    ]
    kept = ("children", "mesh", "matrix", "translation", "rotation", "scale")
    bare["nodes"] = [
        {"name": f"#{index}", **{key: node[key] for key in kept if key in node}}
        for index, node in enumerate(document["nodes"])
    ]
    bare["meshes"] = [
        {
            "primitives": [
                _bare(each) for each in mesh["primitives"] if "POSITION" in each["attributes"]
            ]
        }
        for mesh in document["meshes"]
    ]
    content = json.dumps(bare).encode() if binary is None else packed(bare, binary)
    beside = trimesh.resolvers.FilePathResolver(str(Path(name).absolute()))
    kind = "gltf" if binary is None else "glb"
    return trimesh.load_scene(io.BytesIO(content), kind, resolver=beside, process=False)


def _bare(primitive: dict[str, Any]) -> dict[str, Any]:
    kept: dict[str, Any] = {key: primitive[key] for key in ("indices", "mode") if key in primitive}
    return {"attributes": {"POSITION": primitive["attributes"]["POSITION"]}, **kept}


def _meshes(scene: Any, index: int) -> Iterator[tuple[Floats, Any]]:
    """The library hangs a node's primitives below it, if there are several."""
    own = f"#{index}"
    below = scene.graph.transforms.children.get(own, ())
    for node in (own, *(child for child in below if not child[1:].isdigit())):
        placing, geometry = scene.graph[node]
        if isinstance(mesh := scene.geometry.get(geometry), trimesh.Trimesh):
            yield placing, mesh
