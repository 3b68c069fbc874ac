"""How services are routed at the import: hops, synchronizations, and transceivers on several Roadms."""

import random
from itertools import combinations, pairwise
from pathlib import Path

import networkx as nx
import pytest

from spectrum_planner import solve
from spectrum_planner.formats.gnpy.entry import Entry
from spectrum_planner.formats.gnpy.exporter import export_gnpy
from spectrum_planner.formats.gnpy.importer import import_gnpy
from spectrum_planner.formats.gnpy.routing import Hop, HopRouter, RouteConstraints
from spectrum_planner.formats.gnpy.topology import read_topology
from tests.support.gnpy import EQUIPMENT, network, service, written

# A triangle, with D on a spur.
FIBRES = (("A", "B", 60), ("B", "C", 60), ("A", "C", 70), ("C", "D", 40))


@pytest.fixture
def imported(tmp_path, recwarn):
    def read(*services, fibres=None, apart=()):
        groups = [{"svec": {"request-id-number": list(names)}} for names in apart]
        asked = {"path-request": services, "synchronization": groups}
        parts = {"topology": fibres or network(*FIBRES), "service": asked, "equipment": EQUIPMENT}
        scenario = import_gnpy(Path(written(tmp_path / "n.json", parts)))
        return scenario, "\n".join(str(each.message) for each in recwarn)

    return read


def loose(asked):
    for hop in asked["explicit-route-objects"]["route-object-include-exclude"]:
        hop["num-unnum-hop"]["hop-type"] = "LOOSE"
    return asked


def with_transceiver_on(*sites, fibres=FIBRES):
    document = network(*fibres)
    document["elements"].append({"uid": "trx X", "type": "Transceiver"})
    for site in sites:
        pairs = pairwise(["trx X", f"roadm {site}", "trx X"])
        document["connections"] += [{"from_node": start, "to_node": end} for start, end in pairs]
    return document


def live_routes(scenario):
    return {row.id: "".join(row.route) for row in scenario.reserved}


def test_hops_become_via_without_the_ends_or_repeats(imported):
    hops = ["trx A", "roadm A", "fibre 0 from A", "Edfa0_fibre 0 from A", "roadm B", "roadm D", "trx D"]
    (request,) = imported(service("1", "A", "D", via=hops))[0].requests
    assert (request.via, request.route, request.links) == (("A-B", "B"), None, None)


def test_a_strict_hop_that_no_route_passes_gets_no_route_and_a_loose_one_is_dropped(imported):
    spur = {"via": ["roadm D"]}
    services = [service("strict", "A", "B", **spur), loose(service("loose", "A", "B", **spur))]
    scenario, said = imported(*services, service("live", "A", "B", n=0, m=4, **spur))
    assert [each.via for each in scenario.requests] == [("D",), None, ("D",)] and not scenario.reserved
    plan = solve(scenario, algorithm="first-fit")
    assert [each.reason for each in plan.assignments] == ["no-route", None, "no-route"]
    assert 'by their hops: "strict", "live"' in said and 'routed freely: "loose"' in said


@pytest.mark.parametrize(
    "changes",
    [
        {"via": ["roadm B", "roadm C"]},
        {"via": ["roadm C", "roadm D", "roadm C"]},
        {"via": ["roadm C"], "avoid": ["roadm C"]},
        {"spacing": 25e9},
        {"spacing": 25e9, "trx_mode": None, "n": 0, "m": 2},
    ],
)
def test_a_service_that_cannot_be_carried_gets_no_route_and_stops_no_other(imported, changes):
    scenario, said = imported(service("bad", "A", "B", **changes), service("good", "A", "B"))
    assert [(each.via, each.avoid) for each in scenario.requests] == [(None, ("A-B", "A-C")), (None, None)]
    assert '"bad"' in said and '"good"' not in said


def test_a_service_within_one_site_is_left_out(imported):
    scenario, said = imported(
        service("local", "A", "X"), service("far", "X", "D"), fibres=with_transceiver_on("A")
    )
    assert [each.id for each in scenario.requests] == ["far"] and 'are left out: "local"' in said


def test_disjoint_live_services_are_reserved_on_disjoint_routes(imported):
    services = [service("1", "A", "B", n=0, m=4), service("2", "A", "B", n=16, m=4)]
    assert live_routes(imported(*services, apart=["12"])[0]) == {"1": "ACB", "2": "AB"}


