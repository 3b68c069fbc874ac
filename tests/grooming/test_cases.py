"""Small groomed scenarios whose right answers can be worked out by hand."""

import signal
from dataclasses import replace
from itertools import combinations, pairwise

import pytest

from spectrum_planner import (
    InputError,
    InputWarning,
    RequiredNotServed,
    Scenario,
    check,
    load_plan,
    save,
    solve,
)
from spectrum_planner.planning.options import checked_options
from spectrum_planner.planning.planner import Planner
from spectrum_planner.solving import planner_for
from tests.support.scenarios import ask, links

MODE = {"name": "100G", "gbps": 100, "slots": 4, "reach_km": 500, "cost": 5}


def groomed(*requests, fibres=("AB",), switch="", km=100, **keys):
    sites = [{"name": name, "switch": True} for name in switch]
    keys = {"links": links(*fibres, km=km), "sites": sites, "modes": [MODE], "groom": True} | keys
    return Scenario(requests=list(requests), **keys)


def least_cost(scenario, **options):
    plan = solve(scenario, objective="cost", **options)
    assert plan.optimal and plan.cost_bound == plan.cost
    return plan


def triangle(**keys):
    return groomed(
        *(ask(*ends, id=ends, gbps=30) for ends in ("AB", "BC", "AC")), fibres=("AB", "BC"), **keys
    )


@pytest.mark.parametrize(("count", "groom", "cost"), [(10, True, 10), (11, True, 20), (10, False, 100)])
def test_clients_share_a_carrier_until_it_is_full(count, groom, cost):
    plan = least_cost(groomed(ask("A", "B", gbps=10, count=count), groom=groom))
    assert (plan.cost, plan.served, len(plan.trunks)) == (cost, count, groom * cost // 10)


@pytest.mark.parametrize(
    ("switch", "switch_cost", "cost"), [("", 0, 30), ("B", 0, 20), ("B", 0.1, 23), ("B", 1, 30)]
)
def test_a_client_changes_trunks_where_that_pays(switch, switch_cost, cost):
    assert least_cost(triangle(switch=switch, switch_cost=switch_cost)).cost == cost


@pytest.mark.parametrize(
    ("rates", "trunks"), [([60] * 3, 3), ([45, 45, 35, 35, 20, 20], 2), ([40] * 5 + [25], 3)]
)
def test_a_client_is_never_split_and_rates_need_not_divide(rates, trunks):
    assert len(least_cost(groomed(*(ask("A", "B", gbps=rate) for rate in rates))).trunks) == trunks


def test_a_way_may_go_to_a_hub_and_back_unless_the_clients_limit_forbids_it():
    requests = [ask("A", "C", gbps=30), ask("B", "C", gbps=30), ask("A", "B", gbps=30)]
    scenario = groomed(*requests, fibres=("AB", "BC"), switch="C")
    assert least_cost(scenario).cost == 20
    assert least_cost(scenario.replace(max_detour=2)).cost == 30


def test_a_switch_or_a_regenerator_brings_a_client_within_reach():
    scenario = groomed(ask("A", "C", gbps=10), fibres=("AB", "BC"), km=400)
    assert solve(scenario).assignments[0].reason == "out-of-reach"
    with pytest.raises(RequiredNotServed, match=r"Proved impossible.*within the reach"):
        solve(scenario, objective="cost")
    for column, trunks in (("switch", 2), ("regenerate", 1)):
        plan = least_cost(scenario.replace(sites=[{"name": "B", column: True}]))
        assert (plan.cost, len(plan.trunks)) == (20, trunks)


def test_an_unprotected_client_fills_a_protected_trunk():
    scenario = groomed(
        ask("A", "B", gbps=40, protection="1+1"), ask("A", "B", gbps=40), fibres=("AB", "BC", "CA")
    )
    (trunk,) = least_cost(scenario).trunks
    assert (trunk.protection, len(trunk.lightpaths)) == ("1+1", 2)


def test_a_trunk_is_bought_only_if_its_clients_together_pay_for_it():
    assert solve(groomed(ask("A", "B", gbps=10, count=3, profit=0.5))).profit == 5
    plan = solve(groomed(ask("A", "B", gbps=10, profit=0.5)))
    assert (plan.profit, plan.optimal, plan.assignments[0].reason) == (0, True, "unprofitable")


def test_with_no_stated_profit_the_most_is_carried_even_at_a_loss():
    plan = solve(groomed(ask("A", "B", gbps=2)))
    assert (plan.profit, plan.served, plan.carries_most, plan.optimal) == (-8, 1, True, True)


def test_in_a_full_band_the_best_clients_get_the_room():
    requests = [ask("A", "C", gbps=50, count=2, profit=3), ask("A", "B", gbps=50, count=2, profit=2)]
    plan = solve(groomed(*requests, ask("B", "C", gbps=50, profit=1), fibres=("AB", "BC"), slots=4))
    assert (plan.profit, plan.optimal) == (290, True)
    assert [given.reason for given in plan.assignments[2:]] == ["no-spectrum"] * 3


def test_a_band_with_no_room_for_a_direct_trunk_is_crossed_by_switching():
    assert least_cost(triangle(switch="B", switch_cost=1, slots=4)).cost == 50


def test_an_upgrade_is_not_bought_where_switching_is_cheaper():
    bands = [
        {"name": "C", "low_thz": 191.3, "high_thz": 191.35},
        {"name": "L", "low_thz": 190, "high_thz": 190.05},
    ]
    for price, cost, bought in ((5, 35, ("L",)), (50, 50, ())):
        upgrades = [{"id": "L", "links": "A-B|B-C", "band": "L", "cost": price}]
        plan = least_cost(triangle(switch="B", switch_cost=1, bands=bands, upgrades=upgrades))
        assert (plan.cost, plan.upgrades) == (cost, bought)


def test_live_trunks_stay_and_the_room_of_released_clients_is_used_first():
    first = least_cost(groomed(ask("A", "B", id="old", gbps=60), ask("A", "B", id="kept", gbps=40)))
    scenario = groomed(ask("A", "B", id="kept", gbps=40), ask("B", "A", id="new", gbps=50))
    plan = least_cost(scenario, start=first)
    assert [(trunk.id, trunk.blocks, trunk.change) for trunk in plan.trunks] == [
        ("T1", first.trunks[0].blocks, "kept")
    ]
    assert ([given.change for given in plan.assignments], plan.released) == (["kept", "new"], ("old",))


def test_a_live_client_that_outgrows_its_trunk_is_planned_anew():
    first = least_cost(groomed(ask("A", "B", id="a", gbps=60), ask("A", "B", id="b", gbps=40)))
    with pytest.warns(InputWarning, match='"b" cannot stay.*has no room'):
        plan = least_cost(
            groomed(ask("A", "B", id="a", gbps=60), ask("A", "B", id="b", gbps=50)), start=first
        )
    assert [given.trunks for given in plan.assignments] == [("T1",), ("T2",)]


def test_the_carrier_of_a_request_that_is_now_groomed_becomes_a_trunk():
    first = least_cost(groomed(ask("A", "B", id="old", gbps=10), groom=False))
    plan = least_cost(groomed(ask("A", "B", id="old", gbps=10), ask("A", "B", gbps=90)), start=first)
    assert (plan.cost, plan.trunks[0].blocks) == (10, first.assignments[0].blocks)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"objective": "spectrum"}, "spectrum"),
        ({"objective": "fair"}, "fair"),
        ({"algorithm": "flow-fba"}, "flow-fba"),
    ],
)
def test_what_does_not_groom_is_refused_by_name(options, named):
    with pytest.raises(InputError, match=f"{named} does not take groomed requests"):
        solve(triangle(), **options)


