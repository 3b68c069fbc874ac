from fractions import Fraction

import pytest

from spectrum_planner import solve
from spectrum_planner.algorithms.line.placement import place_widths
from spectrum_planner.problem.build.builder import build_problem
from tests.support.brute_force import most_profit
from tests.support.scenarios import ask, on_line, plain_line


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize(("algorithm", "profits"), [("paging-fba", (3,)), ("flow-fba", (0, 0.1, 1, 2.25, 7))])
def test_is_optimal_with_lower_bounds(algorithm, profits, seed):
    scenario = plain_line(seed, slots=4, profits=profits, floors=True)
    plan = solve(scenario, algorithm=algorithm)
    assert plan.profit == most_profit(scenario, "non-contiguous")
    assert plan.optimal and plan.certified


@pytest.mark.parametrize("seed", range(10))
def test_paging_agrees_with_the_flow_on_larger_lines(seed):
    scenario = plain_line(seed, count=200, slots=90, profits=(1,), floors=True)
    assert solve(scenario, algorithm="paging-fba").profit == solve(scenario, algorithm="flow-fba").profit


def test_the_flow_never_rounds_a_long_decimal():
    tiny = [ask("B", "C", max_slots=1, profit=1e-15)]
    close = [
        ask("A", "B", max_slots=1, profit=profit) for profit in (99999.00000000001, 99999.00000000003, 99999)
    ]
    plan = solve(on_line(1, *close, *tiny, sites="ABC"), algorithm="flow-fba")
    assert [given.slots for given in plan.assignments] == [0, 1, 0, 1]


def test_placement_splits_few_requests():
    scenario = plain_line(1, count=400, slots=384, most=8)
    widths = {at: given.slots for at, given in enumerate(solve(scenario, algorithm="flow-fba").assignments)}
    placed = place_widths(build_problem(scenario, None), widths)
    assert {request: given.width for request, given in placed.items()} == {
        k: v for k, v in widths.items() if v
    }
    assert Fraction(sum(len(given.blocks) > 1 for given in placed.values()), len(placed)) < 0.1
