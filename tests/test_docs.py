"""The manual's links lead somewhere, and its commands print what it shows."""

import re
import shlex
import shutil

import pytest

from tests.support.products import ROOT
from tests.support.reports import run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_has_its_page_and_heading(page):
    for path, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```console" in page.read_text("utf-8")],
    ids=lambda page: page.name,
)
def test_each_command_prints_the_lines_shown(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for block in re.findall(r"(?s)```console\n(.*?)```", page.read_text("utf-8")):
        for folder, command, shown in re.findall(
            r"(?m)^\$ (?:cd (\S+) && )?asmdsl (.*)\n((?:[^$\n].*\n|\n)*)", block
        ):
            monkeypatch.chdir(tmp_path / folder)
            done = run(*shlex.split(command))
            assert done.code in (0, 1), command
            assert not set(shown.splitlines()) - {"...", "", *done.out.splitlines()}, command
