"""Small meshes whose right answers are known by heart."""

import pytest

from spectrum_planner import Mode, RequiredNotServed, Scenario, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.model.plan import headline
from spectrum_planner.report import comparison, summary
from spectrum_planner.report.route_words import detour
from tests.support.scenarios import ask, links

FOUR_WAYS = links(*(pair for middle in "WXYZ" for pair in (("A", middle), (middle, "B"))))
TRIANGLE = links("AB", "AC", "CB", km=100)


@pytest.fixture(autouse=True, params=["listed", "never_listed"])
def either_way(request):
    if request.param != "listed":
        request.getfixturevalue(request.param)


def test_every_route_is_used_and_covered():
    plan = solve(Scenario(links=FOUR_WAYS, slots=4, requests=[ask("A", "B", slots=4)] * 5))
    assert (plan.profit, plan.optimal, plan.to_dict()["bound_covers"]) == (16, True, "all-routes")
    assert "candidate" not in str(plan.to_dict()) + headline(plan)


@pytest.mark.parametrize("objective", ["profit", "spectrum", "fair"])
def test_a_claim_for_the_candidates_says_so_in_the_same_sentence(objective):
    count = 3 if objective == "spectrum" else 5
    scenario = Scenario(links=FOUR_WAYS, slots=4, k_routes=3, requests=[ask("A", "B", slots=4)] * count)
    plan = solve(scenario, objective=objective, algorithm="search" if objective == "fair" else "auto")
    assert (plan.profit, plan.optimal, plan.bound_covers) == (12, True, "candidate-routes")
    findings = Findings(scenario, plan)
    rows = [*summary.key_figures(findings), *comparison.comparison_rows([findings])]
    said = [headline(plan), *plan.notes, *map(" ".join, rows)]
    claims = [
        each
        for each in said
        if any(word in each.lower() for word in ("optim", "bound", "gap", "proved", "fairest"))
    ]
    assert len(claims) > 3 and all("candidate routes" in each for each in claims)


def test_required_requests_find_a_fourth_route_and_no_fifth():
    required = [ask("A", "B", slots=4, required=True)]
    assert solve(Scenario(links=FOUR_WAYS, slots=4, requests=required * 4)).served == 4
    with pytest.raises(RequiredNotServed, match=r"^Proved impossible: "):
        solve(Scenario(links=FOUR_WAYS, slots=4, requests=required * 5))
    with pytest.raises(RequiredNotServed, match=r"^Proved impossible on the candidate routes"):
        solve(Scenario(links=FOUR_WAYS, slots=4, k_routes=3, requests=required * 4))


@pytest.mark.parametrize("objective", ["profit", "spectrum", "fair"])
def test_a_lone_request_takes_the_direct_link(objective):
    (given,) = solve(
        Scenario(links=TRIANGLE, requests=[ask("A", "B", slots=4)]), objective=objective
    ).assignments
    assert (given.links, given.km) == (("A-B",), 100)


@pytest.mark.parametrize(
    ("rule", "settings", "profit"),
    [
        ({}, {}, 8),
        ({"max_hops": 1}, {}, 4),
        ({"max_km": 150}, {}, 4),
        ({"max_km": 200}, {}, 8),
        ({"avoid": "C"}, {}, 4),
        ({"avoid": "c-b"}, {}, 4),
        ({"links": "C-B|A-C"}, {}, 4),
        ({}, {"max_detour": 1.5}, 4),
        ({}, {"max_detour": 2}, 8),
    ],
)
@pytest.mark.parametrize("k_routes", [None, 3])
def test_a_rule_closes_the_way_round(rule, settings, profit, k_routes):
    requests = [ask("A", "B", slots=4, **rule)] * 2
    plan = solve(Scenario(links=TRIANGLE, slots=4, requests=requests, k_routes=k_routes, **settings))
    assert (plan.profit, plan.optimal) == (profit, True)


def test_each_one_way_link_has_spectrum_of_its_own():
    requests = [ask("A", "B", slots=4), ask("B", "A", slots=4)]
    assert solve(Scenario(links=links("AB", "BA"), one_way=True, slots=4, requests=requests)).profit == 8


@pytest.mark.parametrize(
    ("network", "rules", "named"),
    [
        (links("BA", one_way=True), {}, "the one-way links"),
        (TRIANGLE, {"max_km": 99, "max_hops": 5}, "max_km = 99"),
        (TRIANGLE, {"avoid": "A-B", "max_hops": 1}, "avoid = A-B and max_hops = 1"),
        (links("AC", "CB"), {"avoid": "C"}, "avoid = C"),
        (links("AC", "CB"), {"max_hops": 1}, "max_hops = 1"),
    ],
)
def test_a_rule_that_leaves_no_route_is_named(network, rules, named):
    scenario = Scenario(links=network, requests=[ask("A", "B", slots=1, **rules)])
    plan = solve(scenario)
    assert plan.assignments[0].reason == "no-route"
    assert f'Cannot serve "1": no route with {named}.' in plan.notes
    findings = Findings(scenario, plan)
    assert findings.why(findings.losses[0]) == f"No route with {named}"
    with pytest.raises(RequiredNotServed, match=f"Proved impossible: .* No route with {named}"):
        solve(scenario, objective="spectrum")


def test_the_report_says_how_much_longer_a_route_is():
    scenario = Scenario(links=TRIANGLE, slots=4, requests=[ask("A", "B", slots=4)] * 2)
    findings = Findings(scenario, solve(scenario))
    assert sorted(detour(findings, each) for each in findings.routes) == ["", "+100 km (100%)"]


def test_a_link_that_no_route_avoids_is_named():
    network = [*TRIANGLE, ask("B", "D", km=1)]
    with pytest.raises(RequiredNotServed, match='link "B-D" has 6 slots, and 8 are needed'):
        solve(Scenario(links=network, slots=6, requests=[ask("A", "D", slots=4, required=True)] * 2))


def test_reserved_spectrum_that_leaves_no_block_on_any_route_is_a_proof():
    reserved = [{"first_slot": 3, "slots": 1}]
    requests = [ask("A", "B", slots=4, required=True)]
    with pytest.raises(RequiredNotServed, match=r"^Proved impossible: even with no other request"):
        solve(Scenario(links=TRIANGLE, slots=7, reserved=reserved, requests=requests))


def test_a_fair_plan_takes_no_detour_for_the_sake_of_a_wasteful_mode():
    modes = [Mode("near", 200, 2, 150), Mode("far", 100, 2, 900)]
    plan = solve(
        Scenario(links=TRIANGLE, modes=modes, requests=[ask("A", "B", max_gbps=400)]), objective="fair"
    )
    assert [(each.links, each.transceiver_mode, each.gbps) for each in plan.assignments] == [
        (("A-B",), "near", 400)
    ]


def test_a_via_that_is_too_hard_to_decide_proves_nothing(monkeypatch):
    for name in ("k_shortest._VIA_LABELS_FIRST", "finder._MOST_VIA_LABELS"):
        monkeypatch.setattr(f"spectrum_planner.routing.{name}", 0)
    plan = solve(Scenario(links=links("AB", "AC", "CB"), requests=[ask("A", "B", slots=2, via=["C"])]))
    assert (plan.profit, plan.bound, plan.optimal) == (0, 2, False)
    assert "though one may exist" in " ".join(plan.notes)
