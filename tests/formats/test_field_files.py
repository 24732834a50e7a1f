"""A made-up file for each habit of real task lists, from the command line to the count."""

import csv
import re
import shlex

import pytest

from tests.formats.fan import TABLES
from tests.support.reports import run

FIELD = TABLES / "field"
CASES = list(csv.DictReader((FIELD / "expected.csv").read_text().splitlines()))
# No option reads these; all the others are read, at once or by following the first hint.
REFUSED = {
    "ampl.dat",
    "stacked_blocks.txt",
    "uncalculated_prefixed_xml.xlsx",
    "all_times_zero.xlsx",
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_file(case, monkeypatch, tmp_path):
    monkeypatch.chdir(FIELD)
    arguments = [case["file"], *shlex.split(case["options"])]
    done = run("solve", *arguments, "--json")
    if done.code:
        error = done.json["diagnostics"][0]
        assert case["or_an_error_that_names"]
        assert case["or_an_error_that_names"] in error["message"] + error["help"]
        if case["file"] in REFUSED:
            return
        arguments += re.search(r"--\S+ \S+", error["help"])[0].split()
        done = run("solve", *arguments, "--json")
    assert done.code == 0
    assert len(done.json["steps"]) == int(case["tasks"])
    assert sum(step["time"] for step in done.json["steps"]) == int(case["total_seconds"])
    assert done.json["operator_count"] == int(case["operators"])
    assert run("convert", *arguments, "-o", tmp_path / "line.alb", "--force").code == 0
    arcs = re.findall(r"(?m)^\d+,\d+$", (tmp_path / "line.alb").read_text())
    assert len(arcs) == int(case["arcs"])


COMMANDS = [
    "solve",
    "certify",
    "check",
    "evaluate",
    "study --temperatures 1",
    "convert -o line.asm",
]
MINUTES = FIELD / "unitless_minutes.csv"


@pytest.mark.parametrize(
    "command",
    [
        *(f"{c} --cycle 1min" for c in COMMANDS),
        "sweep --cycles 1min..2min",
        f"diff {MINUTES} --cycle 1min",
    ],
)
def test_times_that_belie_the_cycle_s_unit_stop_every_command(command, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    name, *options = command.split()
    options += ["--sequence", ",".join("ABCDEFGHIJKL")] * (name == "evaluate")
    done = run(name, MINUTES, *options)
    assert done.code == 1
    assert "--time-unit min or --time-unit s" in done.out + done.err


@pytest.mark.parametrize("options", ["--cycle 60", "--cycle 1min --time-unit s"])
def test_one_station_is_believed_where_no_unit_speaks_against_it(options):
    assert run("solve", MINUTES, *options.split(), "--json").json["station_count"] == 1


def test_a_table_without_precedence_gets_a_warning_until_the_user_says_which():
    arguments = [FIELD / "row_order.csv", "--cycle", 60]
    assert re.search(r"warning\[no-precedence\][^$]*--in-order", run("solve", *arguments).err)
    checked = run("check", *arguments, "--strict")
    assert (checked.code, (checked.out + checked.err).count("no-precedence")) == (1, 1)
    for answer in ("--in-order", "--edges=none", "--column=predecessors=none"):
        assert run("check", *arguments, "--strict", answer).code == 0


def test_an_option_for_tables_is_not_passed_over_in_silence():
    done = run("count", TABLES / "decimal_comma.alb", "--in-order", "--header-row", 0)
    assert "without --header-row, --in-order" in done.err
