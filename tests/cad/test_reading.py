"""Each format, and files that are damaged, odd or too large."""

import json
import random
import re

import numpy as np
import pytest
import trimesh

import asmdsl
from asmdsl import SpecError, UsageError
from asmdsl.cad.naming import as_word, made_unique, title_of
from benchmarks.assemblies import as_mesh, box, machine, rod, write_folder
from tests.cad.helpers import PUMP, codes, converted
from tests.support.reports import run

PARTS = {"hub": box(40, 40, 0, 10) - rod(5, 2, 20), "pin": rod(5, 2, 30)}


def scene():
    found = trimesh.Scene()
    found.graph.update("group", matrix=trimesh.transformations.translation_matrix((1, 0, 0)))
    for name, solid in PARTS.items():
        found.add_geometry(as_mesh(solid.scale([0.001] * 3)), name, parent_node_name="group")
    return found


def test_the_pump_from_the_command_line(tmp_path):
    times, texts = PUMP.with_name("pump_times.csv"), []
    for name in ("a.asm", "b.asm"):
        done = run(
            "convert", PUMP, "-o", tmp_path / name, "--times", times, "--cycle", 26, "--json"
        )
        texts.append((tmp_path / name).read_text())
    assert done.code == 0 and texts[0] == texts[1] == asmdsl.format_text(texts[0])
    printed = json.loads(done.out)
    parts = {part["name"]: part for part in printed["parts"]}
    assert printed["units"] == [] and {f"screw_{k}" for k in range(1, 5)} < parts.keys()
    assert parts["housing"]["size"] == pytest.approx([68, 46, 22], abs=1e-3)
    assert parts["cover"]["centre"] == pytest.approx([0, 0, 26.5], abs=1e-3)
    assert run("check", "--strict", tmp_path / "a.asm").code == 0
    assert asmdsl.load(tmp_path / "a.asm").work == 96


@pytest.mark.parametrize(
    "schema", ["CONFIG_CONTROL_DESIGN", "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"]
)
def test_a_step_file_in_inches(schema, tmp_path):
    inch = (
        "#90001 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );\n"
        "#90002 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#90001);\n"
        "#90003 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\nENDSEC;\nEND-ISO"
    )
    text = PUMP.read_text().replace(
        "LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.)",
        "CONVERSION_BASED_UNIT('INCH',#90002) LENGTH_UNIT() NAMED_UNIT(#90003)",
    )
    text = re.sub(r"AUTOMOTIVE_DESIGN \{.*?\}", schema, text.replace("ENDSEC;\nEND-ISO", inch))
    (path := tmp_path / "펌프 1.STP").write_text("\ufeff" + text, newline="\r\n")
    result = asmdsl.convert_assembly(path, tmp_path / "a.asm")
    assert result.parts[0].size == pytest.approx(np.array([68, 46, 22]) * 25.4, abs=0.01)
    assert len(result.parts) == 12 and not result.units


@pytest.mark.parametrize("kind", ["glb", "gltf", "obj", "ascii"])
def test_every_format_gives_the_same_product(kind, tmp_path):
    expected = asmdsl.load(converted(PARTS, tmp_path)[1])
    path = tmp_path / "parts"
    if kind in ("glb", "gltf"):
        scene().export(path := tmp_path / f"parts.{kind}")
    elif kind == "obj":
        write_folder(PARTS, path, ".obj")
    else:
        for name, solid in PARTS.items():
            (path / f"{name}.stl").write_text(
                as_mesh(solid).export(file_type="stl_ascii"), "utf-16"
            )
    result = asmdsl.convert_assembly(path, tmp_path / "other.asm")
    assert asmdsl.load(tmp_path / "other.asm") == expected
    assert result.parts[0].centre == pytest.approx((1000 * kind.startswith("gl"), 0, 5), abs=1e-3)


def test_open_and_inside_out_meshes_still_block(tmp_path):
    expected = asmdsl.load(converted(PARTS, tmp_path)[1])
    hub, pin = map(as_mesh, PARTS.values())
    hub.update_faces(hub.face_normals[:, 0] < 0.999)
    pin.invert()
    for name, mesh in (("hub", hub), ("pin", pin)):
        mesh.export(tmp_path / "parts" / f"{name}.stl")
    result = asmdsl.convert_assembly(tmp_path / "parts", tmp_path / "other.asm")
    assert codes(result) == {"open-mesh"} and asmdsl.load(tmp_path / "other.asm") == expected


