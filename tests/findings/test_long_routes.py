"""A to B is 10 km direct, and 60 km by way of C."""

import pytest

from spectrum_planner import Scenario, load_plan, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.route_words import route_lines
from tests.support.scenarios import ask, links

TRIANGLE = [*links("AB", km=10), *links("AC", "CB", km=30)]


def causes(scenario, plan=None):
    long_routes = Findings(scenario, plan or solve(scenario, algorithm="first-fit")).long_routes
    return {(each.request.id, each.role): long_routes.cause(each) for each in long_routes.found}


def edited(tmp_path, scenario, *rows, header="id,route,first_slot,slots"):
    (tmp_path / "plan.csv").write_text("\n".join([header, *rows]))
    return load_plan(tmp_path / "plan.csv", scenario)


@pytest.mark.parametrize(
    ("rule", "role", "cause"),
    [
        ({"route": "A|C|B"}, "working", "its route is pinned"),
        ({"via": "C", "max_km": 99}, "working", 'it must pass "C"'),
        ({"avoid": "A-B"}, "working", 'it must avoid "A-B"'),
        ({"protection": "1+1"}, "protection", "it must be disjoint from its working route"),
    ],
)
def test_a_rule_is_named_only_if_it_makes_the_route_longer(rule, role, cause):
    assert causes(Scenario(links=TRIANGLE, requests=[ask("A", "B", id="r", slots=2, **rule)])) == {
        ("r", role): cause
    }


def test_diversity_names_the_other_request():
    requests = [ask("A", "B", id=name, slots=2, diverse="pair") for name in "xy"]
    assert causes(Scenario(links=TRIANGLE, requests=requests)) == {
        ("y", "working"): 'it must be diverse from "x"'
    }


def test_a_full_link_is_named_in_the_summary():
    scenario = Scenario(links=TRIANGLE, slots=5, requests=[ask("A", "B", id=name, slots=3) for name in "xy"])
    assert (
        'Long route: "y" takes 60 km, where the shortest is 10 km: on the shorter route, A-B has no room for it.'
    ) in route_lines(Findings(scenario, solve(scenario, algorithm="first-fit")))


@pytest.mark.parametrize(("guard", "cause"), [(0, "no cause was found"), (1, "A-B has no room for it")])
def test_no_link_is_blamed_while_it_has_room(tmp_path, guard, cause):
    requests = [ask("A", "B", id=name, slots=3) for name in "xy"]
    scenario = Scenario(links=TRIANGLE, slots=6, guard_slots=guard, requests=requests)
    plan = edited(tmp_path, scenario, "x,A|B,0,3", "y,A|C|B,0,3")
    assert causes(scenario, plan)["y", "working"].endswith(cause)


def test_free_slots_that_do_not_line_up_are_told_from_a_full_link():
    reserved = [
        ask("A", "D", link="A-D", first_slot=0, slots=2),
        ask("D", "B", link="D-B", first_slot=2, slots=2),
    ]
    fibres = [*links("AD", "DB", km=5), *TRIANGLE[1:]]
    scenario = Scenario(links=fibres, slots=4, reserved=reserved, requests=[ask("A", "B", id="r", slots=2)])
    assert causes(scenario) == {("r", "working"): "on the shorter route, the free slots do not line up"}


def test_a_shorter_route_may_be_too_noisy():
    fibres = [*links("AB", km=10, gsnr_db=9), *links("AC", "CB", km=30, gsnr_db=30)]
    modes = [{"name": "100G", "gbps": 100, "slots": 4, "min_gsnr_db": 12}]
    scenario = Scenario(links=fibres, modes=modes, requests=[ask("A", "B", id="r", gbps=100)])
    assert causes(scenario, solve(scenario)) == {
        ("r", "working"): "on the shorter route, no mode reaches from end to end"
    }


def test_a_live_request_stays_where_it_is_lit(tmp_path):
    scenario = Scenario(links=TRIANGLE, requests=[ask("A", "B", id="r", slots=3)])
    plan = solve(scenario, start=edited(tmp_path, scenario, "r,A|C|B,0,3"))
    assert causes(scenario, plan) == {("r", "working"): "it is live, and stays where it is lit"}


def test_twice_the_shortest_is_not_long():
    fibres = [*links("AB", km=60), *links("AC", "CB", km=60)]
    assert causes(Scenario(links=fibres, requests=[ask("A", "B", slots=2, via="C")])) == {}


def test_a_detour_that_keeps_a_request_in_the_first_band_says_so():
    bands = [
        {"name": "C", "low_thz": 191.3, "high_thz": 191.35},
        {"name": "L", "low_thz": 190, "high_thz": 190.05},
    ]
    scenario = Scenario(links=TRIANGLE, bands=bands, requests=[ask("A", "B", slots=4, count=2)])
    assert list(causes(scenario, solve(scenario)).values()) == [
        "on the shorter route, only a band that is listed later has room"
    ]
