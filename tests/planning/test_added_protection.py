"""A live request that gains protection keeps its working lightpath, and is never dropped for it."""

import pytest

from spectrum_planner import InputWarning, Scenario, check, load_plan, save, solve
from tests.support.scenarios import ask, links

MODE = {"name": "m", "gbps": 100, "slots": 2, "cost": 5, "reach_km": 500}


def gaining(protection, *others, **changes):
    bank = ask("A", "B", id="bank", gbps=100, profit=1)
    before = Scenario(
        links=links("AB", "AC", "CB", km=100),
        slots=4,
        modes=[MODE],
        requests=[bank],
        reserved=[{"link": "A-B", "first_slot": 0, "slots": 1}],
    )
    return before.replace(requests=[bank | {"protection": protection}, *others], **changes), solve(before)


@pytest.mark.parametrize("protection", ["1+1", "optical"])
def test_the_protection_goes_before_a_dearer_new_request(protection):
    scenario, start = gaining(protection, ask("A", "C", slots=4, profit=1000))
    plan = solve(scenario, start=start)
    working, added = plan.assignments[0].lightpaths
    assert working.place == start.assignments[0].place and added.route == ("A", "C", "B")
    assert (plan.profit, plan.optimal, plan.moves) == (80, True, ())
    assert (added.blocks == working.blocks) == (protection == "optical")


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_with_no_room_it_stays_served_and_the_plan_says_that_it_is_unprotected(tmp_path, suffix):
    scenario, start = gaining("1+1", reserved=[{"link": "A-C", "first_slot": 0, "slots": 3}])
    with pytest.warns(InputWarning, match='to protect "bank"'):
        plan = solve(scenario, start=start)
    (given,) = plan.assignments
    assert (given.place, given.reason) == (start.assignments[0].place, "unprotected")
    assert any(note.startswith("Still unprotected") for note in plan.notes)
    save(plan, path := tmp_path / f"plan.{suffix}")
    assert check(scenario, load_plan(path, scenario), start=start) == []
    assert len(solve(scenario.replace(reserved=[]), start=plan).assignments[0].lightpaths) == 2


def test_only_a_live_request_may_lack_its_protection():
    scenario, start = gaining("1+1", reserved=[{"link": "A-C", "first_slot": 0, "slots": 3}])
    with pytest.warns(InputWarning):
        plan = solve(scenario, start=start)
    assert "no protection lightpath" in check(scenario, start)[0]
    assert "it is new" in check(scenario, plan, start=solve(scenario))[0]


@pytest.mark.parametrize("max_moves", [0, 2])
def test_it_takes_the_only_route_with_room_however_long(max_moves):
    """On a grid of five by five, whose sites are named by row and column."""
    winding = "00 10 20 30 40 41 31 21 22 32 42 43 44 34 24 14 04 03 02 01"
    across = [(f"{row}{at}", f"{row}{at + 1}") for row in range(5) for at in range(4)]
    ends = [*across, *((one[::-1], other[::-1]) for one, other in across)]
    cut_up = [
        {"link": f"{one}-{other}", "first_slot": 1, "slots": 2}
        for one, other in ends[1:]
        if f"{one} {other}" not in winding and f"{other} {one}" not in winding
    ]
    bank = ask("00", "01", id="bank", slots=2)
    before = Scenario(links=links(*ends, km=10), slots=4, reserved=cut_up, requests=[bank])
    scenario = before.replace(requests=[bank | {"protection": "1+1"}])
    (given,) = solve(scenario, start=solve(before), max_moves=max_moves).assignments
    assert " ".join(given.paths[-1].route) == winding
