import pytest

from spectrum_planner import Scenario
from spectrum_planner.algorithms.bounds.holes import within_holes
from spectrum_planner.algorithms.bounds.link_lp import LinkLp
from spectrum_planner.algorithms.bounds.link_milp import link_milp
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.planning.bounding import priced
from spectrum_planner.problem.build.builder import build_problem
from tests.support.brute_force import most_profit
from tests.support.scenarios import MODES, anything, ask, links, on_line


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("mode", MODES)
def test_no_bound_is_below_the_optimum(mode, seed):
    scenario = anything(seed, count=4, mesh=seed % 2, required=0.1)
    problem = within_holes(build_problem(scenario, 1 if mode == "contiguous" else None))
    relaxed = priced(problem, Budget()).relaxed
    bounds = [
        LinkLp(problem).solve(Budget()).bound,
        relaxed.bound,
        link_milp(problem, Budget(), nodes=10).bound,
    ]
    bounds.append(LinkLp(problem).solve(Budget(deadline=0)).bound)
    optimum = most_profit(scenario, mode)
    assert optimum is None or float(min(bounds) * problem.worth) >= optimum


def test_the_milp_sees_whole_carriers():
    problem = build_problem(on_line(10, *[ask("A", "B", slots=4)] * 3))
    assert (LinkLp(problem).solve(Budget()).bound, link_milp(problem, Budget(), nodes=1).bound) == (10, 8)


@pytest.mark.parametrize("routing", ["listed", "unlisted_routes"])
def test_the_bound_sees_that_diverse_requests_cannot_share_a_bridge(routing, request):
    if routing != "listed":
        request.getfixturevalue(routing)
    requests = [ask("A", "D", slots=1, diverse="g", profit=profit) for profit in (1, 2, 4)]
    problem = build_problem(Scenario(links=links("AB", "BC", "CA", "CD"), requests=requests))
    assert priced(problem, Budget()).relaxed.bound == 4


def test_cuts_see_continuity():
    requests = [ask(route[0], route[-1], slots=1, route=list(route)) for route in ("ABC", "BCA", "CAB")]
    problem = build_problem(Scenario(links=links("AB", "BC", "CA"), slots=2, requests=requests))
    assert (LinkLp(problem).solve(Budget()).bound, priced(problem, Budget()).relaxed.bound) == (3, 2)
