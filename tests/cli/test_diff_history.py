"""`diff --against`, and the documented workflow, in real repositories."""

import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from tests.formats.fan import as_xlsx
from tests.support.products import ROOT
from tests.support.reports import run

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")

STEPS = {"base": 1, "socket": 2, "cable": 1, "shade": 2, "bulb": 1, "test": 3}
WORSE = "the line needs 2 stations instead of 1"


def spec(gap=" ", **times):
    lines = [f"task {name}{gap}time {time}\n" for name, time in (STEPS | times).items()]
    return "".join(["cycle 10\n", *lines]).encode()


def workbook(**times):
    return as_xlsx([["task", "time (s)"], *map(list, (STEPS | times).items())])


def git(*arguments):
    subprocess.run(["git", *arguments], check=True, capture_output=True)


def commit(files):
    """None deletes a file."""
    for name, content in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).unlink() if content is None else Path(name).write_bytes(content)
    git("add", "-A")
    git("commit", "-m", "change")


def against(path, *options, revision="HEAD^"):
    options = ("--cycle", 10, "--fail-on-worse", "--json", *options)
    return run("diff", "--against", revision, path, *options)


@pytest.fixture(autouse=True)
def repository(tmp_path, monkeypatch):
    (settings := tmp_path / "settings").write_text("[user]\nname = t\nemail = t@example.org\n")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(settings))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    git("init", "-b", "main")


@pytest.mark.parametrize(
    ("old", "before", "new", "after"),
    [
        ("a.asm", spec(), "größe 2/b [1].asm", spec(test=4)),
        ("a.asm", spec(), "b.asm", spec(gap="    ", test=4)),
        ("a.xlsx", workbook(), "b.xlsx", workbook(test=4)),
        ("a.xlsx", workbook(), "a.asm", spec(test=4)),
    ],
    ids=["moved", "laid out anew", "workbook", "converted"],
)
def test_a_renamed_spec_is_compared_with_its_old_self(old, before, new, after):
    commit({old: before, "notes.csv": b"not a table"})
    commit({old: None, "notes.csv": None, new: after})
    done = against(new)
    assert (done.code, done.json["reason"]) == (1, WORSE)
    assert f"this file was {old}" in done.err


def test_a_rename_that_git_was_not_told_of(monkeypatch):
    commit({"specs/a.asm": spec()})
    monkeypatch.chdir("specs")
    Path("a.asm").rename("b.asm").write_bytes(spec(test=4))
    assert against("b.asm", revision="HEAD").json["reason"] == WORSE


def test_a_new_spec_is_not_taken_for_an_unrelated_or_a_living_one():
    commit({"a.asm": spec(), "gone.csv": b"task,seconds\n1,2\n2,3\n3,4\n"})
    commit({"copy.asm": spec(test=4), "gone.csv": None, "new.csv": b"id,time\n1,7\n2,8\n3,4\n"})
    for done in map(against, ("copy.asm", "new.csv")):
        assert (done.code, done.json["reason"]) == (0, "there is no earlier version")


@pytest.mark.parametrize(
    "broken",
    [b"task a time 1 after nobody", b"", b"task a time 1000\ntask b time 0.00000000000000001"],
)
def test_a_repair_passes_and_a_break_fails(broken):
    commit({"a.asm": broken})
    commit({"a.asm": spec()})
    done = against("a.asm")
    assert (done.code, done.json["reason"]) == (0, "the old version has errors")
    assert "HEAD^:a.asm" in done.err and "error[" not in done.err
    commit({"a.asm": broken})
    assert against("a.asm").code == 1


def test_the_edges_are_read_at_the_revision_too():
    commit({"t.csv": b"id,time\n1,6\n2,6\n3,4\n4,4\n", "e.csv": b"from,to\n1,2\n1,3\n"})
    commit({"e.csv": b"from,to\n1,2\n2,3\n3,4\n"})
    done = against("t.csv", "--edges", "e.csv")
    assert (done.code, done.json["reason"]) == (1, "the line needs 3 stations instead of 2")
    assert "HEAD^:e.csv" in done.err


