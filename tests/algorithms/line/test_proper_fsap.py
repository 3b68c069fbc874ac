from dataclasses import replace
from itertools import combinations

import pytest

from spectrum_planner import solve
from spectrum_planner.algorithms.line import proper_fsap as proper
from spectrum_planner.algorithms.line.block_dp import best_blocks
from spectrum_planner.algorithms.line.circular_cut import best_cut, circular_cut, colour_circle, open_circle
from spectrum_planner.algorithms.line.flow_fba import flow_fba
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.line.intervals import intervals_of, loads, on_cliques, profit_of
from tests.support.brute_force import most_profit
from tests.support.scenarios import plain_line

SEEDS = pytest.mark.parametrize("seed", range(20))


def proper_line(seed, **sizes):
    scenario = plain_line(seed, proper=True, **sizes)
    problem = build_problem(scenario)
    intervals = on_cliques(intervals_of(problem))
    widths = flow_fba(intervals, scenario.slots)
    return intervals, widths, sum(each.profit * widths.get(each.request, 0) for each in intervals)


def assert_apart(intervals, blocks, slots, circular=False):
    held = {
        request: {slot % slots for slot in range(first, first + size)}
        for request, (first, size) in blocks.items()
    }
    for one, other in combinations(intervals, 2):
        if one.start < other.end and other.start < one.end:
            assert not held.get(one.request, set()) & held.get(other.request, set())
    assert circular or all(0 <= first <= slots - size for first, size in blocks.values())
    assert all(len(held.get(each.request, ())) <= each.most for each in intervals)


@SEEDS
@pytest.mark.parametrize("epsilon", [0.001, 0.3])
def test_keeps_and_certifies_its_ratio(seed, epsilon):
    scenario = plain_line(seed, proper=True)
    plan, optimum = solve(scenario, algorithm="proper-fsap", epsilon=epsilon), most_profit(scenario)
    assert plan.profit * (1.25 + epsilon) >= plan.bound >= optimum
    assert plan.certified


@SEEDS
def test_circular_colouring_never_collides(seed):
    intervals, widths, _ = proper_line(seed, count=25, slots=30)
    assert_apart(intervals, colour_circle(intervals, widths, 30), 30, circular=True)


@SEEDS
def test_the_cut_is_the_best_and_keeps_three_quarters(seed):
    intervals, widths, bound = proper_line(seed, count=12, slots=17)
    arcs = colour_circle(intervals, widths, 17)
    kept = [profit_of(intervals, open_circle(arcs, cut, 17)) for cut in range(17)]
    assert kept[best_cut(intervals, arcs, 17)] == max(kept) >= 0.75 * bound
    assert_apart(intervals, circular_cut(intervals, widths, 17), 17)


@SEEDS
def test_the_wide_branch_is_the_best_plan_in_wide_blocks(seed):
    scenario = plain_line(seed, proper=True, slots=7)
    problem = build_problem(scenario)
    intervals = intervals_of(problem)
    wide = [replace(request, min_slots=3) for request in scenario.requests if request.max_slots >= 3]
    blocks = proper.wide_branch(intervals, 7, 3, Budget())
    assert_apart(intervals, blocks, 7)
    assert profit_of(intervals, blocks) * problem.worth == most_profit(scenario.replace(requests=wide))


@pytest.mark.parametrize("seed", range(8))
def test_the_lp_branch_loses_little_on_narrow_requests(seed):
    intervals, _, bound = proper_line(seed, count=150, slots=400, most=20)
    blocks = proper.lp_branch(intervals, 400, 20, bound)
    assert_apart(intervals, blocks, 400)
    assert profit_of(intervals, blocks) >= (1 - 20 / 400) * bound


@pytest.mark.parametrize("seed", range(8))
def test_lp_fba_and_its_rounding_keep_to_the_circle_and_the_cap_on_wide_slots(seed):
    intervals, _, bound = proper_line(seed, count=15, slots=100)
    fractional = proper.lp_fba(intervals, 90, 10, bound / 3)
    whole = proper.round_widths(intervals, fractional, 90, 10)
    for widths in (fractional, [whole[each.request] for each in intervals]):
        assert max(loads(intervals, widths)) <= 90 + 1e-6
        assert (
            sum(each.profit * max(0, width - 10) for each, width in zip(intervals, widths))
            <= bound / 3 + 1e-6
        )
    assert_apart(intervals, proper.lp_branch(intervals, 100, 10, bound), 100)


def test_the_exact_solver_closes_what_the_branches_leave(monkeypatch):
    for step in ("circular_cut", "lp_branch", "wide_branch"):
        monkeypatch.setattr(proper, step, lambda *_: {})
    plan = solve(plain_line(3, proper=True), algorithm="proper-fsap")
    assert plan.certified and "the exact solver" in plan.notes[0]


def test_the_dynamic_program_gives_up_when_its_work_runs_out():
    intervals, _, _ = proper_line(0, count=30, slots=300)
    assert best_blocks(intervals, lambda each: ((first, 1) for first in range(300)), Budget(), 5_000) is None


@pytest.mark.parametrize("epsilon", [1e-12, 0.999])
def test_any_epsilon_ends(epsilon):
    assert solve(plain_line(0, 60, 384, proper=True), algorithm="proper-fsap", epsilon=epsilon).certified
