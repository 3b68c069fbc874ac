import networkx as nx

from spectrum_planner import Scenario, solve
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.planning.feasibility.free_routing import FreeRoutingFit
from spectrum_planner.planning.objectives.least_spectrum import all_at_minimum
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.problem import slots_used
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
