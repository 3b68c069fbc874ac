import pytest

from benchmarks.generate import perfect_packing
from spectrum_planner import RequiredNotServed, solve
from tests.algorithms.packing.test_packer import TIGHT, required
from tests.support.brute_force import least_slots
from tests.support.scenarios import MODES, anything, ask


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("mode", MODES)
def test_the_least_spectrum_agrees_with_brute_force(mode, seed):
    scenario = anything(seed, count=3, slots=7, mesh=seed % 2)
    if (least := least_slots(scenario, mode)) is None:
        with pytest.raises(RequiredNotServed, match="Proved impossible"):
            solve(scenario, mode=mode, objective="spectrum")
    else:
        plan = solve(scenario, mode=mode, objective="spectrum")
        assert plan.slots_used == plan.slots_bound == least and plan.optimal


def test_a_conflict_is_cut_down_to_the_requests_that_cause_it():
    scenario = required([*TIGHT, *[(5, 6, 1), (6, 7, 1)] * 4], 4)
    with pytest.raises(RequiredNotServed, match="no arrangement of slots") as raised:
        solve(scenario)
    culprits = [request for request in scenario.requests if request.id in raised.value.requests]
    assert raised.value.proved and len(culprits) <= len(TIGHT)
    assert least_slots(scenario.replace(requests=culprits)) is None


def test_a_time_out_is_not_called_impossible():
    with pytest.raises(RequiredNotServed, match="Not found") as raised:
        solve(perfect_packing(1), time_limit=1e-6)
    assert not raised.value.proved


def test_what_the_required_requests_leave_is_filled_for_profit():
    tight = perfect_packing(2, links=12, count=25, slots=40)
    extra = ask("S0", "S12", max_slots=9, profit=1000, id="extra")
    plan = solve(tight.replace(slots=43, requests=[*tight.requests, extra]))
    assert plan.served == len(plan.assignments) and plan.assignments[-1].slots == 3