def pointer(content):
    name = hashlib.sha256(content).hexdigest()
    text = f"version https://git-lfs.github.com/spec/v1\noid sha256:{name}\nsize {len(content)}\n"
    return text.encode(), Path(".git/lfs/objects", name[:2], name[2:4], name)


def test_a_workbook_in_lfs_is_read_from_the_store_or_else_is_no_repair():
    text, stored = pointer(content := workbook())
    commit({"a.xlsx": text})
    Path("a.xlsx").write_bytes(workbook(test=4))
    done = against("a.xlsx", revision="HEAD")
    assert (done.code, done.out) == (2, "")
    assert "a.xlsx at HEAD is in Git LFS" in done.err
    stored.parent.mkdir(parents=True, exist_ok=True)
    stored.write_bytes(content)
    assert against("a.xlsx", revision="HEAD").json["reason"] == WORSE


@pytest.mark.skipif(not shutil.which("git-lfs"), reason="git-lfs is not installed")
def test_git_lfs_fetches_the_old_workbook(tmp_path, monkeypatch):
    git("lfs", "install")
    git("lfs", "track", "*.xlsx")
    commit({"a.xlsx": workbook()})
    commit({"a.xlsx": None, "b.xlsx": workbook(test=4)})
    git("clone", "--depth", "2", Path.cwd().as_uri(), tmp_path / "clone")
    monkeypatch.chdir(tmp_path / "clone")
    monkeypatch.setenv("GIT_LFS_SKIP_SMUDGE", "1")
    assert against("b.xlsx").json["reason"] == WORSE


@pytest.mark.parametrize(
    "command",
    [
        "solve a.xlsx",
        "fmt a.xlsx",
        "diff --against HEAD a.xlsx",
        "solve t.csv --edges a.xlsx",
        "evaluate t.csv --plan a.xlsx",
    ],
)
def test_a_pointer_in_the_work_tree_is_called_one(command):
    commit({"a.xlsx": pointer(b"content")[0], "t.csv": b"id,time\n1,2\n2,3\n"})
    done = run(*command.split())
    assert done.code == 1
    assert re.search(r"error\[lfs-pointer\].*\n --> a.xlsx", done.err)


@pytest.mark.skipif(os.name != "posix" or not shutil.which("bash"), reason="needs bash and xargs")
def test_the_workflow_judges_the_pull_request_alone(tmp_path):
    commit({"specs/ours.asm": spec(), "specs/theirs.asm": spec(bulb=0.5)})
    git("checkout", "-b", "request")
    commit({"specs/ours.asm": None, "specs/new name.asm": spec(test=4)})
    git("checkout", "main")
    commit({"specs/theirs.asm": spec(bulb=9)})
    git("merge", "--no-ff", "--no-edit", "request")
    page = (ROOT / "docs" / "ci.md").read_text("utf-8")
    depth = re.search(r"fetch-depth: (\d+)", page)[1]
    git("clone", "--depth", depth, Path.cwd().as_uri(), tmp_path / "clone")
    script = textwrap.dedent(re.search(r"run: \|\n(.*?)```", page, re.S)[1])
    script = script.replace("asmdsl", f"{shlex.quote(sys.executable)} -m asmdsl")
    summary = tmp_path / "summary.md"
    environment = os.environ | {"GITHUB_STEP_SUMMARY": str(summary), "PYTHONPATH": str(ROOT)}
    done = subprocess.run(["bash", "-c", script], cwd=tmp_path / "clone", env=environment)
    assert done.returncode != 0
    headings = re.findall(r"(?m)^(?:###|\*\*).*", summary.read_text("utf-8"))
    assert headings == ["### `specs/ours.asm -> specs/new name.asm`", f"**Worse: {WORSE}.**"]
