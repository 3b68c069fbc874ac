from spectrum_planner import Scenario, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.slot_prices import slot_prices
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.report.summary import no_scarcity
from tests.support.scenarios import ask, links, on_line

MODE = {"name": "100G", "gbps": 100, "slots": 4, "reach_km": 99, "cost": 7}


def findings_of(slots):
    requests = [ask(*ends, gbps=100, profit=3) for ends in ("AB", "AB", "AB", "AC", "BC")]
    scenario = Scenario(links=links("AB", "BC", "CA", km=9), slots=slots, modes=[MODE], requests=requests)
    return Findings(scenario, solve(scenario))


def test_with_room_for_everything_nothing_is_scarce(unlisted_routes):
    findings = findings_of(slots=40)
    assert not any(findings.slot_prices) and no_scarcity(findings).startswith("Nothing is scarce")


def test_a_full_band_has_prices(unlisted_routes):
    assert max(findings_of(slots=4).slot_prices) > 10


def test_no_slot_is_worth_more_than_any_request_earns_on_one():
    problem = build_problem(on_line(4, ask("A", "B", slots=2, profit=5, count=3)))
    assert slot_prices(problem, known=[1000.0]) == [5]
