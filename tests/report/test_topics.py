"""A plain task list is not told of turns, instability or energy, unless it asks."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

import asmdsl
from asmdsl.model.evaluator import score
from asmdsl.report.experiments import of_sweep
from asmdsl.report.proofs import of_certificate
from asmdsl.report.topics import Topics
from tests.support.reports import TABLE, run

JARGON = re.compile(r"(?i)\bturns?\b|stab(?:le|ility)|energy|\bcost\b|direction|fixture")
TASKS = "cycle 10\ntask a time 6\ntask b time 6\ntask c time 6\ntask d time 2\n"


@pytest.fixture(autouse=True)
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").write_text(TABLE)
    Path("b.csv").write_text(TABLE.replace("25", "45"))


def words_in(path):
    return re.sub(r"(?s)<(style|script)>.*?</\1>", "", Path(path).read_text("utf-8"))


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("solve a.csv --cycle 50", "Proven: the fewest stations."),
        ("solve a.csv --stations 2 --from", "Proven: the shortest cycle time."),
        ("certify a.csv --cycle 50", "The stations are the fewest, proven by"),
        ("evaluate a.csv --cycle 50", "\nFeasible.\n"),
        ("evaluate a.csv --cycle 50 --sequence 4,3,2,1", "Infeasible: breaks"),
        ("sweep a.csv --cycles 10,50", "85%  yes"),
    ],
)
def test_neither_terminal_nor_page_nor_chart_has_the_jargon(command, said):
    done = run(*command.split(), "-o", "a.html", "-o", "a.svg", "-o", "a.json")
    assert said in done.out
    assert JARGON.findall(done.out + done.err + words_in("a.html") + words_in("a.svg")) == []
    assert '"energy"' in words_in("a.json")


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("check a.csv --plan a.csv", "nothing wrong"),
        ("diff a.csv b.csv", "3 (proven)"),
        ("diff a.csv b.csv --format markdown", "3 (proven)"),
    ],
)
def test_nor_have_check_and_diff(command, said):
    done = run(*command.split(), "--cycle", 50)
    assert said in done.out + done.err
    assert JARGON.findall(done.out + done.err) == []


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("solve --cycle 50", "Proven: the least energy"),
        ("certify --cycle 50", "The energy is the least, proven by"),
        ("sweep --cycles 50", "Stations and energy"),
    ],
)
def test_the_objective_brings_energy_back(command, said):
    done = run(*command.split(), "a.csv", "--objective", "energy", "-o", "a.html")
    assert said in done.out and said in words_in("a.html")
    assert "Energy" in done.out and "Turns" not in done.out


def test_an_expectation_on_energy_is_answered():
    Path("a.asm").write_text(TASKS + "expect energy <= 1\n")
    assert "the least possible is 6" in run("check", "a.asm").out
    assert re.search(r"Energy +6 =", run("solve", "a.asm").out)


@pytest.mark.parametrize(
    ("line", "handling", "energy"),
    [
        ("task e time 1 station 2 after any a, b", False, False),
        ("expect stations <= 3", False, False),
        ("expect turns <= 0", True, False),
        ("expect stable", True, False),
        ("weights idle 1", False, True),
        ("part e time 1", True, True),
        ("task e time 1 insert -z", True, True),
        ("robot -z", True, True),
    ],
)
def test_what_makes_a_topic(line, handling, energy):
    assert Topics.of(asmdsl.parse(TASKS + line)) == Topics(handling, energy)


def test_a_prover_is_credited_only_with_a_gain_that_is_shown():
    best = asmdsl.certify(asmdsl.parse(TASKS))

    def first_remark(stations):
        certificate = replace(best, annealer=score(best.model, range(4), stations))
        assert certificate.improved
        return of_certificate(certificate).remarks[0]

    assert first_remark([0, 1, 2, 3]).endswith("better than the annealer's (4 stations).")
    assert first_remark([0, 1, 2, 2]).startswith("The stations are the fewest")


def test_a_sweep_calls_proven_only_what_is():
    sweep = asmdsl.sweep(asmdsl.parse(TASKS), [10])
    open_row = replace(sweep.rows[0], operators_proven=False, operator_bound=2)
    rows = of_sweep(replace(sweep, rows=(*sweep.rows, open_row))).table.rows
    assert [row[3:] for row in rows] == [["yes", ""], ["no", "lower bound 2"]]
