import pytest

from benchmarks import generate
from spectrum_planner import solve
from spectrum_planner.planning.options import checked_options
from spectrum_planner.planning.planner import Planner
from tests.support.brute_force import most_profit
from tests.support.scenarios import MODES, anything, ask, on_line


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("mode", MODES)
def test_finds_the_optimum_of_small_scenarios(mode, seed):
    scenario = anything(seed, count=4, mesh=seed % 2)
    assert solve(scenario, algorithm="search", mode=mode).profit == most_profit(scenario, mode)


@pytest.mark.parametrize("sizes", [{"links": 8, "mean_hops": 3}, {"links": 40, "mean_hops": 2}])
def test_a_seed_gives_the_same_plan_on_any_number_of_cores(sizes):
    scenario = generate.line(1, generate.fixed, count=50, slots=40, **sizes)
    plans = [
        Planner(scenario, threads=threads).plan(checked_options(algorithm="search", seed=5))
        for threads in (1, 2)
    ]
    assert plans[0] == plans[1]
    assert plans[0].profit > solve(scenario, algorithm="first-fit").profit


def test_keeps_to_a_limit_on_blocks():
    reserved = [{"first_slot": slot, "slots": 1} for slot in (2, 5, 8)]
    scenario = on_line(11, ask("A", "B", max_slots=8), reserved=reserved)
    profits = [
        solve(scenario, algorithm="search", mode="non-contiguous", max_blocks=most).profit
        for most in (1, 3, None)
    ]
    assert profits == [2, 6, 8]
