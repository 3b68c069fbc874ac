"""The HTML map, in headless Chromium."""

import shutil

import pytest

from spectrum_planner import Scenario, draw, solve
from spectrum_planner.words import left_to_right
from tests.support.groomed import switched
from tests.support.scenarios import ask, half_built, links, on_line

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
    yield from opened(browser, tmp_path / "map.html")


def opened(browser, path):
    page, seen = browser.new_context(offline=True).new_page(), []
    page.on("pageerror", seen.append)
    page.on("request", lambda request: seen.append(request.url))
    page.goto(path.as_uri())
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


def test_a_search_for_a_client_highlights_its_trunks(browser, tmp_path):
    draw(*switched(), tmp_path / "map.html")
    for page in opened(browser, tmp_path / "map.html"):
        page.fill("#search", "ac")
        assert page.evaluate("[...matches].map((at) => data.entries[at].id)") == ["ac", "T1", "T2"]
        assert "on the trunks T1, T2, changing at B" in page.text_content("#details")


def test_search_highlights_a_request(page):
    before = page.locator("#map").screenshot()
    page.fill("#search", "WEST")
    assert page.text_content("#found").startswith("west · A → B")
    assert page.evaluate("[...matches]") == [1] and page.locator("#map").screenshot() != before


@pytest.fixture(scope="module")
def live(browser, tmp_path_factory):
    reserved = [{"id": "alien", "link": "A-B", "center_thz": 193.1, "width_ghz": 50}]
    bands = [
        {"name": "C", "low_thz": 193, "high_thz": 193.2},
        {"name": "L", "low_thz": 188, "high_thz": 188.05},
    ]
    requests = [ask("A", "B", id="lit", slots=6), *(ask("A", "B", id=name, slots=17) for name in ("x", "y"))]
    scenario = Scenario(links=links("AB", "BC", "CA"), bands=bands, reserved=reserved, requests=requests)
    path = tmp_path_factory.mktemp("live") / "map.html"
    draw(scenario, solve(scenario, algorithm="first-fit"), path)
    yield from opened(browser, path)


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("unserved", "2 match: xy"),
        ("Not served", "2 match: xy"),
        ("alien", "alien · Reserved, on A-B"),
        ("193.1", "alien"),
        ("193100 GHz", "alien"),
        ("1552.52", "alien"),
        ("193,05 THz", "lit"),
        ("188.01", "Nothing is lit at 188.01 THz"),
        ("190", "Nothing matches"),
    ],
)
def test_search_finds_unserved_requests_reserved_channels_and_frequencies(live, query, found):
    live.fill("#search", query)
    assert live.text_content("#found").startswith(found)


def test_an_unserved_request_can_be_chosen_from_the_list(live):
    live.click("#unserved")
    live.click("#found button:last-child")
    assert live.text_content("#details").startswith("y\nA → B\nNot served")


def test_it_zooms_in_and_back(page):
    point_at(page, 0.5, 4)
    page.mouse.wheel(0, -150)
    page.wait_for_function("() => view.slots < 6")
    page.click("#reset")
    assert page.evaluate("view.slots") == 6


@pytest.fixture
def mesh(browser, tmp_path):
    requests = [
        ask("A", "B", slots=2, id="safe", protection="1+1", profit=3),
        ask("A", "B", slots=4, id=MARKUP),
    ]
    scenario = Scenario(links=links("AB", "BC", "CA"), slots=4, requests=requests)
    draw(scenario, solve(scenario), tmp_path / "map.html")
    yield from opened(browser, tmp_path / "map.html")


def lit(page, role):
    return page.locator(f"#topology .{role} > title").all_text_contents()


def test_choosing_a_request_lights_its_routes_in_both_pictures(mesh):
    x, y = mesh.evaluate("(([, left, , bottom]) => [toX(left + 0.5), toY(bottom + 1)])(data.boxes[0])")
    mesh.locator("#map").click(position={"x": x, "y": y})
    assert (lit(mesh, "working"), lit(mesh, "protection")) == (["A-B"], ["B-C", "C-A"])
    assert mesh.evaluate("[...matches]") == [0] and "Protection: A → C → B" in mesh.text_content("#details")
    mesh.keyboard.press("Escape")
    assert lit(mesh, "working") == []


def test_choosing_a_link_shows_its_spectrum_and_its_price(mesh):
    mesh.locator("#topology .link").nth(1).press("Enter")
    name, _, use, price, span = mesh.text_content("#details").split("\n")
    assert span.endswith("from 191.3 to 191.35 THz")
    assert (name, use) == ("B-C", "50% in use; 2 slots free, at most 2 together") and price.startswith(
        "Price: "
    )
    assert mesh.locator("#strip title").all_text_contents() == ["safe, protection: slots 0 to 1"]


def test_a_line_has_no_topology(page):
    assert not page.locator("#topology").is_visible()


def test_a_route_between_right_to_left_names_still_reads_from_its_source():
    assert left_to_right(["חיפה", "עכו"], " → ") == "\u200eחיפה\u200e → \u200eעכו\u200e"
    assert left_to_right(["Zürich", "東京"], " → ") == "Zürich → 東京"


def test_dark_and_newly_lit_spectrum_say_what_they_need(browser, tmp_path):
    scenario = half_built()
    draw(scenario, solve(scenario, algorithm="first-fit"), tmp_path / "map.html")
    for page in opened(browser, tmp_path / "map.html"):
        point_at(page, 1.5, 1)
        assert page.locator("#tip").text_content() == 'The band L is dark. It needs "L on bc" for 50'
        page.locator(".link.dark").first.press("Enter")
        assert 'It needs "build ac" for 500' in page.locator("#details").text_content()
        assert 'Buy "L on ab" for 2.' in page.locator("header").text_content()
