"""`convert --update` renews the geometry and loses nothing."""

import random
import re

import pytest
import trimesh

import asmdsl
from asmdsl import UsageError
from asmdsl.cad.fingerprints import facts_of
from benchmarks.assemblies import as_mesh, box, machine, rod
from tests.cad.helpers import MADE_UP, codes, converted
from tests.cad.test_geometry import solids_in

OLD = {"hub": box(40, 40, 0, 10) - rod(5, 2, 20), "pin": rod(5, 2, 30), "tag": box(4, 4, -1, 0)}
CAP = {"cap": rod(8, 25, 33) - rod(5, 20, 30)}


def edit(spec, *changes, added=""):
    text = spec.read_text()
    for pattern, replacement in changes:
        text, count = re.subn(pattern, replacement, text, count=1)
        assert count
    spec.write_text(text + added)
    return text + added


def test_edits_are_kept_and_new_parts_come_in(tmp_path):
    _, spec = converted(OLD, tmp_path)
    edit(
        spec,
        (r"part pin +time 5", '# oil it first\npart pin "Dowel" time 7 tool press'),
        (r"(liaison pin +to hub +along -z)  free \+z", r"\1 after oil # glued"),
        ("cycle 60 s", "cycle 15 s"),
        added="task oil time 2 after hub\napart pin, tag\n",
    )
    result, _ = converted(OLD | CAP, tmp_path, update=True)
    product, text = asmdsl.load(spec), spec.read_text()
    pin = next(step for step in product.steps if step.name == "pin")
    (glued,) = (each for each in product.liaisons if each.after)
    assert (pin.label, pin.time, pin.tool, product.cycle, glued.free) == (
        "Dowel",
        7,
        "press",
        15,
        set(),
    )
    assert all(
        kept in text for kept in ("# oil it first\n", "# glued", "task oil time 2 after hub\n")
    )
    assert codes(result) == {"new-part"} and "cap" in asmdsl.solve(spec).plan.sequence
    converted(OLD | CAP, tmp_path, update=True)
    assert spec.read_text() == text


def test_what_no_longer_fits_is_reported_and_stays_as_a_comment(tmp_path):
    _, spec = converted(OLD | CAP, tmp_path)
    edit(
        spec,
        (r"part cap +time 5.*", 'part cap "Red cap" time 9'),
        (r"(liaison pin +to hub +along -z)  free \+z", r"\1"),
        added="task pack time 2 after cap, pin\nsetup cap to pack 1\ntogether cap, tag, hub\n",
    )
    result, _ = converted(OLD | {"hub": box(40, 40, 0, 10) - rod(5, -1, 20)}, tmp_path, update=True)
    product, text = asmdsl.load(spec), spec.read_text()
    assert sum(found.code == "no-longer-fits" for found in result.diagnostics) == 5
    for lost in (
        'part cap "Red cap" time 9',
        "task pack time 2 after cap, pin",
        "setup cap to pack 1",
    ):
        assert f"# no longer fits: {lost}\n" in text
    assert product.steps[-1].after[0].names == ("pin",) and product.zones[0].names == ("tag", "hub")
    assert not result.has_errors and product.liaisons[0].along | product.liaisons[1].along >= {
        "+z",
        "-z",
    }


def test_a_rule_that_clashes_with_the_new_geometry_fails_the_update(tmp_path):
    _, spec = converted(OLD | {"cap": rod(8, 10, 12).translate((14, 0, 0))}, tmp_path)
    edit(spec, (r"(part pin +time 5)", r"\1 after cap"))
    result, _ = converted(OLD | CAP, tmp_path, update=True)
    assert result.has_errors and "conflicting-order" in codes(result)


def test_a_table_replaces_placeholders_and_its_own_times_but_not_a_persons(tmp_path):
    (table := tmp_path / "times.csv").write_text("part,time\nHub,3\npin,4\nnut,1\n")
    result, spec = converted(OLD, tmp_path, times=table)
    assert "unused-time" in codes(result)
    edit(spec, (r"(part pin +time) 4", r"\1 8"))
    converted(OLD, tmp_path, update=True)
    table.write_text("part,time\nhub,6\npin,2\ntag,1.5\n")
    result, _ = converted(OLD, tmp_path, times=table, cycle=20, update=True)
    assert {s.name: s.time for s in asmdsl.load(spec).steps} == {"hub": 6, "pin": 8, "tag": 1.5}
    assert "kept-time" in codes(result) and "placeholder" not in spec.read_text()


