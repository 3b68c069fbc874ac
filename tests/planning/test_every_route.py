"""Plans on any route against brute force over all simple routes, under every rule."""

import pytest

from spectrum_planner import RequiredNotServed, solve
from tests.support import brute_force
from tests.support.scenarios import MODES, with_lasers, with_rules, with_signal, with_via

pytestmark = pytest.mark.parametrize("mode", MODES)


@pytest.fixture(params=["listed", "unlisted_routes", "never_listed"])
def proves(request):
    """Whether CP-SAT sees every route, in each of the ways that a mesh can be planned."""
    if request.param != "listed":
        request.getfixturevalue(request.param)
    return request.param != "never_listed"


@pytest.mark.parametrize("seed", range(25))
def test_the_most_profit(seed, mode, proves):
    scenario = with_rules(seed, count=5, slots=3, required=0.15)
    best = brute_force.most_profit(scenario, mode)
    if best is None:
        with pytest.raises(RequiredNotServed) as raised:
            solve(scenario, mode=mode)
        assert raised.value.proved or not proves
        assert "candidate" not in str(raised.value)
        return
    plan = solve(scenario, mode=mode)
    assert plan.profit == pytest.approx(best) and plan.bound >= best - 1e-9
    assert (plan.optimal or not proves) and plan.bound_covers == "all-routes"
    assert brute_force.untidy(scenario, plan) == []


@pytest.mark.parametrize("seed", range(15))
def test_the_least_spectrum(seed, mode, proves, brief_descent):
    scenario = with_rules(seed, count=4, slots=6, max_detour=None)
    best = brute_force.least_slots(scenario, mode)
    if best is None:
        with pytest.raises(RequiredNotServed) as raised:
            solve(scenario, mode=mode, objective="spectrum")
        assert raised.value.proved or not proves
        return
    plan = solve(scenario, mode=mode, objective="spectrum")
    assert plan.slots_bound <= best == plan.slots_used and (plan.optimal or not proves)
    assert brute_force.untidy(scenario, plan) == []


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_is_called_the_fairest_only_if_it_is(seed, mode, proves):
    scenario = with_rules(seed, count=4, slots=3)
    plan = solve(scenario, mode=mode, objective="fair")
    assert not plan.optimal or sorted(each.slots for each in plan.assignments) == brute_force.fairest_widths(
        scenario, mode
    )
    assert plan.bound >= brute_force.most_profit(scenario, mode) - 1e-9
    assert brute_force.untidy(scenario, plan) == []


@pytest.mark.parametrize("algorithm", ["first-fit", "exact", "search"])
@pytest.mark.parametrize("seed", range(3))
def test_a_named_algorithm_is_bounded_over_every_route(seed, algorithm, mode, proves):
    scenario = with_rules(seed, count=6, slots=3)
    plan = solve(scenario, mode=mode, algorithm=algorithm)
    assert plan.profit - 1e-9 <= brute_force.most_profit(scenario, mode) <= plan.bound + 1e-9


@pytest.mark.parametrize("seed", range(3))
def test_a_crowded_mesh_has_no_needless_detour(seed, mode, unlisted_routes):
    scenario = with_rules(seed, count=50, slots=7, sites=7)
    assert brute_force.untidy(scenario, solve(scenario, mode=mode, time_limit=0.2)) == []


@pytest.mark.parametrize("seed", range(15))
def test_the_most_profit_with_signal_quality_and_bands(seed, mode, proves):
    scenario = with_signal(seed, count=5, sizes=(2, 2))
    best, plan = brute_force.most_profit(scenario, mode), solve(scenario, mode=mode)
    assert plan.profit == pytest.approx(best) and plan.bound >= best - 1e-9 and (plan.optimal or not proves)
    assert brute_force.untidy(scenario, plan) == []


@pytest.mark.parametrize("seed", range(8))
def test_the_least_spectrum_fills_from_the_lowest_band(seed, mode, proves, brief_descent):
    scenario = with_signal(seed, count=3)
    best = brute_force.least_slots(scenario, mode)
    if best is None:
        with pytest.raises(RequiredNotServed):
            solve(scenario, mode=mode, objective="spectrum")
        return
    plan = solve(scenario, mode=mode, objective="spectrum")
    assert plan.slots_bound <= best == plan.slots_used and (plan.optimal or not proves)


@pytest.mark.parametrize("objective", ["profit", "fair"])
@pytest.mark.parametrize("seed", range(3))
def test_a_crowded_mesh_keeps_to_its_signal_and_bands(seed, objective, mode, unlisted_routes):
    scenario = with_signal(seed, count=70, sites=8, sizes=(9, 12))
    plan = solve(scenario, mode=mode, objective=objective, time_limit=0.3)
    assert plan.served > 20 and min(each.margin_db or 0 for each in plan.assignments) >= 0


@pytest.mark.parametrize("seed", range(8))
def test_the_most_profit_with_fixed_grid_lasers(seed, mode, proves):
    scenario = with_lasers(seed, count=4, slots=5)
    best, plan = brute_force.most_profit(scenario, mode), solve(scenario, mode=mode)
    assert plan.profit == pytest.approx(best) and plan.bound >= best - 1e-9 and (plan.optimal or not proves)


@pytest.mark.parametrize("objective", ["profit", "fair"])
@pytest.mark.parametrize("seed", range(2))
def test_a_crowded_mesh_keeps_to_its_lasers(seed, objective, mode, unlisted_routes):
    assert solve(with_lasers(seed, 70, 21, 7), mode=mode, objective=objective, time_limit=0.3).served > 20


@pytest.mark.parametrize("seed", range(8))
def test_the_most_profit_with_via_and_a_limit_on_delay(seed, mode, proves):
    scenario = with_via(seed, count=5, slots=3)
    best, plan = brute_force.most_profit(scenario, mode), solve(scenario, mode=mode)
    assert plan.profit == pytest.approx(best) and plan.bound >= best - 1e-9
