"""The PDF report, read back as a reader's program would."""

import io

import pytest
from pypdf import PdfReader

from spectrum_planner import Scenario, load_plan, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.drawing import plan_pictures
from spectrum_planner.verify.earlier import earlier_of
from tests.support.scenarios import ask, links, on_line

MARKUP = ['#panic("x")', "*bold* _it_", "$x^2$", "<b>&amp;", "@ref", "// gone", "Ωμέγα-Москва"]


def report(scenario):
    findings = Findings(scenario, solve(scenario, algorithm="first-fit"))
    return PdfReader(io.BytesIO(plan_pictures(findings)["report.pdf"]))


@pytest.fixture(scope="module")
def crowded():
    names = [*MARKUP, *(f"order-{number}" for number in range(400))]
    return report(
        on_line(1, *(ask("A", "B", slots=1, id=name) for name in ["served", *names]), name=MARKUP[0])
    )


def test_a_long_table_is_whole_and_repeats_its_headings(crowded):
    pages = [text for page in crowded.pages if "order-" in (text := page.extract_text())]
    assert len(pages) > 8 and all("Profit lost" in page for page in pages)
    assert {f"order-{number}" for number in range(400)} <= set(" ".join(pages).split())


def test_it_has_bookmarks_page_numbers_and_no_bitmap(crowded):
    assert [each.title for each in crowded.outline] == [
        MARKUP[0],
        "Spectrum map",
        "Link use",
        "Requests that lost out",
        "Channel list",
    ]
    assert f"2 / {len(crowded.pages)}" in crowded.pages[1].extract_text()
    assert not any(page.images for page in crowded.pages)


def test_users_text_stays_text_and_charts_can_be_searched(crowded):
    assert all(name in crowded.pages[3].extract_text() for name in MARKUP)
    assert "served" in crowded.pages[1].extract_text()


def test_a_table_over_the_limit_says_so(monkeypatch):
    monkeypatch.setattr("spectrum_planner.limits.REPORT_ROWS", 20)
    pages = report(on_line(1, *(ask("A", "B", slots=1) for _ in range(22)))).pages
    assert "the first 4 of 21" in pages[-2].extract_text()


def test_a_protected_request_brings_the_failures():
    scenario = Scenario(links=links("AB", "BC", "CA"), requests=[ask("A", "B", slots=4, protection="1+1")])
    assert {"Failures", "Each failure", "Channel list"} <= {each.title for each in report(scenario).outline}


@pytest.mark.filterwarnings("ignore:no installed font")
def test_a_chart_that_mixes_fonts_has_outlines():
    scenario = Scenario(line=["Łódź 서울", "B"], requests=[ask("Łódź 서울", "B", slots=4)])
    pages = report(scenario).pages
    assert "Łódź" in pages[0].extract_text() and "Łódź" not in pages[1].extract_text()


def test_a_released_channel_is_listed_with_its_frequency(tmp_path):
    scenario = on_line(8, ask("A", "B", slots=4, id="stays"))
    (tmp_path / "p.csv").write_text("id,route,first_slot,slots\nstays,A|B,0,4\ngone,A|B,4,4\n")
    start = load_plan(tmp_path / "p.csv", scenario)
    findings = Findings(scenario, solve(scenario, start=start), earlier_of(scenario, start))
    pages = PdfReader(io.BytesIO(plan_pictures(findings)["report.pdf"])).pages
    assert any("gone 191.37500 THz, N = -276, M = 4" in page.extract_text() for page in pages)


def test_the_channel_list_has_what_is_typed_into_the_equipment():
    fibres = [ask("A", "B", id=name, km=km, gsnr_db=20) for name, km in (("F1", 100), ("F2", 200))]
    modes = [{"name": "100G", "gbps": 100, "slots": 4, "min_gsnr_db": 12}]
    pages = report(Scenario(links=fibres, modes=modes, requests=[ask("A", "B", id="r", gbps=200)])).pages
    text = [" ".join(page.extract_text().split()) for page in pages]
    assert "r A → (F1) → B 2 × 100G 191.35000 100 191.32500, 191.37500 8.00 100.0 0.49" in text[-2]
    assert "By mode Mode Count 100G 4 By site" in text[-1]
    assert all("F1 (A–B)" in page for page in (text[0], text[1], text[3]))
