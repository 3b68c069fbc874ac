"""Plans on a live network, against brute force."""

from itertools import chain

import pytest

from spectrum_planner import RequiredNotServed, check, solve
from tests.support.live import best_with_moves, quarters
from tests.support.scenarios import MODES

pytestmark = pytest.mark.filterwarnings("ignore::spectrum_planner.InputWarning")


def solved(scenario, start, max_moves, **options):
    try:
        plan = solve(scenario, start=start, max_moves=max_moves, **options)
    except RequiredNotServed:
        return None, None
    assert check(scenario, plan, start=start) == []
    return plan, (pytest.approx(plan.profit) if plan.slots_used is None else plan.slots_used, len(plan.moves))


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("seed", range(30))
def test_profit_and_moves_are_those_of_brute_force(seed, mode):
    scenario, start = quarters(seed, mode, required=0.2)
    for max_moves in (0, 1, 3):
        plan, figures = solved(scenario, start, max_moves)
        assert figures == best_with_moves(scenario, start, max_moves, mode)
        assert plan is None or plan.optimal


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("seed", range(20))
def test_defragmenting_reaches_the_lowest_top_slot(seed, mode):
    scenario, start = quarters(seed, mode, new=seed % 2)
    for max_moves in (0, 1, 3):
        plan, figures = solved(scenario, start, max_moves, objective="spectrum")
        assert figures == best_with_moves(scenario, start, max_moves, mode, "spectrum")
        assert plan is None or plan.optimal


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("seed", range(25))
def test_the_search_and_the_bounds_enclose_the_optimum(seed, mode, request):
    if seed % 2:
        request.getfixturevalue("never_listed")
    scenario, start = quarters(seed, mode)
    for max_moves in (0, 2):
        plan, _ = solved(scenario, start, max_moves, algorithm="search")
        best, _ = best_with_moves(scenario, start, max_moves, mode)
        assert plan.profit <= best + 1e-9 <= plan.bound + 2e-9
        # So short a search can miss the one move that pays, but not with every seed.
        again = (solved(scenario, start, max_moves, algorithm="search", seed=each)[0] for each in range(1, 5))
        assert any(each.profit >= 0.85 * best for each in chain([plan], again))


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("seed", range(8))
def test_with_no_moves_nothing_live_changes_route_or_loses_a_slot(seed, mode):
    scenario, start = quarters(seed, mode, old=30, new=25, slots=24, sites=8)
    plan = solve(scenario, start=start, time_limit=0.2)
    assert plan.moves == ()
    for before, after in zip(start.assignments, plan.assignments):
        slots = [
            {at for block in each.blocks for at in range(block.first_slot, block.end)}
            for each in (before, after)
        ]
        assert not before.blocks or (after.links == before.links and slots[0] <= slots[1])


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("seed", range(6))
def test_planning_again_from_a_result_never_lowers_the_profit(seed, mode):
    scenario, plan = quarters(seed, mode, old=30, new=25, slots=24, sites=8)
    for max_moves in (4, 0, 6):
        before, plan = plan, solve(scenario, start=plan, max_moves=max_moves, time_limit=0.2)
        assert check(scenario, plan, start=before) == check(scenario, plan) == []
        assert plan.profit >= before.profit - 1e-9
