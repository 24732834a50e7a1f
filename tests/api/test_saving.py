import json
from xml.etree import ElementTree

import pytest

from asmdsl.api.checking import evaluate
from asmdsl.diagnostics import UsageError
from asmdsl.report.saving import check_destination, save
from tests.support.reports import RELAY, RELAY_SEQUENCE, hostile_plan, long_plan

SVG = "{http://www.w3.org/2000/svg}"


def test_the_extension_chooses_the_format_in_any_letter_case(tmp_path):
    plan = evaluate(RELAY, RELAY_SEQUENCE)
    for name in ("a.HTML", "a.svg", "a.json", "a.xlsx"):
        save(plan, tmp_path / name)
    assert (tmp_path / "a.HTML").read_bytes().startswith(b"<!doctype html>")
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag == f"{SVG}svg"
    assert json.loads((tmp_path / "a.json").read_text())["format_version"] == 1
    assert (tmp_path / "a.xlsx").read_bytes().startswith(b"PK")


def test_a_label_stays_text_in_the_chart(tmp_path):
    save(hostile_plan(), tmp_path / "chart.svg")
    root = ElementTree.parse(tmp_path / "chart.svg").getroot()
    kinds = {element.tag.removeprefix(SVG) for element in root.iter()}
    assert kinds == {"svg", "title", "rect", "text", "tspan", "g", "line"}
    assert root.find(f"{SVG}title").text.startswith("</script><b>\"'&amp;")


def test_the_chart_of_a_long_line_has_every_step_once(tmp_path):
    save(long_plan(400), tmp_path / "chart.svg")
    blocks = ElementTree.parse(tmp_path / "chart.svg").findall(".//*[@data-step]")
    assert sorted(int(block.get("data-step")) for block in blocks) == list(range(400))


@pytest.mark.parametrize(
    ("name", "reason"),
    [("plan.pdf", ".html"), ("none/plan.csv", "does not exist"), ("folder.svg", "is a folder")],
)
def test_a_bad_destination_is_known_beforehand(tmp_path, name, reason):
    (tmp_path / "folder.svg").mkdir()
    with pytest.raises(UsageError, match=reason):
        check_destination(tmp_path / name)


def test_only_results_can_be_saved(tmp_path):
    with pytest.raises(UsageError, match="a dict cannot be saved"):
        save({}, tmp_path / "plan.json")
