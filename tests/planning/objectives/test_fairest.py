import pytest

from benchmarks import generate
from spectrum_planner import InputError, RequiredNotServed, Scenario, solve
from spectrum_planner.algorithms.fair import line
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.build.builder import build_problem
from tests.support.brute_force import fairest_widths
from tests.support.scenarios import MODES, TRANSCEIVERS, anything, ask, links, on_line, plain_line


def widths(plan):
    return sorted(given.slots for given in plan.assignments)


@pytest.mark.parametrize("seed", range(40))
def test_a_plain_line_gets_the_fairest_widths(seed):
    scenario = plain_line(seed, count=5, slots=5, floors=seed % 2)
    fairest = fairest_widths(scenario, "non-contiguous")
    plan = solve(scenario, objective="fair", mode="non-contiguous")
    assert widths(plan) == fairest and plan.optimal
    assert sorted(line.fairest_widths(build_problem(scenario, None), Budget()).values()) == [
        *filter(None, fairest)
    ]


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("mode", MODES)
def test_small_scenarios_get_the_fairest_plan(mode, seed):
    scenario = anything(seed, count=4, mesh=seed % 2, gbps=False)
    assert widths(solve(scenario, objective="fair", mode=mode)) == fairest_widths(scenario, mode)


def test_the_plan_says_which_link_holds_each_request_back():
    requests = [
        ask("A", "C", max_slots=9),
        ask("A", "B", max_slots=9),
        *[ask("B", "C", max_slots=most) for most in (1, 9, 9)],
    ]
    plan = solve(on_line(9, *requests, sites="ABC"), objective="fair")
    assert [given.held_by for given in plan.assignments] == ["B-C", "A-B", None, "B-C", "B-C"]
    assert [given.fair_share for given in plan.assignments] == [8 / 3, 19 / 3, 1, 8 / 3, 8 / 3]


@pytest.mark.parametrize("mode", MODES)
def test_a_larger_mesh_is_fairer_than_first_fit(mode):
    scenario = generate.mesh(1, sites=10, count=40).replace(slots=96, guard_slots=1)
    assert widths(solve(scenario, objective="fair", mode=mode)) > widths(
        solve(scenario, algorithm="first-fit")
    )


def test_fair_hub_looks_beyond_the_candidate_routes_and_auto_tries_it():
    scenario = Scenario(
        links=links("HA", "HB", "BA"), slots=8, k_routes=1, requests=[ask("A", "H", max_slots=8)] * 3
    )
    plan = solve(scenario, algorithm="fair-hub")
    assert sorted(given.fair_share for given in plan.assignments) == widths(plan) == [4, 4, 8]
    assert widths(solve(scenario, objective="fair")) == [4, 4, 8]


def test_fair_hub_names_the_requests_that_miss_the_hub():
    requests = [ask("A", "B", slots=1), ask("A", "C", slots=1), ask("D", "E", slots=1, id="stray")]
    with pytest.raises(InputError, match='Most share "A", but not "stray"'):
        solve(on_line(4, *requests, sites="ABCDE"), algorithm="fair-hub")


def test_fair_hub_falls_back_on_a_route_in_reach_and_proves_nothing_by_its_own_routes():
    fibres = [ask("A", "B", km=100), *links("AC", "CB", km=900)]
    scenario = Scenario(
        links=fibres, slots=4, modes=TRANSCEIVERS, requests=[ask("A", "B", gbps=100, required=True)] * 2
    )
    assert solve(scenario, algorithm="fair-hub").served == 2
    with pytest.raises(RequiredNotServed, match="Not found"):
        solve(
            scenario.replace(requests=[ask("A", "B", slots=slots, required=True) for slots in (3, 3, 3)]),
            algorithm="fair-hub",
        )


def test_a_narrower_mode_is_used_before_a_request_is_starved():
    scenario = Scenario(
        links=links("AB", km=1), slots=4, modes=TRANSCEIVERS, requests=[ask("A", "B", max_gbps=250)] * 2
    )
    assert widths(solve(scenario, objective="fair")) == [2, 2]


@pytest.mark.parametrize("size", [{"slots": 1}, {"slots": 2}])
def test_profit_breaks_a_tie(size):
    scenario = on_line(size["slots"], *(ask("A", "B", profit=profit, **size) for profit in (1, 100, 2)))
    assert solve(scenario, objective="fair").assignments[1].blocks
