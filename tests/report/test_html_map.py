"""The HTML map, in headless Chromium."""

import shutil

import pytest

from spectrum_planner import draw, solve
from tests.support.scenarios import ask, on_line

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
MARKUP = '</script><img src=x onerror="window.broken=1"><b>x</b>'
pytestmark = pytest.mark.skipif(
    not CHROMIUM, reason="the HTML map is not tested: there is no chromium on PATH"
)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser, tmp_path):
    scenario = on_line(
        6,
        ask("A", "C", slots=3, id=MARKUP, profit=2),
        ask("A", "B", slots=3, id="west"),
        sites="ABC",
        name=MARKUP,
    )
    draw(scenario, solve(scenario, algorithm="first-fit"), tmp_path / "map.html")
    page, seen = browser.new_context(offline=True).new_page(), []
    page.on("pageerror", seen.append)
    page.on("request", lambda request: seen.append(request.url))
    page.goto((tmp_path / "map.html").as_uri())
    yield page
    assert seen == [page.url]


def point_at(page, lane, slot):
    x, y = page.evaluate(f"[toX({lane}), toY({slot})]")
    page.locator("#map").hover(position={"x": x, "y": y})


def test_hover_shows_the_request_and_markup_stays_text(page):
    point_at(page, 1.5, 1)
    details = [
        "A → B → C",
        "3 of 3 slots",
        "Slots 0 to 2: N = -285, M = 3, 191.3 to 191.3375 THz",
        "Profit 6",
    ]
    assert page.text_content("#tip").split("\n") == [MARKUP, *details]
    assert page.text_content("h1") == MARKUP and page.locator("img, b").count() == 0


def test_search_highlights_a_request(page):
    before = page.locator("#map").screenshot()
    page.fill("#search", "WEST")
    assert page.text_content("#found").startswith("west · A → B")
    assert page.evaluate("[...matches]") == [1] and page.locator("#map").screenshot() != before


def test_it_zooms_in_and_back(page):
    point_at(page, 0.5, 4)
    page.mouse.wheel(0, -150)
    page.wait_for_function("() => view.slots < 6")
    page.click("#reset")
    assert page.evaluate("view.slots") == 6