def test_edits_are_not_written_over_by_accident(tmp_path):
    _, spec = converted(OLD, tmp_path, tolerance="0.3")
    assert converted(OLD | CAP, tmp_path, update=True)[0].tolerance == 0.3
    converted(OLD, tmp_path)
    edit(spec, added="# mine\n")
    for _ in range(2):
        with pytest.raises(UsageError, match="--update"):
            converted(OLD, tmp_path)
        converted(OLD, tmp_path, update=True)
    converted(OLD, tmp_path, force=True)
    assert "mine" not in spec.read_text()


def test_a_spec_written_by_hand_gains_the_geometry_and_keeps_its_line_ends(tmp_path):
    (tmp_path / "product.asm").write_bytes(b"cycle 9\r\npart pin time 2\r\npart hub time 3\r\n")
    _, spec = converted(OLD, tmp_path, update=True)
    assert (
        asmdsl.solve(spec).plan.product.work == 10 and b"part pin time 2\r\n" in spec.read_bytes()
    )


@pytest.mark.parametrize("seed", range(10))
def test_any_change_gives_the_geometry_of_a_fresh_spec(seed, tmp_path):
    rng = random.Random(seed)
    every = rng.choice([machine(9), solids_in(MADE_UP / "two_subassemblies")])

    def version():
        turn = rng.choice([(0, 0, 0), (0, 0, 0), (20, 0, 0)])
        return {name: solid.rotate(turn) for name, solid in every.items() if rng.random() < 0.85}

    _, spec = converted(version(), tmp_path)
    spec.write_text(re.sub(r"(?m)^part (\S+) +time 5", r"part \1 time 3", spec.read_text()))
    before = {step.name for step in asmdsl.load(spec).steps}
    result, _ = converted(new := version(), tmp_path, update=True)
    updated = asmdsl.load(spec)
    assert not result.has_errors
    assert all(step.time == (3 if step.name in before else 5) for step in updated.steps)
    assert facts_of(updated) == facts_of(asmdsl.load(converted(new, tmp_path, force=True)[1]))


def test_instances_keep_their_edits_when_the_tree_changes(tmp_path):
    model, spec = tmp_path / "a.glb", tmp_path / "a.asm"

    def update(*places, **options):
        scene = trimesh.Scene()
        scene.add_geometry(as_mesh(box(90, 20, 0, 5)), "plate")
        for number, x in enumerate(places):
            scene.add_geometry(as_mesh(rod(2, 5, 9).translate((x, 0, 0))), f"stud@{number}")
        model.write_bytes(re.sub(rb"stud@\d", b"stud  ", scene.export(file_type="glb")))
        parts = asmdsl.convert_assembly(model, spec, **options).parts
        labels = {step.name: step.label for step in asmdsl.load(spec).steps}
        return {round(p.centre[0] / 1000): labels[p.name] for p in parts if p.name != "plate"}

    update(-30)
    edit(spec, ("part stud ", 'part stud "left"'))
    assert update(30, 0, -30, update=True) == {-30: "left", 0: None, 30: None}
    edit(spec, ("part stud_1 ", 'part stud_1 "right"'), ("part stud_2 ", 'part stud_2 "middle"'))
    assert update(0, 30, update=True) == {0: "middle", 30: "right"}
    assert update(30, 5, update=True) == {5: "middle", 30: "right"}
    notes = []
    asmdsl.save(asmdsl.solve(spec), tmp_path / "plan.glb", on_note=notes.append)
    assert not notes


def test_a_renamed_part_is_renewed_once_it_is_linked(tmp_path):
    _, spec = converted(OLD, tmp_path)
    own = "# assumed: a press\n# tolerance: see the drawing\n"
    spec.write_text(own + spec.read_text().replace("hub", "wheel"))
    edit(spec, (r"(part pin .*)", r"\1  # solids: see drawing 4"))
    before = spec.read_text()
    result, _ = converted(OLD | CAP, tmp_path, update=True)
    assert any(
        "new liaisons to `cap` are left out" in found.message for found in result.diagnostics
    )
    spec.write_text(re.sub(r"(part wheel .*)", r"\1  # solids: hub", before))
    result, _ = converted(OLD | CAP, tmp_path, update=True)
    assert codes(result) == {"new-part"} and ("liaison", "cap", "wheel") in facts_of(
        asmdsl.load(spec)
    )
    assert spec.read_text().startswith(own) and "# solids: see drawing 4" in spec.read_text()


def test_a_row_is_for_all_numbered_instances(tmp_path):
    (table := tmp_path / "times.csv").write_text("part,time\nshaft,3\nscrew,4\n")
    _, spec = converted(machine(5), tmp_path, times=table)
    assert {step.name: step.time for step in asmdsl.load(spec).steps}["shaft_0"] == 3
