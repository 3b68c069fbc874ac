"""Small inputs that trip planners up."""

import networkx as nx
import pytest

from spectrum_planner import InputError, RequiredNotServed, Scenario, solve
from tests.support.scenarios import MODES, TRANSCEIVERS, ask, links, on_line

BOTH_MODES = pytest.mark.parametrize("mode", MODES)


@pytest.mark.parametrize(("slots", "itu"), [(3, (-285, 3, 191.31875)), (384, (96, 384, 193.7))])
def test_a_block_on_the_default_grid(slots, itu):
    (block,) = solve(on_line(384, ask("A", "B", slots=slots))).assignments[0].blocks
    assert (block.first_slot, block.n, block.m, block.center_thz) == (0, *itu)


def test_a_block_off_the_grid_has_no_n_or_m():
    (block,) = solve(on_line(8, ask("A", "B", slots=3), slot_ghz=10)).assignments[0].blocks
    assert (block.n, block.m, block.center_thz) == (None, None, 191.315)


@BOTH_MODES
def test_the_last_slots_are_used(mode):
    plan = solve(on_line(380, *[ask("A", "B", slots=6)] * 64), mode=mode)
    assert plan.served == 63 and plan.optimal


@BOTH_MODES
def test_there_is_no_guard_at_the_edges(mode):
    plan = solve(on_line(9, *[ask("A", "B", slots=4)] * 2, guard_slots=1), mode=mode)
    assert sorted(block.first_slot for given in plan.assignments for block in given.blocks) == [0, 5]


def test_a_reserved_range_splits_a_request():
    scenario = on_line(8, ask("A", "B", slots=4), reserved=[{"first_slot": 3, "slots": 2}])
    assert solve(scenario).assignments[0].reason == "no-spectrum"
    assert len(solve(scenario, mode="non-contiguous").assignments[0].blocks) == 2


@BOTH_MODES
def test_requests_compete_on_links_in_both_directions_but_not_at_sites(mode):
    assert (
        solve(on_line(4, ask("A", "B", slots=4), ask("B", "C", slots=4), sites="ABC"), mode=mode).profit == 8
    )
    assert solve(on_line(4, ask("A", "B", max_slots=4), ask("B", "A", max_slots=4)), mode=mode).profit == 4


def test_an_overloaded_link_is_named_with_its_requests():
    requests = [ask("A", "C", slots=3, required=True, id="x"), ask("B", "C", slots=2, required=True, id="y")]
    with pytest.raises(RequiredNotServed, match='Proved impossible: link "B-C" has 4 slots, and 5') as raised:
        solve(on_line(4, *requests, ask("A", "B", slots=1, required=True), sites="ABC"))
    assert (raised.value.proved, raised.value.links, raised.value.requests) == (True, ("B-C",), ("x", "y"))


@BOTH_MODES
def test_parallel_links_are_both_used(mode):
    plan = solve(Scenario(links=links("AB", "AB"), slots=4, requests=[ask("A", "B", slots=4)] * 2), mode=mode)
    assert {given.links for given in plan.assignments} == {("A-B",), ("A-B-2",)}


@BOTH_MODES
def test_a_request_goes_round_a_reserved_link(mode):
    reserved = [{"link": "A-B", "first_slot": 0, "slots": 384}]
    scenario = Scenario(links=links("AB", "BC", "CA"), requests=[ask("A", "B", slots=4)], reserved=reserved)
    assert solve(scenario, mode=mode).assignments[0].route == ("A", "C", "B")


def test_islands_are_planned_apart():
    scenario = Scenario(links=links("AB", "CD"), requests=[ask("A", "D", slots=1), ask("C", "D", slots=2)])
    assert [(given.reason, given.slots) for given in solve(scenario).assignments] == [
        ("no-route", 0),
        (None, 2),
    ]


@BOTH_MODES
def test_continuity_costs_a_request_on_a_ring(mode):
    requests = [ask(route[0], route[-1], slots=1, route=list(route)) for route in ("ABC", "BCA", "CAB")]
    plan = solve(Scenario(links=links("AB", "BC", "CA"), slots=2, requests=requests), mode=mode)
    assert plan.profit == 2 and plan.optimal


def test_a_request_in_gbps_takes_whole_carriers_of_a_mode_that_reaches():
    requests = [ask("A", "B", gbps=400), ask("B", "D", gbps=150), ask("A", "D", gbps=100)]
    plan = solve(
        Scenario(links=links("AB", "BC", "CD", km=300), slots=6, modes=TRANSCEIVERS, requests=requests)
    )
    got = [(given.transceiver_mode, given.slots, given.gbps, given.reason) for given in plan.assignments]
    assert got == [("near", 6, 400, None), ("far", 4, 150, None), (None, 0, 0, "out-of-reach")]


def test_a_missing_length_is_an_error_when_reach_matters():
    with pytest.raises(InputError, match="links, row 2, km: is empty"):
        Scenario(
            links=[ask("A", "B", km=1), ask("B", "C")], modes=TRANSCEIVERS, requests=[ask("A", "B", gbps=1)]
        )


def test_routes_that_fall_apart_into_lines_get_the_exact_algorithm():
    requests = [ask(1, 2, max_slots=300), ask(0, 2, max_slots=300), ask(3, 0, max_slots=9)]
    plan = solve(Scenario(links=nx.star_graph(3), requests=requests), mode="non-contiguous")
    assert (plan.algorithm, plan.profit, plan.optimal) == ("paging-fba", 393, True)
