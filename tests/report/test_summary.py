from dataclasses import replace

from spectrum_planner import Scenario, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.change_words import change_lines
from spectrum_planner.report.summary import key_figures, subtitle_of
from spectrum_planner.verify.earlier import earlier_of
from tests.support.scenarios import ask, links, on_line

MODE = {"name": "100G", "gbps": 100, "slots": 4, "reach_km": 99}


def figures(scenario, **options):
    findings = Findings(scenario, solve(scenario, **options))
    return {title: f"{value} {remark}" for title, value, remark in key_figures(findings)}


def test_carried_says_which_requests_it_leaves_out():
    scenario = Scenario(
        links=links("AB", km=9), modes=[MODE], requests=[ask("A", "B", gbps=100), ask("A", "B", slots=4)]
    )
    assert figures(scenario)["Carried"] == "100 Gb/s of 100 asked, not counting 1 request in slots"


def test_movable_channels_with_no_earlier_plan_are_not_called_live():
    reserved = [{"id": "old", "link": "A-B", "first_slot": 2, "slots": 2, "movable": True}]
    scenario = on_line(8, ask("A", "B", slots=4), reserved=reserved)
    assert figures(scenario)["Gap"] == "0.00% proved optimal if no reserved channel is moved"
    assert change_lines(Findings(scenario, solve(scenario))) == [
        "Movable reserved channels: 1 kept, 0 moved. Give --max-moves to let the plan move them."
    ]


def test_requests_and_lightpaths_are_counted_apart():
    stays, leaves, comes = (ask("A", "B", id=name, slots=2, protection="1+1") for name in "xyz")
    before = Scenario(links=links("AB", "BC", "CA"), requests=[stays, leaves])
    start, scenario = solve(before), before.replace(requests=[stays, comes, ask("A", "C", slots=1)])
    assert change_lines(Findings(scenario, solve(scenario, start=start), earlier_of(scenario, start)))[
        :2
    ] == [
        "Requests: 1 kept, 0 widened, 0 moved, 2 new, 1 released.",
        "Lightpaths: 2 kept, 0 widened, 0 moved, 3 new, 2 released.",
    ]


def test_with_costs_and_no_stated_profit_nothing_speaks_of_profit():
    requests = [
        ask("A", "B", gbps=100, required=True),
        ask("A", "B", min_gbps=100, max_gbps=200, required=True),
    ]
    scenario = Scenario(links=links("AB", km=9), slots=8, modes=[MODE | {"cost": 900}], requests=requests)
    findings = Findings(scenario, replace(solve(scenario), optimal=False))
    assert findings.plan.profit < 0
    assert [(title, value) for title, value, _ in key_figures(findings)] == [
        ("Carried", "200 Gb/s"),
        ("Cost", "3,600"),
        ("Optimal", "not proved"),
        ("Served", "2 of 2"),
    ]
    assert subtitle_of(findings) == "Contiguous, 200 Gb/s carried, cost 3,600, 2 of 2 served"
    assert list(map(findings.why, findings.losses)) == ["Full: A-B"] and findings.slot_prices == [25]


def test_the_notes_limit_a_claim_in_the_same_words_as_the_summary():
    reserved = [{"id": "old", "first_slot": 0, "slots": 1, "movable": True}]
    plan = solve(on_line(8, ask("A", "B", slots=2), reserved=reserved), objective="spectrum")
    assert "No plan fits in fewer than 3 slots if no reserved channel is moved" in " ".join(plan.notes)


def test_the_notes_name_the_requests_that_are_out_of_reach():
    modes = [{"name": "m", "gbps": 100, "slots": 2, "reach_km": 50}]
    scenario = Scenario(links=links("AB", km=80), modes=modes, requests=[ask("A", "B", id="r", gbps=100)])
    assert 'Cannot serve "r": no way was found that is within the reach of a mode.' in solve(scenario).notes
