from spectrum_planner import Scenario, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.drawing import plan_pictures
from tests.support.scenarios import ask, links


def test_the_report_says_why_each_request_lost_out():
    requests = [
        ask("A", "B", slots=4, profit=2),
        ask("A", "C", slots=2),
        ask("A", "E", slots=1),
        ask("B", "C", slots=9),
    ]
    scenario = Scenario(links=links("AB", "BC", "DE"), slots=4, requests=requests)
    findings = Findings(scenario, solve(scenario))
    assert {loss.request.id: findings.why(loss) for loss in findings.losses} == {
        "2": "Full: A-B",
        "3": "No route",
        "4": "Wider than the band",
    }
    assert set(plan_pictures(findings)) == {"spectrum.png", "topology.png", "map.html", "report.pdf"}
