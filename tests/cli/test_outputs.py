"""No `-o` loses an input."""

import os
from pathlib import Path

import pytest

import asmdsl
from tests.support.reports import TABLE, run

FILES = {
    "tasks.csv": "id,time\n1,20\n2,30\n3,10\n4,25\n",
    "edges.csv": "from,to\n1,2\n2,4\n",
    "plan.csv": "step,station\n1,1\n2,2\n3,2\n4,3\n",
    "current.csv": TABLE,
}
COMMANDS = [
    "solve --cycle 60",
    "certify --cycle 60",
    "evaluate --cycle 60 --plan plan.csv",
    "sweep --cycles 60",
    "study --cycle 60 --temperatures 1",
    "convert",
]


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


def refusal(command, output):
    done = run(*command.split(), "tasks.csv", "--edges", "edges.csv", "-o", output)
    assert (done.code, done.out) == (2, "")
    assert {name: Path(name).read_text() for name in FILES} == FILES
    return done.err


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("name", ["tasks.csv", "edges.csv"])
def test_every_command_keeps_the_table_and_its_edges(command, name):
    assert f"cannot write {name}: it is the input" in refusal(command, name)


@pytest.mark.parametrize("command", ["solve --cycle 60", "convert"])
@pytest.mark.parametrize(
    "spelling", ["./edges.csv", "none/../edges.csv", "edges.csv/", "soft.csv", "hard.csv"]
)
def test_another_spelling_is_the_same_file(command, spelling):
    os.symlink("edges.csv", "soft.csv")
    os.link("edges.csv", "hard.csv")
    assert "given to --edges" in refusal(command, spelling)


def test_evaluate_keeps_its_plan_and_writes_no_other_file_first():
    assert "given to --plan" in refusal("evaluate --plan plan.csv -o a.json", "plan.csv")
    assert not Path("a.json").exists()


def test_from_replaces_only_a_plan_and_only_by_a_plan():
    os.symlink("plan.csv", "page.html")
    assert "given to --from" in refusal("solve --cycle 60 --from plan.csv", "page.html")
    assert "task table" in refusal("solve --cycle 60 --from current.csv", "current.csv")
    done = run("solve", "tasks.csv", "--cycle", 60, "--from", "plan.csv", "-o", "plan.csv")
    assert (done.code, len(asmdsl.read_plan("plan.csv").stations)) == (0, 2)


def test_converting_from_code_keeps_the_edges():
    product = asmdsl.load("tasks.csv", table=asmdsl.TableOptions(edges="edges.csv"))
    with pytest.raises(asmdsl.UsageError, match="it is the input"):
        asmdsl.convert(product, "edges.csv")


def test_saving_from_code_keeps_the_table():
    with pytest.raises(asmdsl.UsageError, match="it is the input"):
        asmdsl.save(asmdsl.evaluate("current.csv", cycle=60), "current.csv")
    assert Path("current.csv").read_text() == TABLE
