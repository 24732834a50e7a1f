"""A picture of each step: what is there in grey, and the new part in orange, with an arrow."""

from __future__ import annotations

import base64
import io
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from PIL import Image, ImageDraw

from asmdsl.cad.kernels.painting import DEPTH, LIGHT, OWNER, paint
from asmdsl.cad.solids import Floats, diagonal_of
from asmdsl.cad.staging import Motion, Stage
from asmdsl.jit import Array

_WIDTH, _HEIGHT = 480, 340
_SMOOTHING, _PREVIEW = 1.5, 0.15  # times that size
_OLD, _NEW, _ARROW = np.array([205, 212, 222], "f4"), np.array([255, 150, 40], "f4"), (20, 80, 190)
_SURROUNDINGS = 5  # a small part is shown with so many times its own size around it
_ARROW_LENGTH = 0.3  # of what is shown
_WELL_SEEN = 0.4  # of the best view: up to there, the view stays as it was


def pictures_of(stage: Stage) -> dict[str, str]:
    """A data URI by step."""
    return {name: _as_uri(picture) for name, picture in _Camera(stage).level(stage.motions)}


class _Camera:
    def __init__(self, stage: Stage) -> None:
        self._assembly = assembly = stage.assembly
        self._origin = assembly.box_of(range(len(assembly.solids))).mean(axis=0)
        self._triangles = [(s.triangles - self._origin).astype(np.float32) for s in assembly.solids]
        up = np.eye(3)[assembly.up]
        eyes = product((0.62, -0.62), (0.8, -0.8), (-1, 1))
        self._views = [_view(np.roll([x, y, z], assembly.up + 1), up) for z, x, y in eyes]

    def level(self, motions: Sequence[Motion]) -> Iterator[tuple[str, Image.Image]]:
        placed, view = list[int](), self._views[0]
        for motion in motions:
            yield from self.level(motion.inner)
            seen = [self._visible(placed, motion, each) for each in (view, *self._views)]
            if seen[0] < _WELL_SEEN * max(seen):
                view = next(
                    v for v, own in zip(self._views, seen[1:], strict=True) if own > 0.9 * max(seen)
                )
            yield motion.name, self._picture(placed, motion, view)
            placed += motion.solids

    def _visible(self, placed: list[int], motion: Motion, view: Floats) -> float:
        """How much of the new part shows; more, if it comes from the viewer's side."""
        frame, _ = self._framed(placed, motion, view, _PREVIEW)
        owners = self._painted([*placed, *motion.solids], frame, _PREVIEW)[..., OWNER]
        comes_from_here = motion.vector and view[2] @ motion.vector > 0
        return float(np.isin(owners, motion.solids).sum() + 1) * (1.5 if comes_from_here else 1)

    def _framed(
        self, placed: list[int], motion: Motion, view: Floats, zoom: float
    ) -> tuple[Floats, Floats]:
        """From the assembly to pixels, and there the arrow's tail and tip."""
        own, shown = (
            self._assembly.box_of(s) - self._origin for s in (motion.solids, placed + motion.solids)
        )
        reach = max(_SURROUNDINGS * diagonal_of(own), diagonal_of(shown) / 5) / 2
        shown = shown.clip(own.mean(axis=0) - reach, own.mean(axis=0) + reach)
        vector = np.array(motion.vector or (0, 0, 0))
        tip = own.mean(axis=0) - vector * (
            abs(vector) @ (own[1] - own[0]) / 2 + diagonal_of(shown) / 50
        )
        arrow = np.array([tip - vector * _ARROW_LENGTH * diagonal_of(shown), tip])
        points = np.array([*product(*shown.T), *arrow]) @ view.T
        size, extent = np.array([_WIDTH, _HEIGHT, 0]) * zoom, np.ptp(points, axis=0)
        scale = 0.92 * min(size[:2] / extent[:2].clip(min=1e-12))
        offset = size / 2 - scale * (points.min(axis=0) + extent / 2)
        return np.column_stack([scale * view, offset]), scale * points[-2:, :2] + offset[:2]

    def _painted(self, solids: Sequence[int], frame: Floats, zoom: float) -> Array:
        canvas = np.full(
            (round(_HEIGHT * zoom), round(_WIDTH * zoom), 3), (1e30, 0, -1), dtype=np.float32
        )
        boxes = self._assembly.boxes[list(solids)] - self._origin
        centres = boxes.mean(axis=1) @ frame[:2, :3].T + frame[:2, 3]
        halves = np.ptp(boxes, axis=1) @ abs(frame[:2, :3]).T / 2
        is_shown = ((centres + halves > 0) & (centres - halves < canvas.shape[1::-1])).all(axis=1)
        for solid in np.compress(is_shown, solids).tolist():
            paint(self._triangles[solid], frame, float(solid), canvas, np.zeros((3, 3)))
        return canvas

    def _picture(self, placed: list[int], motion: Motion, view: Floats) -> Image.Image:
        frame, arrow = self._framed(placed, motion, view, _SMOOTHING)
        whole, new = (
            self._painted(s, frame, _SMOOTHING) for s in (placed + motion.solids, motion.solids)
        )
        is_new = new[..., OWNER] >= 0
        is_seen = is_new & (new[..., DEPTH] <= whole[..., DEPTH])
        colours = np.where(is_seen[..., None], _NEW, _OLD) * _shades(whole)[..., None]
        colours[whole[..., OWNER] < 0] = 255
        is_hidden = is_new & ~is_seen  # it shows through
        colours[is_hidden] = 0.68 * colours[is_hidden] + 0.32 * _NEW * _shades(new)[is_hidden, None]
        picture = Image.fromarray(colours.astype(np.uint8))
        if motion.vector:
            _draw_arrow(ImageDraw.Draw(picture), *arrow)
        return picture.resize((_WIDTH, _HEIGHT), Image.Resampling.BILINEAR)


def _view(eye: Floats, up: Floats) -> Floats:
    """Its rows point right, down and away."""
    away = -eye / np.linalg.norm(eye)
    right = np.cross(away, up) / np.linalg.norm(np.cross(away, up))
    return np.array([right, np.cross(away, right), away])


def _shades(canvas: Array) -> Array:
    """Dark along creases and outlines."""
    shades = 0.45 + 0.58 * canvas[..., LIGHT]
    for axis in (0, 1):
        for step in (1, -1):
            jump = canvas - np.roll(canvas, step, axis)
            is_outline = (jump[..., DEPTH] < -8) | (
                (jump[..., OWNER] != 0) & (jump[..., DEPTH] <= 0)
            )
            shades[is_outline | (jump[..., LIGHT] < -0.12)] = 0.35
    return shades.clip(max=1)


def _draw_arrow(draw: ImageDraw.ImageDraw, tail: Floats, tip: Floats) -> None:
    along = (tip - tail) / max(float(np.linalg.norm(tip - tail)), 1)
    across, neck = along[::-1] * [1, -1], tip - 32 * along
    side = [(tail, 5), (neck, 5), (neck, 16)]
    points = [tip, *(at + w * across for at, w in side[::-1]), *(at - w * across for at, w in side)]
    draw.polygon([(x, y) for x, y in points], fill=_ARROW, outline="white")


def _as_uri(picture: Image.Image) -> str:
    picture.quantize(64, Image.Quantize.FASTOCTREE).save(content := io.BytesIO(), "PNG")
    return f"data:image/png;base64,{base64.b64encode(content.getvalue()).decode()}"
