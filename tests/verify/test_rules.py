import ast
from dataclasses import replace
from pathlib import Path

import pytest

from spectrum_planner import Plan, Scenario, check, load_plan, save, solve, verify
from spectrum_planner.model.places import Block, LitPath
from spectrum_planner.model.plan import Assignment
from tests.support.scenarios import TRANSCEIVERS, ask, links

SCENARIO = Scenario(
    links=links("AB", "BC", "CA", km=200),
    slots=20,
    guard_slots=1,
    modes=TRANSCEIVERS,
    reserved=[{"link": "A-B", "first_slot": 18, "slots": 2, "id": "live"}],
    requests=[
        ask("A", "C", id="x", min_slots=4, max_slots=6, step=2, required=True, route="A|B|C"),
        ask("B", "C", id="y", min_gbps=150, max_gbps=200, profit=0.5),
    ],
)
X = Assignment(id="x", route=("A", "B", "C"), links=("A-B", "B-C"), slots=4, profit=4, blocks=(Block(0, 4),))
Y = Assignment(
    id="y",
    route=("B", "C"),
    links=("B-C",),
    slots=3,
    profit=100,
    blocks=(Block(8, 3),),
    gbps=200,
    transceiver_mode="near",
)
CLAIMS = {"scenario": "", "objective": "profit", "algorithm": "", "seconds": 0}
PLAN = Plan(mode="contiguous", profit=104, bound=106, optimal=False, assignments=(X, Y), **CLAIMS)


def with_x(*blocks, **changes):
    return replace(
        PLAN, assignments=(replace(X, **{"blocks": tuple(Block(*each) for each in blocks)} | changes), Y)
    )


def with_y(**changes):
    return replace(PLAN, assignments=(X, replace(Y, **changes)))


FAULTY = {
    "overlap in slots 8 to 9": with_x((6, 4)),
    "less than the guard": with_x((4, 4)),
    'reserved spectrum "live" overlap': with_x((15, 4)),
    'reserved spectrum "live" leave less': with_x((14, 4)),
    "outside the band": with_x((-1, 4)),
    "2 blocks in a contiguous plan": with_x((0, 2), (3, 2)),
    "where 4 to 6 are allowed": with_x((0, 2)),
    "at a step of 2": with_x((0, 5)),
    "required but not served": with_x(),
    "breaks continuity": with_x((0, 4), links=("A-B",)),
    "not the pinned one": with_x((0, 4), route=("A", "C"), links=("C-A",)),
    "does not run from": with_y(route=("C", "B")),
    "not as stated": with_x((0, 4, -280, 4)),
    "its profit is 4": with_x((0, 4), profit=5),
    "beyond the 300 km reach": with_y(route=("B", "A", "C"), links=("A-B", "C-A")),
    "under its minimum": with_y(transceiver_mode="far", slots=2, blocks=(Block(8, 2),)),
    "more carriers than": with_y(slots=6, blocks=(Block(8, 6),)),
    "may not use the transceiver mode": with_y(transceiver_mode="other"),
    "missing from the plan": replace(PLAN, assignments=(X,)),
    "listed 2 times": replace(PLAN, assignments=(X, Y, Y)),
    "no such request": with_y(id="z"),
    "the plan's profit is 104": replace(PLAN, profit=105),
    "is below the profit": replace(PLAN, bound=100),
    "called optimal": replace(PLAN, optimal=True),
    "uses 11 slots": replace(PLAN, slots_used=10),
}


def test_a_valid_plan_has_no_faults():
    assert check(SCENARIO, PLAN) == []


@pytest.mark.parametrize("fault", FAULTY)
def test_catches(fault):
    assert fault in "\n".join(check(SCENARIO, FAULTY[fault]))


def test_shares_no_code_with_the_solvers():
    sources = Path(verify.__file__).parent.rglob("*.py")
    tree = ast.parse("\n".join(source.read_text(encoding="utf-8") for source in sources))
    imported = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    ours = {name.split(".")[1] for name in imported if name.startswith("spectrum_planner.")}
    assert ours == {"earlier", "errors", "model", "scenario", "verify", "words"}


