import pytest

from spectrum_planner import solve
from spectrum_planner.algorithms.exact import solve_exactly
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.build.builder import build_problem
from tests.support.brute_force import most_profit
from tests.support.scenarios import anything, ask, on_line


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize(
    ("mode", "blocks"), [("contiguous", 1), ("non-contiguous", 2), ("non-contiguous", None)]
)
def test_agrees_with_brute_force(mode, blocks, seed):
    scenario = anything(seed, count=4, mesh=seed % 2)
    problem = build_problem(scenario, blocks)
    solved = solve_exactly(problem, Budget(), effort=5)
    assert solved.bound == problem.value(solved.allocation)
    assert float(solved.bound * problem.worth) == most_profit(scenario, mode, blocks)


def test_splits_a_request_only_for_gain():
    requests = [ask("A", "B", slots=4, profit=1.1), *[ask("A", "B", slots=3)] * 3]
    scenario = on_line(
        10, *requests, ask("A", "B", slots=8, profit=1.2), reserved=[{"first_slot": 9, "slots": 1}]
    )
    plan = solve(scenario, algorithm="exact", mode="non-contiguous")
    assert plan.optimal and max(len(given.blocks) for given in plan.assignments) == 1
