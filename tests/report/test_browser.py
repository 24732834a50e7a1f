"""The page in headless Chromium. Skipped without playwright, or without chromium on the PATH."""

import shutil

import pytest

from asmdsl.api.checking import evaluate
from asmdsl.language.parser import parse
from asmdsl.report.saving import save
from tests.support.reports import LAMP, hostile_plan, long_plan

playwright = pytest.importorskip("playwright.sync_api")

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="chromium is not on the PATH")


@pytest.fixture(scope="module")
def tab():
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        page = browser.new_page()
        page.set_default_timeout(180_000)  # a busy machine must not fail a test
        yield page
        browser.close()


@pytest.fixture
def show(tab, tmp_path):
    """Opens a plan's page. No page may raise an error or ask for anything but itself."""
    path, errors, requests = tmp_path / "report.html", [], []
    listeners = {
        "pageerror": lambda error: errors.append(str(error)),
        "console": lambda message: errors.append(message.text),
        "request": lambda request: requests.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def open_page(plan, width=1200, media="screen"):
        save(plan, path)
        tab.set_viewport_size({"width": width, "height": 800})
        tab.emulate_media(media=media)
        tab.goto(path.as_uri())
        return tab

    yield open_page
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert errors == []
    assert requests == [path.as_uri()]


def lamp():
    return evaluate(parse(LAMP), "base,socket,cable,shade,test")


def sections_marked(page):
    return set(page.eval_on_selector_all(".marked", "all => all.map(e => e.closest('section').id)"))


def test_pointing_at_a_step_marks_it_everywhere_and_a_click_keeps_it(show):
    page = show(lamp())
    block = page.locator('#loads .wide [data-step="2"]')
    block.hover()
    assert sections_marked(page) == {"loads", "precedence", "liaison", "sequence", "sheets"}
    assert "Waits for base, socket" in page.inner_text("#inspector")
    page.hover("h1")
    assert sections_marked(page) == set()
    block.click()
    page.hover("h1")
    assert page.inner_text("li.marked b") == "cable"
    page.keyboard.press("Escape")
    assert sections_marked(page) == set()


def test_a_label_stays_text_also_on_a_phone(show):
    page = show(hostile_plan(), width=360)
    page.hover('#sheets [data-step="0"]')
    for shown in (page.title(), page.inner_text("#inspector"), page.inner_text("li.marked b")):
        assert shown.startswith("</script><b>\"'&amp;")
    assert page.locator("script").count() == 1
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_phone_gets_its_own_chart_and_no_sideways_scrolling(show):
    page = show(lamp(), width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert not page.is_visible("#loads .wide")
    assert page.locator("#loads .narrow text").first.bounding_box()["height"] >= 10


def test_paper_gets_every_row_and_no_controls(show):
    page = show(long_plan(50), media="print")
    assert not page.is_visible("nav")
    assert page.eval_on_selector("#sequence .table", "box => box.scrollHeight <= box.clientHeight")


def test_among_a_thousand_steps_one_is_found_at_a_readable_size(show):
    page = show(long_plan(1000))
    page.fill("#finder", "P777")
    window, node = (
        page.locator(f"#precedence {s}").bounding_box() for s in (".window", "g.marked")
    )
    assert window["x"] <= node["x"] <= window["x"] + window["width"]
    assert window["y"] <= node["y"] <= window["y"] + window["height"]
    assert node["height"] >= 18
    assert page.inner_text("li.marked b") == "p777"
    page.click('#precedence [data-zoom="fit"]')
    assert page.eval_on_selector("#precedence .window", "box => box.scrollWidth <= box.offsetWidth")