def test_a_single_part_is_a_product_with_a_warning(tmp_path):
    result, spec = converted({"hub": PARTS["hub"]}, tmp_path)
    assert codes(result) == {"single-part"} and asmdsl.solve(spec).plan.sequence == ("hub",)


@pytest.mark.parametrize("kind", ["step", "glb", "stl", "obj"])
def test_a_damaged_file_is_an_error_or_is_read(kind, tmp_path):
    whole = PUMP.read_bytes() if kind == "step" else scene().export(file_type=kind)
    whole, path, rng = (
        whole.encode() if isinstance(whole, str) else whole,
        tmp_path / f"a.{kind}",
        random.Random(kind),
    )
    cut = [b"", whole[:40], rng.randbytes(3000), *[whole[: len(whole) // 2]] * (kind != "obj")]
    for data in [*cut, *[whole[:60_000] + whole[90_000:]] * (kind == "step")]:
        path.write_bytes(data)
        with pytest.raises(SpecError) as raised:
            asmdsl.convert_assembly(path, tmp_path / "a.asm")
        assert raised.value.diagnostics[0].code in ("bad-assembly", "empty-file")
        assert not (tmp_path / "a.asm").exists()
    for _ in range(0 if kind == "step" else 25):
        data = bytearray(whole)
        data[rng.randrange(len(data))] = rng.randrange(256)
        path.write_bytes(data)
        done = run("convert", path, "-o", tmp_path / "a.asm")
        assert done.code == 1 or asmdsl.solve(tmp_path / "a.asm").plan


def test_what_is_no_assembly_or_too_large_is_said(tmp_path, monkeypatch):
    spec = tmp_path / "a.asm"
    assert "no .stl or .obj file" in run("convert", tmp_path, "-o", spec).err
    assert "export it as STEP" in run("convert", tmp_path / "a.SLDASM", "-o", spec).err
    assert "cannot open" in run("convert", tmp_path / "a.step", "-o", spec).err
    assert "asmdsl convert" in run("solve", PUMP).err
    folder = write_folder(machine(4), tmp_path / "parts")
    for limit, said in (("PARTS", "3 parts"), ("TRIANGLES", "3 triangles"), ("BYTES", "0 MB")):
        with monkeypatch.context() as patch:
            patch.setattr(f"asmdsl.cad.solids.MAX_{limit}", 3)
            assert all(said in run("convert", path, "-o", spec).err for path in (folder, PUMP))
    for option in (
        ["--parallel", 2],
        ["--sheet", "a"],
        ["--tolerance", 0],
        ["--tolerance", 99],
        ["--update"],
    ):
        assert run("convert", folder, "-o", spec, *option).code == 2
    with pytest.raises(UsageError, match=r"\.asm"):
        asmdsl.convert(folder, tmp_path / "a.csv")
    assert not spec.exists()


def test_names():
    assert made_unique(["a", "b", "a", "a_1"]) == ["a_2", "b", "a_3", "a_1"]
    assert as_word("Bolt M6 x 20 (zinc).SLDPRT") == "Bolt_M6_x_20_zinc"
    assert title_of(["Document"], ["\x10:V", "Motor mount"]) == "Motor mount"
    assert title_of(["Solid3", None], ["NAUO7"]) == "part"
    assert [title_of([name], ["NAUO7"]) for name in ("4711-01", "Shell")] == ["4711-01", "Shell"]


def test_stray_text_in_a_step_file_is_a_warning(tmp_path):
    (path := tmp_path / "a.step").write_text(
        PUMP.read_text().replace("processes');", "processes'); stray")
    )
    result = asmdsl.convert_assembly(path, tmp_path / "a.asm")
    assert len(result.parts) == 12 and "bad-assembly" in codes(result)


def test_a_buffer_beside_a_scene(tmp_path):
    files = scene().export(file_type="gltf", merge_buffers=True)
    (path := tmp_path / "a.gltf").write_bytes(
        files["model.gltf"].replace(b"gltf_buffer", b"my%20data")
    )
    assert "needs the file my data.bin" in run("convert", path, "-o", tmp_path / "a.asm").err
    (tmp_path / "my data.bin").write_bytes(files["gltf_buffer.bin"])
    assert len(asmdsl.convert_assembly(path, tmp_path / "a.asm").parts) == 2
