import random
from fractions import Fraction

import pytest

from spectrum_planner import solve
from spectrum_planner.algorithms.exact import solve_exactly
from spectrum_planner.algorithms.line import uniform_ptas as ptas
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.line.intervals import intervals_of, profit_of
from tests.support.scenarios import ask, on_line, plain_line


def uniform(seed, slots, most, count=9):
    return plain_line(seed, count, slots, profits=(1,), most=most)


def most_profit(scenario):
    problem = build_problem(scenario)
    solved = solve_exactly(problem, Budget(), effort=5)
    assert solved.bound == problem.value(solved.allocation)
    return solved.bound


@pytest.mark.parametrize("seed", range(40))
def test_max_small_and_the_ptas_keep_their_ratios(seed):
    slots, most = random.Random(seed).choice([(5, 2), (7, 2), (7, 3), (8, 3), (5, 3), (6, 2), (6, 3), (4, 4)])
    scenario, k = uniform(seed, slots, most), -(-slots // most)
    optimum, quick = most_profit(scenario), solve(scenario, algorithm="max-small")
    assert quick.profit >= Fraction(2 * k - 1, 2 * k) * optimum and quick.bound >= optimum
    if k == 2 or slots % most == 0:
        assert quick.profit == optimum and quick.optimal
    for epsilon in (0.01, 0.5):
        plan = solve(scenario, algorithm="uniform-ptas", epsilon=epsilon)
        assert plan.profit >= (1 - epsilon) * optimum and plan.bound >= optimum and plan.certified


def test_two_lanes_reach_the_bound():
    requests = [ask(start, end, max_slots=3) for start, end in ((3, 7), (4, 6), (1, 4), (2, 3))]
    assert solve(on_line(4, *requests, sites=range(8)), algorithm="max-small").profit == 8


@pytest.mark.parametrize("seed", range(8))
def test_the_program_over_strips_agrees_with_the_exact_solver(seed):
    problem = build_problem(uniform(seed, slots=19, most=9, count=5))
    edges, intervals = ptas.strip_edges(19, 9, Fraction(99, 100)), intervals_of(problem)
    blocks = ptas.best_in_strips(intervals, edges, Budget())
    assert all(first in edges and first + size in edges for first, size in blocks.values())
    assert profit_of(intervals, blocks) == solve_exactly(problem, Budget(), edges=edges, effort=5).bound


@pytest.mark.parametrize("states_run_out", [False, True])
def test_strips_certify_what_max_small_cannot(monkeypatch, states_run_out):
    if states_run_out:
        monkeypatch.setattr(ptas, "best_in_strips", lambda *_: None)
    scenario = uniform(24, slots=5, most=2)
    assert not solve(scenario, algorithm="max-small").optimal
    plan = solve(scenario, algorithm="uniform-ptas", epsilon=1e-9)
    assert plan.certified and plan.profit == plan.bound == most_profit(scenario)


def test_narrow_requests_use_whole_lanes():
    plan = solve(uniform(0, slots=101, most=2, count=300), algorithm="uniform-ptas", epsilon=0.05)
    assert plan.certified and plan.profit >= 0.95 * plan.bound
