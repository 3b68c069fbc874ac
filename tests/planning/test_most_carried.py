"""Where no request states a profit, the plan carries the most that it can, at the least cost."""

from spectrum_planner import Scenario, load_plan, save, solve
from spectrum_planner.model.plan import headline
from tests.support.scenarios import ask

MODES = [
    {"name": "cheap", "gbps": 100, "slots": 4, "cost": 2_000, "reach_km": 500},
    {"name": "dense", "gbps": 100, "slots": 2, "cost": 9_000, "reach_km": 500},
]


def priced(slots, count, **columns):
    return Scenario(
        links=[ask("A", "B", km=80)],
        slots=slots,
        modes=MODES,
        requests=[ask("A", "B", gbps=100, **columns)] * count,
    )


def test_with_room_everything_is_carried_in_the_cheapest_mode(tmp_path):
    plan = solve(priced(12, 3))
    assert (plan.served, plan.cost, plan.profit, plan.bound, plan.optimal) == (
        3,
        12_000,
        -11_700,
        -11_700,
        True,
    )
    assert "carries 300 Gb/s, and no plan carries more" in plan.notes[0]
    save(plan, path := tmp_path / "plan.json")
    assert load_plan(path) == plan and "(optimal) while carrying as much" in headline(plan)


def test_a_dear_mode_is_used_only_as_far_as_it_carries_more():
    plan = solve(priced(8, 3))
    assert sorted(given.transceiver_mode for given in plan.assignments) == ["cheap", "dense", "dense"]


def test_a_stated_profit_is_weighed_against_the_cost():
    assert {given.reason for given in solve(priced(12, 3, profit=1)).assignments} == {"unprofitable"}
