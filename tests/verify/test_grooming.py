"""A valid groomed plan, and one that breaks each rule of trunks and clients."""

from dataclasses import replace

import pytest

from spectrum_planner import Plan, Scenario, check
from spectrum_planner.model.places import Block, LitPath
from spectrum_planner.model.plan import Assignment, Trunk
from spectrum_planner.scenario.carriers import as_carriers
from tests.support.scenarios import ask, links

MODES = [{"name": name, "gbps": 100, "slots": 2, "reach_km": 250, "cost": 5} for name in ("m", "other")]
LINKS = links("AB", "BC", "CA", km=100)


def path(sites, first, **more):
    names = {"AB": "A-B", "BC": "B-C", "CB": "B-C", "AC": "C-A"}
    along = tuple(names[sites[at : at + 2]] for at in range(len(sites) - 1))
    return {
        "route": tuple(sites),
        "links": along,
        "blocks": (Block(first, 2),),
        "transceiver_mode": "m",
        **more,
    }


PAIR = (LitPath(**path("AB", 0)), LitPath(**path("ACB", 2, role="protection")))
AB = Trunk(id="ab", slots=2, **path("AB", 0), lightpaths=PAIR, protection="1+1")
CB = Trunk(id="cb", slots=2, **path("CB", 0))
X, Y = Assignment(id="x", trunks=("ab", "cb"), profit=54), Assignment(id="y", trunks=("ab",), profit=40)
CLAIMS = {"scenario": "", "mode": "contiguous", "objective": "cost", "algorithm": "", "seconds": 0}
PLAN = Plan(profit=64, cost=36, bound=100, optimal=False, assignments=(X, Y), trunks=(AB, CB), **CLAIMS)


def scenario(x=None, y=None, **keys):
    requests = [ask("A", "C", id="x", gbps=60) | (x or {}), ask("A", "B", id="y", gbps=40) | (y or {})]
    usual = {"links": LINKS, "sites": [{"name": "B", "switch": True}], "modes": MODES, "switch_cost": 0.1}
    return Scenario(requests=requests, groom=True, **usual | keys)


def with_x(**changes):
    return replace(PLAN, assignments=(replace(X, **changes), Y))


def with_cb(**changes):
    return replace(PLAN, trunks=(AB, replace(CB, **changes)))


BROKEN_PLANS = {
    'no trunk "zz"': with_x(trunks=("ab", "zz")),
    'trunk "cb" does not end at "A"': with_x(trunks=("cb", "ab")),
    'lead to "B", and not to "C"': with_x(trunks=("ab",)),
    "lead back to a site": with_x(trunks=("ab", "ab", "ab", "cb")),
    "has no blocks of its own": with_x(blocks=(Block(8, 2),)),
    "not those of its trunks": with_x(route=("A", "C")),
    "it carries 60 Gb/s, reported as 50": with_x(gbps=50),
    "its profit is 54": with_x(profit=60),
    "required but not served": with_x(trunks=()),
    "is not one carrier": with_cb(blocks=(Block(4, 4),), slots=4),
    'trunk "cb": it has no blocks': with_cb(blocks=()),
    "its id is that of another": with_cb(id="y"),
    'trunk "ab" and trunk "cb" overlap': with_cb(blocks=(Block(2, 2),)),
    'trunk "cb": its links do not follow': with_cb(links=("A-B",)),
    "may not use the transceiver mode": with_cb(transceiver_mode="none"),
    "it has no protection lightpath": with_cb(protection="1+1"),
    "its protection or its disjoint is not known": with_cb(protection="some"),
    "the plan's cost is 36": replace(PLAN, cost=30),
}
STRICTER_SCENARIOS = {
    "110 Gb/s, over the 100": {"y": {"gbps": 50}},
    "which cannot switch": {"sites": []},
    "against the one-way link": {
        "links": [LINKS[0], ask("C", "B", id="B-C", km=100, one_way=True), LINKS[2]]
    },
    "beyond the 150 km reach": {"modes": [MODES[0] | {"reach_km": 150}]},
    "200 km is over its max_km": {"x": {"max_km": 150}},
    "over its max_hops": {"x": {"max_hops": 1}},
    "over its max_ms": {"x": {"max_ms": 0.6}},
    "which it must avoid": {"x": {"avoid": "B"}},
    "which is in its via": {"x": {"via": "C-A"}},
    "not the pinned one": {"x": {"route": "A|C"}},
    '"x": its route of 200 km is over the max_detour': {"max_detour": 1.5},
    'may not use the mode "m"': {"x": {"modes": "other"}},
    "are in the diverse group": {"x": {"diverse": "g"}, "y": {"diverse": "g"}},
    'its trunk "cb" has none': {"x": {"protection": "shared"}},
    'its trunk "ab" has 1+1': {"y": {"protection": "optical"}},
    'those of its trunk "ab" may': {"y": {"protection": "1+1", "disjoint": "node"}},
    "for protection, its route of 200 km": {"y": {"protection": "1+1", "max_km": 150}},
    'for protection, its route passes "C"': {"y": {"protection": "1+1", "avoid": "C"}},
    "rides trunks, but is not groomed": {"y": {"groom": False}},
}


def test_the_plan_is_valid_and_so_are_its_carriers():
    assert check(scenario(y={"protection": "shared"}), PLAN, PLAN) == []
    carriers, plan = as_carriers(scenario(), PLAN)
    assert [each.id for each in carriers.requests] == ["ab", "cb"] and check(carriers, plan) == []


def test_a_trunk_may_detour_where_its_clients_do_not():
    assert not [fault for fault in check(scenario(max_detour=1.5), PLAN) if fault.startswith("trunk")]


@pytest.mark.parametrize("fault", BROKEN_PLANS)
def test_a_broken_plan_is_found(fault):
    assert fault in "\n".join(check(scenario(), BROKEN_PLANS[fault]))


@pytest.mark.parametrize("fault", STRICTER_SCENARIOS)
def test_a_rule_holds_over_the_whole_way(fault):
    assert fault in "\n".join(check(scenario(**STRICTER_SCENARIOS[fault]), PLAN))


def test_a_client_whose_routes_must_share_no_site_may_not_change_trunks():
    pair = (
        LitPath(**path("CB", 0)),
        LitPath(
            route=tuple("CAB"),
            links=("C-A", "A-B"),
            blocks=(Block(6, 2),),
            transceiver_mode="m",
            role="protection",
        ),
    )
    faults = check(
        scenario(x={"protection": "1+1", "disjoint": "node"}), with_cb(lightpaths=pair, protection="1+1")
    )
    assert any('changes trunks at "B"' in fault for fault in faults)


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        (replace(PLAN, trunks=(AB,)), 'trunk "cb": it is live, but the plan lacks it'),
        (with_cb(blocks=(Block(6, 2),)), 'trunk "cb": it is live and has left its place'),
        (with_cb(links=("C-A", "A-B")), "must keep its links"),
        (with_x(trunks=()), 'request "x": it is live, and must stay on'),
        (with_x(change="new"), "it is kept, but marked as new"),
    ],
)
def test_live_trunks_and_clients_stay(plan, fault):
    assert fault in "\n".join(check(scenario(), plan, PLAN))
