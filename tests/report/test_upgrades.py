"""What the findings, the pictures and the studies make of a plan with upgrades."""

import io
from dataclasses import replace

import pytest
from pypdf import PdfReader

from spectrum_planner import InputError, InputWarning, Scenario, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.formats.gnpy.exporter import export_gnpy
from spectrum_planner.planning.options import checked_options
from spectrum_planner.report.drawing import plan_pictures
from spectrum_planner.report.layout import lay_out
from spectrum_planner.report.summary import key_figures
from spectrum_planner.scenario.upgrades import as_built
from spectrum_planner.study.compare import exchanged
from spectrum_planner.study.inspection import inspect
from spectrum_planner.study.variation import varied_scenario
from tests.planning.test_upgrade_cases import l_band_for_sale
from tests.support.restoration import restored
from tests.support.scenarios import ask, c_and_l, half_built


@pytest.fixture(scope="module")
def findings():
    scenario = half_built()
    return Findings(scenario, solve(scenario, algorithm="first-fit"))


def test_dark_spectrum_is_neither_free_nor_in_use(findings):
    assert findings.plan.upgrades == ("L on ab",)
    uses = {
        link.id: (use.free, use.dark, use.full) for link, use in zip(findings.scenario.links, findings.links)
    }
    assert uses == {"ab": (0, 0, 1), "bc": (0, 4, 1), "ac": (0, 8, 0), "cd": (0, 8, 0)}
    assert [use.name for use in findings.fullest_links(9)] == ["ab (A–B)", "bc (B–C)"]
    assert findings.slot_prices[1] > 0 and findings.slot_prices[2:] == [0, 0]


def test_reasons_and_routes_are_those_of_the_network_as_built(findings):
    assert {loss.request.id: findings.why(loss) for loss in findings.losses} == {
        "late": "Full: bc (B–C), with 4 slots dark",
        "island": "No lit route was found. Dark: cd (C–D)",
    }
    assert not findings.long_routes.found and not any(each.extra for each in findings.routes)


def test_a_mode_that_needs_a_dark_band_is_not_said_to_lack_room():
    modes = [{"name": "L only", "gbps": 100, "slots": 4, "reach_km": 900, "bands": "L"}]
    scenario = l_band_for_sale("AB", 500).replace(
        links=[ask("A", "B", km=1)], modes=modes, requests=[ask("A", "B", gbps=100, profit=1)]
    )
    findings = Findings(scenario, solve(scenario, algorithm="first-fit"))
    assert findings.why(findings.losses[0]) == "No lit route was found. Dark: A-B"


def test_the_map_has_dark_and_newly_lit_bands_and_no_lane_for_a_dark_link(findings):
    layout = lay_out(findings.offered, [findings.plan])
    assert layout.lanes == [0, 1] and layout.reserved == [[]]
    assert [box[1:5] for box in (*layout.newly_lit[0], *layout.dark[0])] == [(0, 1, 0, 4), (1, 2, 0, 4)]
    owned_before = replace(findings.plan, upgrades=(), earlier_upgrades=findings.plan.upgrades)
    assert lay_out(findings.offered, [owned_before]).newly_lit == [[]]


def test_the_report_says_what_is_bought_and_what_that_carries(findings):
    report = PdfReader(io.BytesIO(plan_pictures(findings)["report.pdf"]))
    first, purchases, spectrum = (" ".join(page.extract_text().split()) for page in report.pages[:3])
    assert 'Buy "L on ab" for 2.' in first and "net of 2 for upgrades" in first
    assert "L on ab 2 The band L of ab (A–B) 1 near" in purchases
    assert "2 links that stay dark are not shown" in spectrum


def test_a_cost_is_said_to_be_of_what_it_pays_for():
    scenario = l_band_for_sale("AB", 5)
    findings = Findings(scenario, solve(scenario, objective="cost", algorithm="first-fit"))
    assert key_figures(findings)[0] == ("Cost", "5", "of 1 upgrade")


def test_a_dark_link_is_no_failure_and_restores_nothing(findings):
    assert {each.name for each in findings.failures if each.kind != "site"} == {"ab", "bc"}
    assert not any(each.reserved for each in findings.failures)
    recoveries = restored(findings.offered, findings.plan)
    reasons = {fate.after.reason for failure, fate in recoveries.fates if failure.kind == "link"}
    assert reasons == {"no-route"}


def test_restoration_keeps_off_a_dark_band():
    scenario = Scenario(
        links=[ask("A", "B", id="one"), ask("A", "B", id="two")],
        bands=c_and_l(4),
        upgrades=[{"links": name, "band": "L", "cost": 9} for name in ("one", "two")],
        requests=[ask("A", "B", id=name, slots=4) for name in "xy"],
    )
    plan = replace(solve(as_built(scenario, ()), algorithm="first-fit"), upgrades=())
    fates = [fate for failure, fate in restored(scenario, plan).fates if failure.name == "one"]
    assert [(fate.after.reason, fate.blocked_by) for fate in fates] == [("no-spectrum", ("two",))]


def test_a_compared_plan_that_takes_another_takes_its_purchases(findings):
    scenario, better = findings.offered, findings.plan
    worse = solve(
        scenario.replace(upgrades=[replace(each, cost=99) for each in scenario.upgrades]),
        algorithm="first-fit",
    )
    worse = replace(worse, bound=better.bound, optimal=False)
    sides = [checked_options(), checked_options("non-contiguous")]
    plans = exchanged(scenario, None, sides, [better, replace(worse, mode="non-contiguous")])
    assert (worse.upgrades, plans[1].upgrades, plans[1].profit) == ((), better.upgrades, better.profit)


def test_inspect_tells_what_is_lit_from_what_could_be(findings):
    found = inspect(findings.offered)
    assert [(each["available"], each["dark"]) for each in found["loads"]] == [(4, 4), (4, 4), (0, 8), (0, 8)]
    assert {key: found["bottlenecks"][0][key] for key in ("links", "available", "dark")} == {
        "links": ["cd"],
        "available": 0,
        "dark": 8,
    }
    assert not any(each["applies"] for each in inspect(l_band_for_sale("AB", 1))["guarantees"])


def test_an_export_warns_that_gnpy_needs_what_is_bought(findings):
    with pytest.warns(InputWarning) as warned:
        export_gnpy(findings.offered, findings.plan)
    assert any('the plan buys "L on ab"' in str(each.message) for each in warned)


def test_a_change_that_leaves_an_upgrade_nothing_to_light_is_an_error(findings):
    with pytest.raises(InputError, match='upgrades, row 2, links: no link "bc"'):
        findings.offered.replace(links=findings.offered.links[:1], requests=[])
    with pytest.raises(InputError, match="upgrades, row 1, band: no band"):
        findings.offered.replace(bands=[])
    assert varied_scenario(findings.offered, {"slot_ghz": 6.25}).upgrades == findings.offered.upgrades
