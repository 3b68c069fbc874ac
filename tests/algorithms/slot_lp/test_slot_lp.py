"""The slot LP's bound and its dive, against brute force over every route."""

import pytest

from spectrum_planner import Scenario, solve
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.slot_lp.dive import Dive
from spectrum_planner.algorithms.slot_lp.solver import SlotSolver
from spectrum_planner.planning.bounding import priced
from spectrum_planner.problem.build.builder import build_problem
from tests.support.oracle import exact
from tests.support.protected import with_protection
from tests.support.scenarios import MODES, anything, ask, links, on_line, with_lasers, with_signal, with_via

pytestmark = pytest.mark.filterwarnings("ignore::spectrum_planner.InputWarning")
KINDS = (anything, with_via, with_signal, with_lasers, with_protection)


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("mode", MODES)
def test_the_dive_and_the_bound_enclose_the_optimum(unlisted_options, mode, seed):
    scenario = KINDS[seed % len(KINDS)](seed, count=4)
    problem, best = build_problem(scenario, 1 if mode == "contiguous" else None), exact(scenario, mode)
    if not any(option.cap for _, option in problem.every_option()):
        assert best == 0
        return
    solver = SlotSolver(problem, Budget())
    assert problem.profit(solver.solve(0)) >= best - 1e-9
    assert not problem.contiguous or problem.profit(problem.value(Dive(solver).run(Budget()))) <= best + 1e-9


def test_it_sees_holes():
    problem = build_problem(
        on_line(11, *[ask("A", "B", slots=3)] * 4, reserved=[{"first_slot": 5, "slots": 1}])
    )
    assert (priced(problem, Budget()).relaxed.bound, SlotSolver(problem, Budget()).solve(0)) == (10, 6)


def test_it_sees_that_free_slots_do_not_line_up_on_any_route(never_listed):
    ways = [pair for middle in "WXYZ" for pair in (("A", middle), (middle, "B"))]
    reserved = [
        {"link": "-".join(pair), "first_slot": 0 if pair[0] == "A" else 15, "slots": 10} for pair in ways
    ]
    plan = solve(
        Scenario(links=links(*ways), slots=25, reserved=reserved, requests=[ask("A", "B", slots=1)] * 70)
    )
    assert (plan.profit, plan.bound) == (20, 20)


@pytest.mark.parametrize("mode", MODES)
def test_it_sees_the_bands_of_a_mode(never_listed, mode):
    bands = [
        {"name": "C", "low_thz": 191.3, "high_thz": 191.55},
        {"name": "L", "low_thz": 187, "high_thz": 189},
    ]
    modes = [{"name": "m", "gbps": 100, "slots": 4, "reach_km": 900, "bands": "C"}]
    requests = [ask("A", "B", gbps=100)] * 60 + [ask("C", "D", slots=4)]
    plan = solve(
        Scenario(
            links=links("AB", "AC", "CB", "CD", "DB", km=80), bands=bands, modes=modes, requests=requests
        ),
        mode=mode,
    )
    assert (plan.profit, plan.bound) == (1_004, 1_004)
