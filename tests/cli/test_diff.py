import json
import shutil
import subprocess
from pathlib import Path

import pytest

from asmdsl.cli.main import main

OLD = "cycle 10\ntask a time 5\ntask b time 5\n"
NEW = "cycle 10\ntask a time 5\ntask b time 6\n"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    Path("old.asm").write_text(OLD)
    Path("new.asm").write_text(NEW)


@pytest.fixture
def history():
    """Two commits of `line specs/a.asm`: OLD, then NEW."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    settings = ("user.name=test", "user.email=test@example.org", "commit.gpgsign=false")
    git = ["git", *(word for setting in settings for word in ("-c", setting))]
    spec = Path("line specs/a.asm")
    spec.parent.mkdir()
    subprocess.run([*git, "init", "-q"], check=True)
    for text in (OLD, NEW):
        spec.write_text(text)
        subprocess.run([*git, "add", spec], check=True)
        subprocess.run([*git, "commit", "-q", "--no-verify", "-m", "change"], check=True)
    return str(spec)


def test_text_shows_the_change_and_its_effect(capsys):
    assert main(["diff", "old.asm", "new.asm"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[0] == "~ task b: time 5 s -> 6 s"
    assert "Stations 1 (proven) 2 (proven)" in lines
    assert lines[-1] == "Worse: the line needs 2 stations instead of 1."


def test_fail_on_worse():
    assert main(["diff", "old.asm", "new.asm", "--fail-on-worse"]) == 1
    assert main(["diff", "new.asm", "old.asm", "--fail-on-worse"]) == 0


def test_a_loss_that_time_cut_short_is_undecided():
    Path("new.asm").write_text(
        "cycle 9\ntask a time 4\ntask b time 4 after a\ntask c time 4 after b\ntogether a, c"
    )
    assert main(["diff", "old.asm", "new.asm", "--fail-on-worse", "--time-limit", "0"]) == 3


def test_json(capsys):
    main(["diff", "old.asm", "new.asm", "--json"])
    result = json.loads(capsys.readouterr().out)
    change = {"kind": "changed", "subject": "task b", "clause": "time", "old": "5 s", "new": "6 s"}
    assert (result["changes"], result["verdict"]) == ([change], "worse")
    assert result["new"]["stations"] == {"value": 2, "proven": True}


def test_markdown_keeps_users_text_inside_a_code_block(capsys):
    Path("new.asm").write_text(OLD + 'task "``` <b>@all | x" time 11\n')
    main(["diff", "old.asm", "new.asm", "--format", "markdown"])
    pieces = capsys.readouterr().out.split("\n````")
    assert all("@all" in inside for inside in pieces[1::2]) and len(pieces) == 5
    assert not any("@all" in outside for outside in pieces[::2])


def test_against_a_revision(history, capsys, monkeypatch):
    assert main(["diff", "--against", "HEAD", history, "--fail-on-worse"]) == 0
    assert capsys.readouterr().out == "No change in meaning.\n"
    monkeypatch.chdir("line specs")
    assert main(["diff", "--against", "HEAD~1", "a.asm", "--fail-on-worse"]) == 1


def test_a_spec_that_the_revision_lacks_is_new(history, capsys):
    assert main(["diff", "--against", "HEAD", "new.asm", "--json", "--fail-on-worse"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["old"] is None
    assert {change["kind"] for change in result["changes"]} == {"added"}


@pytest.mark.parametrize("revision", ["nonesuch", "--all", ""])
def test_an_unknown_revision(history, capsys, revision):
    assert main(["diff", f"--against={revision}", history]) == 2
    assert "git knows no revision" in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments",
    [["old.asm"], ["--against", "HEAD", "old.asm", "new.asm"], ["--against", "HEAD", "old.asm"]],
)
def test_wrong_usage(arguments):
    assert main(["diff", *arguments]) == 2
