import json
import subprocess
import sys
from pathlib import Path

import pytest

from asmdsl.cli.main import main
from tests.support.products import PRODUCTS, ROOT

SOUND = "cycle 10\ntask a time 6\ntask b time 6 after a\n"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize(
    ("extra", "options", "code"),
    [
        ("", [], 0),
        ("task c time 1 after a, b", [], 0),
        ("task c time 1 after a, b", ["--strict"], 1),
        ("task c time 1 after d", [], 1),
        ("together a, b", [], 1),
        ("expect stations <= 1", [], 1),
        ("expect stations <= 1", ["--cycle", "12"], 0),
        ("task c time 6\nexpect stations <= 2", ["--time-limit", "0"], 3),
        ("", ["--cycle", "5"], 1),
        ("", ["--plan", "missing.json"], 2),
    ],
)
def test_exit_codes(extra, options, code):
    assert main(["check", write("a.asm", SOUND + extra), *options]) == code


def test_folders_are_searched_and_each_file_is_checked_once(capsys):
    for name in ("specs/b.asm", "specs/deep/a.ASM", "specs/.old/c.asm", "specs/plan.csv"):
        write(name, SOUND + "together a, b")
    assert main(["check", "specs", "./specs/b.asm", "--format", "json"]) == 1
    findings = json.loads(capsys.readouterr().out)
    assert [(Path(f["file"]).name, f["line"], f["code"]) for f in findings] == [
        ("b.asm", 4, "conflicting-stations"),
        ("a.ASM", 4, "conflicting-stations"),
    ]


def test_a_file_that_cannot_be_opened_does_not_hide_the_others(capsys):
    assert main(["check", "missing.asm", write("a.asm", "")]) == 2
    printed = capsys.readouterr()
    assert "missing.asm" in printed.err
    assert "empty-file" in printed.out


def test_a_folder_without_specs_is_wrong_usage():
    assert main(["check", "."]) == 2


def test_github_annotations_are_one_line_each(capsys):
    main(["check", write("a.asm", SOUND + "together a, b"), "--format", "github"])
    (annotation,) = capsys.readouterr().out.splitlines()
    assert annotation.startswith("::error file=a.asm,line=4,")


def test_a_saved_plan_is_held_to_the_changed_spec(capsys):
    write("plan.csv", "station,step\n1,a\n1,b\n")
    assert main(["check", write("a.asm", SOUND), "--plan", "plan.csv", "--cycle", "12"]) == 0
    assert main(["check", "a.asm", "--plan", "plan.csv"]) == 1
    assert "station 1 takes 12 s" in capsys.readouterr().out
    assert main(["check", "a.asm", write("b.asm", SOUND), "--plan", "plan.csv"]) == 2


def test_sound_specs_load_no_solver():
    script = (
        "import sys; from asmdsl.cli.main import main; code = main(sys.argv[1:]);"
        "sys.exit(code or sorted({'numba', 'ortools'} & set(sys.modules)) or 0)"
    )
    specs = [PRODUCTS / "relay.asm", *PRODUCTS.glob("planted/n0*.asm")]
    command = [sys.executable, "-c", script, "check", *specs]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
