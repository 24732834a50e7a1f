"""What `convert` makes of shapes whose answer is known, and that no plan collides."""

import math

import numpy as np
import pytest
from manifold3d import CrossSection, Manifold

import asmdsl
from asmdsl.cad.reading import read_assembly
from asmdsl.diagnostics import Source
from asmdsl.formats.findings import Findings
from benchmarks.assemblies import box, carved, machine, rod, union
from benchmarks.collisions import as_manifold, collisions
from tests.cad.helpers import MADE_UP, PUMP, codes, converted, planned


def solids_in(path):
    solids = read_assembly(Findings(Source(str(path)))).solids
    return {solid.name: as_manifold(solid.vertices, solid.faces) for solid in solids}


@pytest.mark.parametrize("seed", range(8))
def test_an_assembly_with_a_known_order_needs_no_unit_and_no_plan_collides(seed, tmp_path):
    result, _ = planned(carved(seed, 8, obliques=seed % 3), tmp_path)
    assert not result.units and not result.subassemblies


def test_only_what_is_needed_is_written(tmp_path):
    result, plan = planned(machine(15), tmp_path)
    product = plan.product
    assert plan.sequence[0] == "plate" and codes(result) == {"press-fit"}
    assert not product.directions and all(len(each.along) < 6 for each in product.liaisons)


def test_the_checker_sees_a_gasket_fitted_after_its_cover(tmp_path):
    parts = solids_in(PUMP)
    _, plan = planned(parts, tmp_path)
    wrong = plan.to_dict()
    wrong["steps"].sort(key=lambda step: step["name"] == "gasket")
    found = collisions(wrong, {name: [solid] for name, solid in parts.items()}, 0.1)
    assert ("gasket", "cover") in {(each.mover, each.obstacle) for each in found}


def test_a_press_fit_goes_in_along_its_axis(tmp_path):
    result, plan = planned(solids_in(MADE_UP / "press_fit"), tmp_path)
    (liaison,) = plan.product.liaisons
    assert (liaison.along, liaison.free, codes(result)) == ({"+z", "-z"}, set(), {"press-fit"})


def screwed(pitch, twists, turn=(0, 0, 0)):
    """A lid and a screw whose thread winds, or is drawn as grooves."""

    def thread(grown):
        if twists:
            section = CrossSection.circle(2.7 + grown, 24).translate((0.3, 0))
            return section.extrude(12 * pitch, 144, 12 * 360).translate((0, 0, 12 - 12 * pitch))
        return union(
            [
                rod(2.4 + grown + 0.6 * (k % 2), 12 - (k + 1) * pitch / 2, 12 - k * pitch / 2)
                for k in range(20)
            ]
        )

    parts = {
        "base": box(40, 40, 0, 12) - thread(0.03),
        "lid": box(40, 40, 12, 15) - rod(3.3, 0, 20),
        "screw": thread(0) + rod(2.3, 11, 16) + rod(5, 15, 19),
    }
    return {name: solid.rotate(turn) for name, solid in parts.items()}


@pytest.mark.parametrize("kind", ["tapped", "helix", "grooves", "tilted helix"])
def test_a_screw_comes_after_the_lid(kind, tmp_path):
    turn = (30, 0, 0) if kind == "tilted helix" else (0, 0, 0)
    parts = (
        solids_in(MADE_UP / "tapped_hole")
        if kind == "tapped"
        else screwed(0.9, "helix" in kind, turn)
    )
    result, spec = converted(parts, tmp_path)
    assert codes(result) == {"press-fit" if kind == "tapped" else "thread"}
    plan = asmdsl.solve(spec).plan
    assert plan.sequence == ("base", "lid", "screw") and asmdsl.count(spec).sequences == 1
    angle = math.radians(turn[0])
    for step in plan.steps[1:]:
        assert step.vector == pytest.approx((0, math.sin(angle), -math.cos(angle)), abs=1e-4)


def test_a_ledge_locks_unless_the_tolerance_is_wider(tmp_path):
    parts = solids_in(MADE_UP / "locked_spool")
    result, _ = planned(parts, tmp_path)
    assert result.units == [["hub", "spool"]]
    (warning,) = (found for found in result.diagnostics if found.severity == "warning")
    assert "`hub` and `spool`" in warning.message
    assert not converted(parts, tmp_path, tolerance=0.4)[0].units


