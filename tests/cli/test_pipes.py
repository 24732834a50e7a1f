"""What programs read comes through a pipe whole, whatever the pipe's encoding."""

import io
import json
import shutil
import subprocess
from contextlib import redirect_stdout
from pathlib import Path

import pytest

from asmdsl.cli.main import main

NAME = "Größe_기어"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))


def piped(*argv):
    """The bytes that reach a pipe as Windows sets it up."""
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\r\n")) as pipe:
        main(argv)
    return pipe.buffer.getvalue()


def test_annotations_and_json():
    Path("받침.asm").write_text(f"task a time 1 after {NAME}\n", "utf-8")
    annotation = piped("check", "받침.asm", "--format", "github").decode()
    assert annotation.startswith("::error file=받침.asm,") and f"`{NAME}`" in annotation
    assert NAME in json.loads(piped("check", "받침.asm", "--json"))[0]["message"]


def test_markdown():
    Path("old.asm").write_text("task a time 1\n")
    Path("new.asm").write_text(f"task a time 1\ntask {NAME} time 1\n", "utf-8")
    assert f"+ task {NAME} " in piped("diff", "old.asm", "new.asm", "--format=markdown").decode()


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("encoding", "name"), [("utf-8", NAME), ("utf-8-sig", NAME), ("cp1252", "Gehäuse")]
)
def test_the_patch_does_what_fmt_does(encoding, name, newline):
    spec, twin = Path("받침.asm"), Path("twin.asm")
    for path in (spec, twin):
        path.write_text(f"# für gut befunden\ntask   {name} time 1", encoding, newline=newline)
    patch = piped("fmt", "--diff", str(spec))
    subprocess.run(["git", "-c", "core.autocrlf=false", "apply", "-p0"], input=patch, check=True)
    assert main(["fmt", str(twin)]) == 0
    assert spec.read_bytes() == twin.read_bytes()


def test_the_diff_of_a_utf16_spec_is_utf8():
    Path("a.asm").write_text(f"task   {NAME} time 1\n", "utf-16")
    assert piped("fmt", "--diff", "a.asm").decode().endswith(f"\n+task {NAME}  time 1\n")
