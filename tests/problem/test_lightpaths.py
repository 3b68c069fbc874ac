"""An option with several lightpaths is only data: every solver takes it as it is."""

from dataclasses import replace

import pytest

from spectrum_planner import Scenario
from spectrum_planner.algorithms.bounds.link_lp import LinkLp
from spectrum_planner.algorithms.exact import solve_exactly
from spectrum_planner.algorithms.greedy.first_fit import first_fit
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.search.improve import serve_most
from spectrum_planner.problem.build.builder import build_problem
from tests.support.scenarios import ask, links


def both_ways_round_a_triangle():
    """Two requests for the whole band, of which the first holds it on both of its routes."""
    requests = [ask("A", "B", slots=4, profit=3), ask("B", "C", slots=4)]
    problem = build_problem(Scenario(links=links("AB", "BC", "CA"), slots=4, requests=requests))
    direct, around = problem.options[0]
    both = direct._replace(
        lightpaths=direct.lightpaths + around.lightpaths, links=(*direct.links, *around.links)
    )
    return replace(problem, options=[(both,), problem.options[1]])


@pytest.mark.parametrize(
    "solver",
    [
        first_fit,
        lambda problem: solve_exactly(problem, Budget()).allocation,
        lambda problem: serve_most(problem, {}, Budget(), 2_000),
    ],
)
def test_a_plan_keeps_clear_of_every_lightpath(solver):
    assert list(solver(both_ways_round_a_triangle())) == [0]


def test_the_bound_counts_every_lightpath():
    assert LinkLp(both_ways_round_a_triangle()).solve(Budget()).bound == 12
