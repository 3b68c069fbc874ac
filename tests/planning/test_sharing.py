"""Shared protection, from the scenario to the reports."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from spectrum_planner import InputError, InputWarning, RequiredNotServed, Scenario, check, load, save, solve
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.sharing_lp.bounds import fewest_slots
from spectrum_planner.findings.findings import Findings
from spectrum_planner.formats.gnpy.exporter import export_gnpy
from spectrum_planner.model.places import block_on
from spectrum_planner.planning.objectives.least_spectrum import all_at_minimum
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.report.layout import lay_out
from spectrum_planner.report.route_words import route_lines
from tests.support.oracle import exact
from tests.support.scenarios import ask


def parallel(protection="shared", risks=(None, None, None), size=None, **settings):
    """Three parallel links, and two requests that each fill one."""
    links = [ask("A", "B", id=name, km=100, risks=risk) for name, risk in zip("abc", risks)]
    requests = [ask("A", "B", id=name, protection=protection, **(size or {"slots": 4})) for name in "xy"]
    return Scenario(links=links, requests=requests, **{"slots": 4} | settings)


def crossing(disjoint="link"):
    """The working routes cross at X, and both protection routes need the link from P to Q."""
    links = [ask(*pair) for pair in ("AX", "XB", "CX", "XD", "AP", "CP", "PQ", "QB", "QD")]
    requests = [
        ask(route[0], route[-1], id=route, route=list(route), slots=4, profit=profit, protection="shared")
        for route, profit in (("AXB", 1), ("CXD", 2))
    ]
    return Scenario(links=links, slots=4, requests=[requests[0] | {"disjoint": disjoint}, requests[1]])


def with_protection_at(scenario, plan, name, first):
    def retuned(given):
        protection = given.lightpaths[1]
        blocks = (block_on(scenario.grid, first, protection.slots),)
        return replace(given, lightpaths=(given.lightpaths[0], replace(protection, blocks=blocks)))

    return replace(
        plan, assignments=tuple(retuned(each) if each.id == name else each for each in plan.assignments)
    )


@pytest.mark.parametrize(
    ("scenario", "profit"),
    [
        (lambda: parallel("1+1"), 4),
        (parallel, 8),
        (lambda: parallel(risks=("duct", "duct", None)), 4),
        (crossing, 12),
        (lambda: crossing("node"), 8),
    ],
)
def test_protection_is_shared_only_between_disjoint_working_routes(scenario, profit):
    plan = solve(scenario())
    assert (plan.profit, plan.optimal) == (profit, True)


def test_the_verifier_holds_the_rule():
    plan = solve(crossing())
    assert check(crossing("node"), plan) == [
        'request "AXB" and request "CXD", whose working routes both use the site "X", '
        'overlap in slots 0 to 3 on link "P-Q"'
    ]
    one, other = crossing().requests
    mixed = crossing().replace(requests=[one, replace(other, protection="1+1")])
    assert check(mixed, plan) == ['request "AXB" and request "CXD" overlap in slots 0 to 3 on link "P-Q"']


def test_only_those_that_may_not_overlap_need_a_guard():
    wide = {"slots": 9, "guard_slots": 1}
    plan = solve(scenario := crossing().replace(**wide))
    side_by_side = with_protection_at(scenario, with_protection_at(scenario, plan, "AXB", 0), "CXD", 4)
    assert check(scenario, side_by_side) == []
    assert "less than the guard" in check(crossing("node").replace(**wide), side_by_side)[0]


@pytest.mark.parametrize("typed", ["Shared", "shared mesh protection", "SBPP", "1:1 shared"])
def test_it_is_read_and_saved(typed, tmp_path):
    save(parallel(typed), tmp_path / "saved.toml")
    assert [each.protection for each in load(tmp_path / "saved.toml").requests] == ["shared", "shared"]


@pytest.mark.parametrize("typed", ["not shared", "shared 1+1", "shared OLP"])
def test_what_could_mean_several_kinds_is_an_error(typed):
    with pytest.raises(InputError, match="protection"):
        parallel().replace(requests=[ask("A", "B", slots=1, protection=each) for each in ("shared", typed)])


def test_it_has_no_transceivers_and_no_regenerators():
    modes = [{"name": "m", "gbps": 100, "slots": 4, "cost": 5, "reach_km": 150}]
    plan = solve(scenario := parallel(size={"gbps": 100}, modes=modes), objective="cost")
    assert (plan.cost, plan.cost_bound) == (20, 20)
    assert [each.count for each in Findings(scenario, plan).transceivers] == [2, 2]
    triangle = scenario.replace(
        links=[ask(*pair, km=100) for pair in ("AB", "AC", "CB")], sites=[{"name": "C", "regenerate": True}]
    )
    assert {each.reason for each in solve(triangle).assignments} == {"out-of-reach"}


def test_the_objective_fair_refuses_it_by_name():
    with pytest.raises(InputError, match="fair does not take protection"):
        solve(parallel(), objective="fair")


def test_a_band_that_is_too_narrow_is_proved_so():
    with pytest.raises(RequiredNotServed, match="Proved impossible"):
        solve(crossing("node"), objective="spectrum")


@pytest.mark.parametrize("before", ["shared", "none"])
def test_a_new_request_shares_with_a_live_one_or_with_what_that_gains(before):
    scenario = parallel()
    start = solve(scenario.replace(requests=[replace(scenario.requests[0], protection=before)]))
    plan = solve(scenario, start=start)
    assert [(each.change, len(each.lightpaths)) for each in plan.assignments] == [("kept", 2), ("new", 2)]


def test_live_protection_that_may_no_longer_be_shared_cannot_stay():
    with pytest.warns(InputWarning, match='its protection may not share slots or guards with that of "x"'):
        plan = solve(parallel("1+1"), start=solve(parallel()))
    assert [each.change for each in plan.assignments] == ["kept", None]


def test_the_reports_show_what_is_shared_and_what_each_failure_lights():
    plan = solve(scenario := crossing())
    findings = Findings(scenario, plan)
    assert (
        "Shared protection holds 20 slots, summed over the links. 1+1 on the same routes would hold 24. "
        "That saves 17% of those, and 10% of what all lightpaths would hold."
    ) in route_lines(findings, 0)
    assert [box[3:5] for box in lay_out(scenario, [plan]).shared[0]] == [(0, 4)]
    assert {each.planned for each in findings.links} == {4}
    failures = {each.name: (each.backups, each.lost) for each in findings.failures}
    assert (failures["A-X"], failures["P-Q"]) == ((["AXB"], []), ([], []))
    assert failures["X"] == (["CXD"], ["AXB"])  # It calls on both, and only one can be lit.


def test_gnpy_gets_only_what_is_lit():
    plan = solve(scenario := crossing())
    with pytest.warns(InputWarning) as caught:
        services = export_gnpy(scenario, plan)["path-request"]
    assert [each["request-id"] for each in services] == ["AXB working", "CXD working"]
    assert any("dark protection lightpaths" in str(each.message) for each in caught)


def complete_graph(seed, count, **settings):
    rng, pairs = random.Random(seed), list(combinations("ABCD", 2))
    requests = [ask(*rng.choice(pairs), slots=rng.randint(1, 2), protection="shared") for _ in range(count)]
    return Scenario(links=[ask(*pair) for pair in pairs], requests=requests, **settings)


@pytest.mark.parametrize("seed", range(2))
def test_small_scenarios_reach_the_optimum(seed):
    scenario = complete_graph(seed, 5, slots=8)
    plan = solve(scenario, objective="spectrum")
    assert (plan.slots_used, plan.optimal) == (exact(scenario, objective="spectrum"), True)


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_over_unlisted_pairs_is_that_over_all_pairs_listed(seed, request):
    def bound():
        problem = all_at_minimum(build_problem(complete_graph(seed, 20, slots=60)))
        return bool(problem.unlisted), fewest_slots(problem, Budget())[0]

    is_unlisted, listed = bound()
    request.getfixturevalue("unlisted_options")
    assert (is_unlisted, bound()) == (False, (True, listed))
