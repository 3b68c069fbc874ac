from spectrum_planner import Scenario, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.summary import no_scarcity
from tests.support.scenarios import ask, links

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
