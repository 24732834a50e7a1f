"""`base`, `fixture`, `direction`, `in` and `feeder`: what they mean, and their errors."""

import pytest

import asmdsl
from asmdsl import Direction, Liaison, Product, SpecError, Step
from asmdsl.language.lint import lint

NESTED = "part a time 1\npart s time 1\npart b time 1 in s\npart c time 1 in s\n"
SLANT = "direction slant 0 3 -4\n"


@pytest.mark.parametrize(
    ("text", "code", "said"),
    [
        (NESTED + "liaison a to b", "crosses-levels", "name `s` in place of `b`"),
        (NESTED + "liaison s to b", "crosses-levels", "name one of its steps"),
        (NESTED + "task t time 1 after c", "crosses-levels", "name `s` in place of `c`"),
        (NESTED + "liaison b to c after a", "crosses-levels", "`a` is on the main line"),
        (NESTED + "together a, b", "crosses-levels", "`together`"),
        (NESTED + "base a, b", "crosses-levels", "`base`"),
        (NESTED + "feeder s\nsetup a to b 1", "crosses-levels", "a setup"),
        (NESTED + "base b\nbase c", "given-twice", "the `base` of `s`"),
        (NESTED + "feeder a", "not-a-subassembly", "`in a`"),
        (NESTED + "feeder z", "unknown-name", "`z`"),
        (NESTED + "part d time 1 in z", "unknown-name", "`z`"),
        (NESTED + "apart b, c", "built-in-place", "feeder s"),
        (NESTED + "setup b to b 1", "built-in-place", "a `setup`"),
        (NESTED + "tools 1\npart d time 1 in s tool jaw", "built-in-place", "`tool`"),
        (
            NESTED + "part d time 1 in s station 1\npart e time 1 in s station 2",
            "built-in-place",
            "no station",
        ),
        (
            NESTED + "sides l, r\npart d time 1 in s side l\npart e time 1 in s side r",
            "built-in-place",
            "no side",
        ),
        (NESTED + "feeder s\npart d time 1 in s station 2", "not-on-main-line", "feeder"),
        (NESTED + "part d time 1 in s\nliaison b to c", "unconnected-part", "`d`"),
        ("part a time 1 in b\npart b time 1 in a", "nesting-loop", "`a` is in `b` is in `a`"),
        ("part a time 1 in a", "nesting-loop", "`a` is in `a`"),
        ("task t time 1\npart a time 1 in t", "not-a-part", "`in` takes a part"),
        ("task t time 1\nbase t", "not-a-part", "`base` takes a part"),
        ("task t time 1 fixture", "not-a-part", "fixture"),
        (
            "model m\nmodel n\npart s time 1 for m\npart a time 1 for n in s",
            "missing-time",
            "no model",
        ),
        (
            "part p0 time 1\n" + "".join(f"part p{i + 1} time 1 in p{i}\n" for i in range(60)),
            "too-large",
            "deep",
        ),
        (SLANT + "part a time 1 insert +slnt", "unknown-direction", "`+slant`"),
        ("part a time 1 insert +slant", "unknown-direction", "direction slant"),
        (SLANT + "robot -z slant\npart a time 1", "unknown-direction", "pose of its own"),
        (SLANT + "direction other 0 -6 8\npart a time 1", "duplicate-direction", "along `slant`"),
        ("direction up 0 0 2\npart a time 1", "duplicate-direction", "along `z`"),
        ("direction rx 1 1 0\npart a time 1", "duplicate-name", "`rx`"),
        ("direction d 0 0 0\npart a time 1", "out-of-range", "nowhere"),
        ("direction d 1 1\npart a time 1 insert d", "syntax", "a number"),
        ("".join(f"direction d{i} 1 {i} 1\n" for i in range(25)), "too-large", "24 directions"),
    ],
)
def test_one_error_names_the_cause(text, code, said):
    with pytest.raises(SpecError) as raised:
        asmdsl.parse(text)
    (found,) = raised.value.diagnostics
    assert found.code == code and found.position and said in f"{found.message} {found.help}"