def test_exact_takes_a_small_scenario_and_refuses_a_large_one():
    plan = least_cost(triangle(switch="B", switch_cost=0.1), algorithm="exact")
    assert (plan.algorithm, plan.cost) == ("exact", 23)
    sites = "ABCDEFGHIJKL"
    clients = (ask(*ends, gbps=10) for ends in combinations(sites, 2))
    large = groomed(*clients, fibres=map("".join, pairwise(sites)), switch=sites, km=10)
    with pytest.raises(InputError, match="exact cannot hold"):
        solve(large, algorithm="exact")


@pytest.mark.parametrize(
    ("fibres", "reason"), [(("AB",), "no-disjoint-route"), (("AB", "AC", "CB"), "no-spectrum")]
)
def test_a_diverse_group_is_blamed_only_where_that_is_proved(fibres, reason):
    """Any two of the three could be kept apart in the triangle, so no one thing is in the way there."""
    plan = solve(groomed(ask("A", "B", gbps=10, count=3, diverse=["g"]), fibres=fibres))
    assert {given.reason for given in plan.assignments if not given.is_served} == {reason}


def test_many_trunks_are_placed_without_proving_their_purchase(monkeypatch):
    asked, plan = [], Planner.plan
    monkeypatch.setattr(Planner, "plan", lambda self, options: asked.append(options) or plan(self, options))
    upgrades = [{"links": ["A-B"], "cost": 7}]
    assert least_cost(groomed(ask("A", "B", gbps=100, count=15), upgrades=upgrades)).cost == 157
    assert asked[0].algorithm == "search"


def test_a_plan_repeats_and_is_saved_whole(tmp_path):
    scenario = groomed(
        ask("A", "B", gbps=40, protection="shared"),
        ask("A", "C", gbps=40),
        fibres=("AB", "BC", "CA"),
        switch="B",
    )
    save(plan := solve(scenario), tmp_path / "plan.json")
    assert load_plan(tmp_path / "plan.json") == plan == solve(scenario)


def test_ctrl_c_keeps_a_valid_plan():
    scenario = triangle(switch="B")
    with planner_for(scenario) as planner:
        signal.raise_signal(signal.SIGINT)
        plan = planner.plan(replace(checked_options(objective="cost"), time_limit=100))
    assert plan.served == 3 and check(scenario, plan) == []


def test_compare_grooms_each_side(cli):
    save(triangle(switch="B"), "s.json")
    ran = cli("compare", "s.json", "--objective", "cost", "--json")
    assert ran.code == 0 and ran.out.count('"cost": 20') >= 2
