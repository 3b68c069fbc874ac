"""The bounds from prices, against HiGHS on a list of all simple routes."""

from dataclasses import replace
from importlib import import_module

import pytest

from spectrum_planner import Scenario, solve
from spectrum_planner.algorithms.bounds.link_lp import LinkLp
from spectrum_planner.algorithms.pricing.congestion_lp import price_congestion
from spectrum_planner.algorithms.pricing.profit_lp import price_routes
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.planning.feasibility.conflicts import priced_conflict
from spectrum_planner.planning.feasibility.search import required_only
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.listing import on_every_route
from tests.support import brute_force
from tests.support.scenarios import ask, links, with_rules

pytestmark = pytest.mark.usefixtures("unlisted_routes")


@pytest.mark.parametrize("seed", range(20))
def test_the_profit_bound_is_the_lp_over_every_route(seed):
    problem = build_problem(with_rules(seed, count=60, slots=9, sites=8))
    exact = LinkLp(on_every_route(problem, 10**5)).solve(Budget()).bound
    assert exact <= price_routes(problem, Budget(), cuts=False).relaxed.bound <= exact + 1
    assert exact <= price_routes(problem, Budget(deadline=0)).relaxed.bound
    assert price_routes(problem, Budget()).relaxed.bound <= exact + 1


@pytest.mark.parametrize("seed", range(12))
def test_the_fewest_slots_are_those_that_the_lp_allows(seed, monkeypatch):
    monkeypatch.setattr(
        "spectrum_planner.planning.feasibility.conflicts.with_continuity", lambda *given: given[2]
    )
    problem = build_problem(with_rules(seed, count=60, slots=90, sites=8))
    problem = required_only(replace(problem, required=frozenset(problem.active)))
    slots, listed = price_congestion(problem, Budget(), cuts=False).slots, on_every_route(problem, 10**5)
    assert priced_conflict(listed.narrowed(slots - 1), Budget())
    assert not priced_conflict(listed.narrowed(slots), Budget())


def test_the_cuts_see_routes_that_collide_at_a_site():
    """Three requests pass through O, and each two share a link."""
    network = links("OA", "OB", "OC", "AX", "XY", "YA")
    requests = [ask(*ends, max_slots=10, min_slots=7) for ends in ("XB", "BC", "CX")]
    problem = build_problem(Scenario(links=network, slots=10, requests=requests))
    assert [price_routes(problem, Budget(), cuts).relaxed.bound for cuts in (False, True)] == [15, 10]
    wide = build_problem(
        Scenario(links=network, slots=40, requests=[each | {"required": True} for each in requests])
    )
    assert [price_congestion(required_only(wide), Budget(), cuts).slots for cuts in (False, True)] == [14, 21]


@pytest.mark.parametrize("seed", range(12))
def test_in_haste_the_plan_and_the_bound_still_enclose_the_optimum(never_listed, monkeypatch, seed):
    monkeypatch.setattr("spectrum_planner.planning.bounding._MANY", 0)
    monkeypatch.setattr(
        import_module("spectrum_planner.planning.objectives.most_profit"), "_LEAST_SEARCH_SECONDS", 0.01
    )
    scenario = with_rules(seed, count=5, slots=3)
    plan = solve(scenario, time_limit=1e-5)
    assert "rough prices" in plan.notes[0]
    assert plan.profit - 1e-9 <= brute_force.most_profit(scenario) <= plan.bound + 1e-9
