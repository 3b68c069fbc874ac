from spectrum_planner import solve
from tests.support.scenarios import ask, on_line


def test_takes_requests_in_file_order_at_the_lowest_slot():
    requests = [ask("A", "B", max_slots=3), ask("A", "C", max_slots=9, profit=50), ask("B", "C", slots=2)]
    plan = solve(on_line(6, *requests, sites="ABC"), algorithm="first-fit")
    assert [(given.blocks[0].first_slot, given.slots) for given in plan.assignments] == [
        (0, 3),
        (3, 3),
        (0, 2),
    ]
    assert (plan.bound, plan.optimal) == (300, False)
