"""Pictures on the work sheets, and the animation."""

import base64
import io
import json
import re
import shutil
import struct

import numpy as np
import pytest
import trimesh
from PIL import Image

import asmdsl
from tests.cad.helpers import MADE_UP
from tests.support.reports import RELAY, run


@pytest.fixture
def spec(tmp_path):
    folder = shutil.copytree(MADE_UP / "two_subassemblies", tmp_path / "cup")
    asmdsl.convert(folder, tmp_path / "cup.asm")
    return tmp_path / "cup.asm"


def test_each_step_has_a_picture_with_its_part_and_an_arrow(spec):
    done = run("solve", spec, "-o", page := spec.with_suffix(".html"))
    assert done.code == 0 and "Placeholders: 9 step times and the cycle time" in done.out
    assert "Placeholders: 9 step times" in page.read_text()
    pictures = re.findall(r'<img src="data:image/png;base64,([^"]+)"', page.read_text())
    assert len(pictures) == 9
    for picture in pictures:
        pixels = np.array(
            Image.open(io.BytesIO(base64.b64decode(picture))).convert("RGB"), dtype=int
        )
        warmth = pixels[..., 0] - pixels[..., 2]
        assert (warmth > 120).sum() > 50 and (warmth < -120).sum() > 50


def test_the_animation_moves_each_part_in_along_its_vector_in_order(spec):
    plan = asmdsl.solve(spec).plan
    asmdsl.save(plan, path := spec.with_suffix(".glb"))
    assert trimesh.load(path).extents == pytest.approx([0.03, 0.06, 0.03])  # y is up
    data = path.read_bytes()
    (length,) = struct.unpack_from("<I", data, 12)
    document, binary = json.loads(data[20 : 20 + length]), data[28 + length :]

    def values(accessor):
        view = document["bufferViews"][document["accessors"][accessor]["bufferView"]]
        return np.frombuffer(binary, "<f4", view["byteLength"] // 4, view["byteOffset"])

    (animation,), moves = document["animations"], {}
    for channel in animation["channels"]:
        sampler = animation["samplers"][channel["sampler"]]
        if sampler["interpolation"] == "LINEAR":
            start, end = values(sampler["output"]).reshape(2, 3)
            name = document["nodes"][channel["target"]["node"]]["name"]
            moves[name] = values(sampler["input"])[0], (end - start) / np.linalg.norm(end - start)
    below = {each.name: each.plan.steps for each in plan.subassemblies}
    steps = [step for outer in plan.steps for step in (*below.get(outer.name, ()), outer)]
    assert sorted(moves, key=lambda name: moves[name][0]) == [step.name for step in steps]
    assert all(moves[step.name][1] == pytest.approx(step.vector) for step in steps)


def test_a_missing_or_other_model(spec, tmp_path):
    page, film = spec.with_suffix(".html"), spec.with_suffix(".glb")
    moved = (tmp_path / "cup").rename(tmp_path / "moved")
    done = run("solve", spec, "-o", page)
    assert done.code == 0 and "no pictures" in done.err and "<img" not in page.read_text()
    assert run("solve", spec, "-o", film).code == run("solve", RELAY, "-o", film).code == 2
    assert run("solve", spec, "--assembly", moved).code == 2
    assert run("sweep", spec, "--cycles", 60, "-o", film).code == 2
    assert "no part of the spec" in run("solve", RELAY, "--assembly", moved, "-o", film).err
    (moved / "pin_a.stl").rename(moved / "dowel.stl")
    done = run("solve", spec, "--assembly", moved, "-o", film)
    assert done.code == 0 and "`pin_a`" in done.err and "`dowel`" in done.err
    spec.write_text(re.sub(r"(part pin_a.*)", r"\1  # solids: dowel", spec.read_text()))
    assert "not shown" not in run("solve", spec, "--assembly", moved, "-o", film).err