@pytest.mark.parametrize(
    ("rules", "settings", "fault"),
    [
        ({}, {"max_detour": 2}, None),
        ({"max_km": 399}, {}, "over its max_km of 399"),
        ({"max_hops": 1}, {}, "over its max_hops of 1"),
        ({"avoid": "B"}, {}, 'passes "B", which it must avoid'),
        ({"avoid": "B-C"}, {}, 'passes "B-C", which it must avoid'),
        ({"via": "B"}, {"max_detour": 1}, None),
        ({"via": "A-B|B|B-C"}, {"max_detour": 1}, None),
        ({"via": "C-A"}, {}, 'misses "C-A", which is in its via'),
        ({"via": "B-C|B"}, {}, 'passes "B" out of the order of its via'),
        ({"max_ms": 1.96}, {}, None),
        ({"max_ms": 1.95}, {}, "route of 1.96 ms is over its max_ms of 1.95"),
        ({"max_ms": 2}, {"max_detour": 1.9}, "1.9 times its shortest, 200"),
        (
            {"max_ms": 2},
            {"links": links("AB", "BC", km=200) + links("CA", km=9, ms=3), "max_detour": 1},
            None,
        ),
        ({"max_ms": 2}, {"links": links("AB", "BC", "CA", ms=1.5)}, "route of 3 ms is over"),
        ({"grid_ghz": 50, "grid_offset_ghz": 25}, {}, None),
        ({"grid_ghz": 50, "grid_offset_ghz": -12.5}, {}, "grid of 50 GHz, offset by -12.5 GHz"),
        ({"links": "C-A"}, {}, "its links are not the pinned ones"),
        ({}, {"max_detour": 1.9}, "over the max_detour of 1.9 times its shortest, 200"),
        ({"avoid": "C-A"}, {"max_detour": 1}, None),
        ({}, {"one_way": True, "max_detour": 1}, None),
        (
            {},
            {"links": links("AB", "CA", km=200) + links("CB", km=200, id="B-C", one_way=True)},
            "against the one-way",
        ),
    ],
)
def test_the_rules_for_routes(rules, settings, fault):
    scenario = SCENARIO.replace(requests=[ask("A", "C", id="x", slots=4, **rules)], **settings)
    faults = check(scenario, replace(PLAN, profit=4, assignments=(X,)))
    assert [fault in each for each in faults] == ([True] if fault else [])


def test_via_binds_only_the_working_route_and_max_ms_both():
    working = LitPath(route=X.route, links=X.links, blocks=X.blocks, ms=1.96)
    spare = LitPath(role="protection", route=("A", "C"), links=("C-A",), blocks=X.blocks)
    plan = replace(PLAN, profit=4, assignments=(replace(X, lightpaths=(working, spare)),))
    scenario = SCENARIO.replace(
        requests=[ask("A", "C", id="x", slots=4, protection="1+1", via="B", max_ms=2)]
    )
    assert check(scenario, plan) == []
    slow = scenario.replace(links=links("AB", "BC", km=200) + links("CA", km=200, ms=3))
    assert check(slow, plan) == ['request "x": for protection, its route of 3 ms is over its max_ms of 2']


@pytest.mark.parametrize("name", ["plan.json", "plan.csv"])
def test_the_rules_hold_in_a_saved_plan(name, tmp_path):
    scenario = SCENARIO.replace(requests=[ask("A", "C", id="x", slots=4, via="C-A", max_ms=1, grid_ghz=50)])
    save(replace(PLAN, profit=4, assignments=(replace(X, ms=1.96),)), tmp_path / name)
    assert len(check(scenario, load_plan(tmp_path / name, scenario))) == 3


def test_a_wrong_delay_is_a_fault():
    assert check(SCENARIO, with_y(ms=0.98)) == []
    assert "takes 0.98 ms, reported as 1" in check(SCENARIO, with_y(ms=1))[0]


def test_a_wrong_km_is_a_fault():
    assert check(SCENARIO, with_y(km=200)) == []
    assert "200 km long, reported as 100" in check(SCENARIO, with_y(km=100))[0]


@pytest.mark.filterwarnings("ignore:.*names the same spectrum")
def test_a_plan_with_no_income_may_have_a_rounding_error_in_its_cost():
    upgrades = [{"id": str(cost), "links": ["A-B"], "cost": cost} for cost in (0.1, 0.2)]
    requests = [{"source": "A", "target": "B", "slots": 1, "profit": 0}]
    scenario = Scenario(line=["A", "B"], upgrades=upgrades, requests=requests)
    assert solve(scenario, objective="cost").profit == -0.3