def test_a_live_service_leaves_a_route_for_the_rest_of_its_group(imported):
    # The shortest route from A to D, by B and C, meets every other.
    trap = network(("A", "B", 10), ("B", "C", 10), ("C", "D", 10), ("A", "C", 50), ("B", "D", 60))
    scenario, _ = imported(
        service("1", "A", "D"), service("2", "A", "D", n=0, m=4), fibres=trap, apart=["12"]
    )
    assert live_routes(scenario) == {"2": "ACD"} and scenario.requests[0].avoid == ("A-C", "C-D")


def test_live_services_that_cannot_be_disjoint_are_named(imported):
    scenario, said = imported(
        service("1", "A", "D", n=0, m=4), service("2", "B", "D", n=16, m=4), apart=["12"]
    )
    assert live_routes(scenario) == {"1": "ACD", "2": "BCD"} and "no disjoint routes were found" in said


def test_loose_hops_give_way_to_a_synchronization(imported):
    services = [loose(service(name, "A", "B", via=["roadm C"])) for name in "12"]
    assert [each.via for each in imported(*services, apart=["12"])[0].requests] == [None, None]


def test_a_transceiver_on_two_roadms_is_no_link_and_each_service_takes_the_better(imported):
    services = [
        service("near", "X", "C"),
        service("back", "D", "X", avoid=["roadm B"]),
        service("led", "X", "C", via=["roadm A"]),
    ]
    scenario, _ = imported(*services, fibres=with_transceiver_on("A", "B"))
    assert sorted(link.km for link in scenario.links) == [40, 60, 60, 70]
    assert [each.source + each.target for each in scenario.requests] == ["BC", "DA", "AC"]


def test_disjoint_services_of_such_a_transceiver_may_leave_by_different_roadms(imported):
    fibres = with_transceiver_on("A", "B", fibres=[("A", "C", 50), ("B", "C", 60)])
    scenario, _ = imported(service("1", "X", "C"), service("2", "X", "C"), fibres=fibres, apart=["12"])
    assert [each.source for each in scenario.requests] == ["B", "A"]


def test_a_yang_prefix_is_taken_off_every_value(imported):
    fibres, asked = (
        network(*FIBRES),
        service("1", "A", "B", via=["roadm D"], trx_type="gnpy-eqpt-config:Voyager"),
    )
    for element in fibres["elements"]:
        element["type"] = f"gnpy-network-topology:{element['type']}"
        if "params" in element:
            element["params"]["length_units"] = "gnpy-network-topology:m"
    hop = asked["explicit-route-objects"]["route-object-include-exclude"][0]
    hop["num-unnum-hop"]["hop-type"] = "ietf-te-types:STRICT"
    scenario, _ = imported(asked, fibres=fibres)
    assert scenario.links[0].km == 0.06 and scenario.requests[0].via == ("D",)


@pytest.mark.parametrize("seed", range(10))
def test_the_router_finds_the_shortest_route_that_passes_the_hops(seed):
    rng = random.Random(seed)
    fibres = [(*ends, rng.randrange(1, 10**6)) for ends in rng.sample(list(combinations("ABCDEF", 2)), 11)]
    graph = nx.Graph((one, other, {"km": km}) for one, other, km in fibres)
    source, target, *hops = rng.sample("ABCDEF", 4)
    passing = [
        tuple(path)
        for path in nx.all_simple_paths(graph, source, target)
        if [site for site in path if site in hops] == hops
    ]
    router = HopRouter(read_topology(Entry("", network(*fibres))))
    found = router.shortest(RouteConstraints((source,), (target,), tuple(Hop("site", each) for each in hops)))
    assert (found and found.sites) == min(
        passing, key=lambda path: nx.path_weight(graph, path, "km"), default=None
    )


def test_the_export_keeps_a_shared_transceiver_and_names_links_so_that_it_is_no_short_cut(imported):
    live = [service("1", "X", "C", n=0, m=4), service("2", "A", "B", n=0, m=4)]
    scenario, _ = imported(*live, fibres=with_transceiver_on("A", "B"))
    first, second = export_gnpy(scenario, solve(scenario))["path-request"]
    hops = second["explicit-route-objects"]["route-object-include-exclude"]
    assert first["source"] == "trx X"
    assert [hop["num-unnum-hop"]["node-id"] for hop in hops] == ["roadm A", "fibre 0 from A", "roadm B"]