def test_the_new_keywords_are_still_names():
    product = asmdsl.parse(
        'direction free 1 1 0\ndirection "x y" 0 1 1\npart base time 1\n'
        "part in time 1 after any base, fixture\npart fixture time 1\npart feeder time 1 in in\n"
        'base base\nliaison in to base along -z "free" free +"x y"\nliaison fixture to base'
    )
    assert product.liaisons[0].along == {"-z", "+free", "-free"}
    assert asmdsl.parse(asmdsl.to_text(product)) == product
    assert asmdsl.parse(asmdsl.format_text(product.source.text)) == product


def test_a_clause_that_is_left_out_allows_oblique_directions_and_the_six_do_not():
    text = f"cycle 9\n{SLANT}base a\npart a time 1\nliaison b to a along +slant\npart b time 1"
    assert asmdsl.solve(asmdsl.parse(text)).plan.steps[1].vector == pytest.approx((0, 0.6, -0.8))
    assert asmdsl.solve(asmdsl.parse(f"{text} insert x y z")).plan is None
    steps, slant = [Step("a", 1), Step("b", 1)], Direction("slant", (0, 3, -4))
    built = Product(
        steps, [Liaison("b", "a", along="+slant")], cycle=9, bases="a", directions=[slant]
    )
    assert built == asmdsl.parse(text)


@pytest.mark.parametrize(("robot", "turns"), [("x y z", 0), ("z", 1), ("-z", 2), ("-z x y", 1)])
def test_an_oblique_direction_has_a_pose_of_its_own(robot, turns):
    text = f"cycle 9\nrobot {robot}\n{SLANT}task a time 1 insert -z\ntask b time 1 insert +slant\n"
    assert (
        asmdsl.evaluate(asmdsl.parse(f"{text}task c time 1 insert -slant"), "a,b,c").turns == turns
    )


def test_a_part_that_slides_obliquely_is_loose_along_each_axis_with_a_share():
    text = f"cycle 9\n{SLANT}part a time 1\npart b time 1\nliaison b to a free +slant rx"
    assert asmdsl.evaluate(asmdsl.parse(text), "a,b").instability == 4


def test_the_fixture_holds_a_part_but_makes_no_second_base():
    product = asmdsl.parse(
        "cycle 9\npart a time 1\npart f time 1 fixture\npart c time 1\n"
        "liaison c to a free z\nliaison c to f free +z"
    )
    assert [step.instability for step in asmdsl.evaluate(product, "a,f,c").steps] == [0, 0, 1]
    assert [v.code for v in asmdsl.evaluate(product, "f,a,c").violations] == ["not-connected"]
    assert asmdsl.count(product).sequences == 5


def test_a_wrong_base_is_named_in_a_plan_and_in_a_conflict():
    text = "cycle 9\nbase a\npart b time 1\npart a time 1"
    assert [v.code for v in asmdsl.evaluate(asmdsl.parse(text), "b,a").violations] == ["wrong-base"]
    (found,) = asmdsl.check(asmdsl.parse(f"{text} after b"))
    assert any(
        "after the base" in each.message and each.position.line == 2 for each in found.related
    )


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        (SLANT + "part a time 1", ["no-effect"]),
        ("part a time 1 fixture", ["no-effect"]),
        ("part a time 5  # placeholder: 5 s", ["placeholder-time"]),
        ("cycle 60 s # placeholder: 60 s\npart a time 1", ["placeholder-time"]),
        ("part a time 6  # placeholder: 5 s", []),
        ("part a time 5 min  # placeholder: 5 s", []),
        ('part a "# placeholder: 5 s" time 5', []),
    ],
)
def test_warnings(text, codes):
    assert [found.code for found in lint(asmdsl.parse(text))] == codes
