import io
import sys

import pytest

from asmdsl.cli import console, progress_bar
from asmdsl.control import Progress
from asmdsl.product import Product, Step
from asmdsl.report.topics import Topics


class Screen(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def ordinary_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    for name in ("NO_COLOR", "FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(name, raising=False)


def test_colour_needs_a_terminal_and_no_objection(monkeypatch):
    assert console.use_color(Screen())
    assert not console.use_color(io.StringIO())
    monkeypatch.setenv("NO_COLOR", "1")
    assert not console.use_color(Screen())


@pytest.mark.parametrize("stream", [io.StringIO, Screen])
def test_a_short_run_shows_a_notice_once_and_no_bar(monkeypatch, stream):
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(progress_bar, "DELAY_SECONDS", 3600)
    with console.progress() as report:
        report(Progress("compiling", notice="Compiling."))
        report(Progress("compiling", notice="Compiling."))
        report(Progress("searching", 0.5, stations=7))
    assert sys.stderr.getvalue() == "Compiling.\n"


def test_a_long_run_on_a_terminal_shows_the_best_so_far(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Screen())
    monkeypatch.setattr(progress_bar, "DELAY_SECONDS", 0)
    with progress_bar.ProgressBar(color=False) as bar:
        bar._timer.join()
        bar.update(Progress("searching", 0.5, stations=7, lower_bound=6))
        bar.update(Progress("proving"))
        bar.say("A [notice].")
    for shown in ("proving", "stations 7, lower bound 6", "A [notice]."):
        assert shown in sys.stderr.getvalue()


@pytest.mark.parametrize(("kind", "is_named"), [("task", False), ("part", True)])
def test_the_bar_names_energy_only_where_it_means_something(monkeypatch, kind, is_named):
    monkeypatch.setattr(sys, "stderr", Screen())
    monkeypatch.setattr(progress_bar, "DELAY_SECONDS", 0)
    with progress_bar.ProgressBar(False, Topics.of(Product([Step("a", 1, kind)]))) as bar:
        bar._timer.join()
        bar.update(Progress("CP-SAT: energy"))
    assert "CP-SAT" in sys.stderr.getvalue()
    assert ("energy" in sys.stderr.getvalue()) == is_named
