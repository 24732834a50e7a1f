from fractions import Fraction

import pytest

from asmdsl.product import Zone
from tests.formats.fan import ARCS, TABLES, TIMES, assert_is_fan, read, refusal

ALB = (TABLES / "decimal_comma.alb").read_text()
IN2 = "\n".join(["12", *map(str, TIMES), *(f"{a},{b}" for a, b in ARCS), ""])


def alb_with(section):
    return ALB.replace("<end>", f"{section}\n<end>")


@pytest.mark.parametrize(
    "text",
    [
        ALB.upper(),
        ALB.replace("\n1 12", "\n1:\t12,0"),
        alb_with("<setup times forward>"),
        ALB + "<optimal SALBP-1 value>\n7",
    ],
)
def test_alb_is_known_by_content(text):
    product = read(text, "line.asm")
    assert_is_fan(product)
    assert product.cycle == 60


def test_alb_sections_that_are_modelled():
    sections = "<number of stations>\n7\n<linked tasks>\n1,2\n<incompatible tasks>\n3,4"
    product = read(alb_with(sections).replace("\n1 12", "\n1 12,5"), "a.alb")
    assert (product.stations, product.steps[0].time) == (7, Fraction(25, 2))
    assert product.zones == (Zone("together", ["1", "2"]), Zone("apart", ["3", "4"]))


@pytest.mark.parametrize(
    ("code", "line", "said", "text"),
    [
        ("unsupported-section", 40, "<task sides>", alb_with("<task sides>\n1 L")),
        ("missing-section", 37, "<end>", ALB[: ALB.index("11,12")]),
        ("bad-line", 41, "twice", ALB + ALB),
        ("bad-line", 26, "`1,2,3`", ALB.replace("1,2\n", "1,2,3\n")),
        ("bad-line", 16, "`5`", ALB.replace("5 21", "5")),
        ("unknown-name", 38, "14", ALB.replace("11,12", "11,14")),
        ("ambiguous-number", 5, "1 or 1000", ALB.replace("60", "1,000")),
        ("count-mismatch", 1, "12 tasks are declared, but 11", IN2.replace("\n42", "")),
        ("count-mismatch", 1, "12 tasks are declared, but 13", IN2.replace("\n42", "\n42\n7")),
        ("bad-line", 27, "end mark", IN2 + "deleted:\n12,1"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_fault(code, line, said, text):
    error = refusal(text, "line.txt")
    assert (error.code, error.position.line) == (code, line)
    assert said in error.message


@pytest.mark.parametrize(
    "end", ["", "-1,-1", " -1, -1\n12,1\nold", "Source: a thesis, 1993", "\x1a"]
)
def test_in2_with_any_ending(end):
    assert_is_fan(read(IN2 + end, "line.IN2"))


def test_in2_with_stray_bytes_after_its_end_mark():
    assert_is_fan(read(IN2.encode() + b"-1,-1\r\n\x1a" + bytes(range(256)), "line.IN2"))
