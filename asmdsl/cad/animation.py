"""A plan as a glTF animation: each part appears, and moves in along its direction."""

from __future__ import annotations

import colorsys
from collections.abc import Sequence
from typing import Any

import numpy as np

from asmdsl.cad.gltf import packed
from asmdsl.cad.solids import diagonal_of
from asmdsl.cad.staging import Motion, Stage
from asmdsl.jit import Array

_METRES_A_MM = 0.001
_MOVING, _PAUSE, _AT_THE_END = 0.9, 0.3, 2.0  # seconds
_Z_UP_TO_Y_UP = [-(0.5**0.5), 0, 0, 0.5**0.5]
_FLOAT, _INDEX = 5126, 5125
_VERTICES, _INDICES = 34962, 34963


def animation_of(stage: Stage) -> bytes:
    """The content of a .glb file. At rest, it shows the finished product."""
    return _Film(stage).content()


class _Film:
    def __init__(self, stage: Stage) -> None:
        self._stage, self._assembly, self._clock = stage, stage.assembly, _PAUSE
        self._origin = stage.assembly.box_of(range(len(stage.assembly.solids))).mean(axis=0)
        self._binary = bytearray()
        self._lists: dict[str, list[Any]] = {}
        self._animation: dict[str, Any] = {"name": "Assembly", "channels": [], "samplers": []}

    def content(self) -> bytes:
        root: dict[str, Any] = {
            "name": self._assembly.name,
            "children": self._level(self._stage.motions),
        }
        root |= {"rotation": _Z_UP_TO_Y_UP} if self._assembly.up == 2 else {}
        scene = {"nodes": [top := self._add("nodes", root)]}
        self._animate(
            top, "translation", "STEP", {0: (0, 0, 0), self._clock + _AT_THE_END: (0, 0, 0)}
        )
        document = {
            "asset": {"version": "2.0", "generator": "asmdsl"},
            "scene": 0,
            "scenes": [scene],
        }
        document |= {**self._lists, "animations": [self._animation]}
        return packed(
            document | {"buffers": [{"byteLength": len(self._binary)}]}, bytes(self._binary)
        )

    def _level(self, motions: Sequence[Motion]) -> list[int]:
        """Their nodes. A subassembly is built at the start of its way in."""
        nodes, placed = [], list[int]()
        for motion in motions:
            appears = self._clock
            content = (
                {"children": self._level(motion.inner)}
                if motion.inner
                else {"mesh": self._mesh(motion)}
            )
            nodes.append(node := self._add("nodes", {"name": motion.name, **content}))
            start = np.array(motion.vector or (0, 0, 0)) * -self._way(motion, placed) * _METRES_A_MM
            way = {self._clock: start, self._clock + _MOVING: (0, 0, 0)}
            self._animate(node, "translation", "LINEAR", way)
            if not motion.inner:
                self._animate(node, "scale", "STEP", {0: (0, 0, 0), appears: (1, 1, 1)})
            self._clock += _MOVING + _PAUSE
            placed += motion.solids
        return nodes

    def _way(self, motion: Motion, placed: list[int]) -> float:
        """Long enough to start clear of all that is there."""
        own, there = (self._assembly.box_of(s) for s in (motion.solids, placed or motion.solids))
        vector = np.array(motion.vector or (0, 0, 0))
        depth = (own * vector).max(axis=0).sum() - (there * vector).min(axis=0).sum()
        return float(
            max(depth, 0) + 0.15 * diagonal_of(there) + bool(motion.inner) * diagonal_of(own) / 2
        )

    def _mesh(self, motion: Motion) -> int:
        hue = (
            len(self._lists.get("meshes", ())) * 0.381966 % 1
        )  # the golden angle keeps neighbours apart
        look = {
            "baseColorFactor": [*colorsys.hsv_to_rgb(hue, 0.55, 0.75), 1],
            "metallicFactor": 0.1,
        }
        material = self._add("materials", {"pbrMetallicRoughness": look, "doubleSided": True})
        primitives = [
            {
                "attributes": {
                    "POSITION": self._store(
                        (solid.vertices - self._origin) * _METRES_A_MM, _VERTICES
                    )
                },
                "indices": self._store(solid.faces.ravel(), _INDICES),
                "material": material,
            }
            for solid in (self._assembly.solids[index] for index in motion.solids)
        ]
        return self._add("meshes", {"name": motion.name, "primitives": primitives})

    def _animate(self, node: int, path: str, interpolation: str, frames: dict[float, Any]) -> None:
        times, values = (self._store(np.array(list(each))) for each in (frames, frames.values()))
        samplers, target = self._animation["samplers"], {"node": node, "path": path}
        self._animation["channels"].append({"sampler": len(samplers), "target": target})
        samplers.append({"input": times, "output": values, "interpolation": interpolation})

    def _store(self, values: Array, target: int | None = None) -> int:
        """Returns the accessor."""
        values = values.astype("<u4" if target == _INDICES else "<f4")
        view = {"buffer": 0, "byteOffset": len(self._binary), "byteLength": values.nbytes}
        self._binary += values.tobytes()
        accessor = {
            "bufferView": self._add("bufferViews", view | ({"target": target} if target else {})),
            "componentType": _INDEX if target == _INDICES else _FLOAT,
            "type": "VEC3" if values.ndim == 2 else "SCALAR",
            "count": len(values),
            "min": np.atleast_1d(values.min(axis=0)).tolist(),
            "max": np.atleast_1d(values.max(axis=0)).tolist(),
        }
        return self._add("accessors", accessor)

    def _add(self, kind: str, item: object) -> int:
        self._lists.setdefault(kind, []).append(item)
        return len(self._lists[kind]) - 1
