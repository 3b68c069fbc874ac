import networkx as nx
import numpy as np
import pytest

from spectrum_planner import Scenario, check, solve
from spectrum_planner.algorithms.eviction.evictor import Evictor
from spectrum_planner.algorithms.outcome import Outcome
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.planning.feasibility.free_routing import FreeRoutingFit
from spectrum_planner.planning.finishing.assembly import assemble
from spectrum_planner.planning.objectives.least_spectrum import all_at_minimum
from spectrum_planner.planning.options import checked_options
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.problem import slots_used
from tests.support.oracle import exact
from tests.support.protected import with_protection
from tests.support.scenarios import ask


def all_to_all(**settings):
    """On a torus of 4 by 4, every pair of sites: 256 hops over 32 links, so 8 slots at least."""
    torus = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4, periodic=True))
    requests = [ask(one, other, slots=1, required=True) for one in torus for other in range(one)]
    return Scenario(links=torus, requests=requests, **settings)


def test_a_torus_is_filled_to_within_a_slot():
    plan = solve(all_to_all(), objective="spectrum")
    assert plan.slots_bound == 8 and plan.slots_used <= 9


def test_required_requests_that_only_just_fit_are_served():
    assert solve(all_to_all(slots=9)).served == 120


def test_a_seed_gives_one_plan_on_any_number_of_cores():
    problem = all_at_minimum(build_problem(all_to_all()))
    one, two = (
        FreeRoutingFit(problem, Budget()).fit(7, 2e6 + 0.5, Budget(threads=threads)) for threads in (1, 2)
    )
    assert one == two and slots_used(one) < 10


def evicted_into(scenario, slots):
    """The plan of the eviction search alone, from an empty band."""
    problem = all_at_minimum(build_problem(scenario, objective="spectrum"))
    found = Evictor(problem, np.ones(problem.link_count), {}, Budget()).run(slots, 2e5, Budget())
    options = checked_options(None, "spectrum", "auto", 0.1, 0, None, None, 0, None)
    return found and assemble(scenario, Outcome(problem, "packing", found, 10**9), options, 0)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(14))
def test_protected_regenerated_and_diverse_requests_get_valid_places(seed, unlisted_options):
    scenario = with_protection(seed, slots=12)
    problem = build_problem(scenario, objective="spectrum")
    scenario = scenario.replace(requests=[scenario.requests[each] for each in problem.active])
    if scenario.requests and (plan := evicted_into(scenario, 1)):
        assert check(scenario, plan) == []
    else:
        assert not scenario.requests or exact(scenario, objective="spectrum") is None


def test_a_working_route_that_leaves_no_partner_is_avoided(unlisted_options):
    """The route of fewest links, S-A-B-T, meets both routes of the only disjoint pair."""
    links = [ask(*pair) for pair in ("SA", "AB", "BT", "AC", "CD", "DT", "SE", "EF", "FB")]
    scenario = Scenario(links=links, slots=8, requests=[ask("S", "T", slots=2, protection="1+1", count=3)])
    plan = evicted_into(scenario, 6)
    assert plan.slots_used == 6 and check(scenario, plan) == []