def test_the_knuckles_of_a_hinge_are_no_thread(tmp_path):
    def leaf(levels, side):
        knuckles = union([rod(4, 3 * level, 3 * level + 3) - rod(2, -1, 40) for level in levels])
        return (
            knuckles
            + box(20, 2, 0, 30).translate((14 * side, 0, 0))
            + union([box(3, 2, 3 * k, 3 * k + 3).translate((3.6 * side, 0, 0)) for k in levels])
        )

    parts = {
        "left": leaf(range(0, 10, 2), -1),
        "right": leaf(range(1, 10, 2), 1),
        "pin": rod(2, 0, 30),
    }
    result, plan = planned(parts, tmp_path)
    assert not codes(result) and plan.sequence[-1] == "pin"


def test_plugs_are_pinned_to_their_rods_first(tmp_path):
    result, plan = planned(solids_in(MADE_UP / "two_subassemblies"), tmp_path)
    assert plan.sequence[0] == "cup" and not result.units
    assert sorted(each.plan.sequence for each in plan.subassemblies) == [
        ("plug_a", "rod_a", "pin_a"),
        ("plug_b", "rod_b", "pin_b"),
    ]
    _, spec = converted(solids_in(MADE_UP / "two_subassemblies"), tmp_path, cycle=12)
    assert len(asmdsl.load(spec).feeders) == 2 and asmdsl.solve(spec).plan.total_operators == 6


def test_a_turned_assembly_needs_oblique_subassemblies(tmp_path):
    parts = solids_in(MADE_UP / "two_subassemblies")
    result, _ = planned(
        {name: solid.rotate((25, 35, 10)) for name, solid in parts.items()}, tmp_path
    )
    assert len(result.subassemblies) == 2 and not result.units


def test_a_gap_is_bridged_if_it_is_small_and_else_needs_the_fixture(tmp_path):
    parts = {"plate": box(60, 60, 0, 5), "washer": rod(8, 5.5, 7), "far": rod(8, 30, 35)}
    result, plan = planned(parts, tmp_path)
    assert codes(result) == {"clearance", "fixture"}
    assert [step.name for step in plan.product.steps if step.fixture] == ["far"]


def test_the_largest_part_is_no_base_if_it_must_come_last(tmp_path):
    hood = box(80, 80, 0, 30) - box(76, 76, -1, 28)
    bar = box(50, 6, 10, 14)
    parts = {"floor": box(76, 76, 0, 4), "post": box(8, 20, 4, 20) - bar, "bar": bar, "hood": hood}
    assert planned(parts, tmp_path)[1].sequence[0] == "floor"


def test_a_screw_without_a_hole_does_not_slide_sideways(tmp_path):
    _, plan = planned(
        {"wood": box(50, 50, 0, 10), "screw": rod(2, -4, 10) + rod(4, 10, 12)}, tmp_path
    )
    assert plan.product.liaisons[0].along == {"-z"}


def test_a_part_inside_solid_material_is_a_unit(tmp_path):
    result, _ = converted(
        {"block": box(50, 50, 0, 20), "bead": Manifold.sphere(3, 16).translate((0, 0, 9))}, tmp_path
    )
    assert result.units == [["bead", "block"]]


@pytest.mark.parametrize("scale", [0.001, 1 / 25.4, 1000])
def test_the_unit_of_length_and_the_place_make_no_difference(scale, tmp_path):
    parts, away = machine(8), np.array([300, -200, 100]) * scale
    first = asmdsl.load(converted(parts, tmp_path)[1])
    moved = {name: solid.scale([scale] * 3).translate(away) for name, solid in parts.items()}
    assert asmdsl.load(converted(moved, tmp_path)[1]) == first


def test_a_foil_does_not_pass_through_a_wall_unless_a_warning_says_so(tmp_path):
    parts = {"tray": box(800, 600, 0, 50) - box(796, 596, 2, 60), "lid": box(800, 600, 50, 52)}
    result, plan = planned(parts | {"foil": box(150, 150, 2, 2.1)}, tmp_path)
    assert plan.sequence == ("tray", "foil", "lid") and not codes(result)
    assert codes(converted(parts | {"foil": box(700, 500, 2, 2.1)}, tmp_path)[0]) == {"thin-part"}
