import random
from itertools import combinations
from pathlib import Path

import pytest

from spectrum_planner import RequiredNotServed, Scenario, save, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.study.inspection import inspect
from tests.support.protected import with_protection
from tests.support.scenarios import anything, ask, links

SQUARE = links("AB", "BC", "CD", "DA")


def worst(scenario):
    return inspect(scenario)["bottlenecks"][0]


def test_a_link_that_a_plan_can_go_round_is_no_bottleneck(cli):
    scenario = Scenario(links=SQUARE, slots=4, requests=[ask("A", "B", slots=4)] * 2)
    assert inspect(scenario)["loads"][0]["asked"] == 8
    assert (worst(scenario)["asked"], worst(scenario)["available"]) == (8, 8)
    save(scenario, "s.toml")
    assert "200%" not in (said := cli("inspect", "s.toml").out) and "None was found over 100%" in said


def test_a_protected_request_crosses_twice_and_guards_lie_between_blocks():
    requests = [
        ask("A", "C", slots=3, protection="1+1", required=True),
        ask("A", "C", min_slots=1, max_slots=2),
    ]
    found = worst(Scenario(links=SQUARE, slots=5, guard_slots=1, requests=requests))
    assert (found["available"], found["asked"], found["required"]) == (10, 9, 6)


def test_pinned_routes_load_one_link():
    found = worst(Scenario(links=SQUARE, slots=4, requests=[ask("A", "B", slots=3, route="A|B")] * 2))
    assert (found["links"], found["sites"], found["asked"]) == (["A-B"], [], 6)


@pytest.mark.parametrize("seed", range(12))
def test_the_worst_cut_of_a_small_mesh_is_found(seed):

    rng, sites = random.Random(seed), "ABCDEFG"
    pairs = [*zip(sites, "BCDEFGA"), *rng.sample(list(combinations(sites, 2)), 3)]
    asked = [(*rng.sample(sites, 2), rng.randint(1, 6)) for _ in range(12)]
    loads = (
        sum(slots for one, other, slots in asked if (one in side) != (other in side))
        / sum(8 for one, other in pairs if (one in side) != (other in side))
        for size in (1, 2, 3)
        for side in combinations(sites, size)
    )
    found = worst(
        Scenario(links=links(*pairs), slots=8, requests=[ask(*each[:2], slots=each[2]) for each in asked])
    )
    assert found["asked"] / found["available"] == pytest.approx(max(loads))


def test_no_plan_carries_what_a_bottleneck_rules_out():
    overloaded = 0
    for seed in range(10):
        scenario = with_protection(seed) if seed % 2 else anything(seed, mesh=True, count=7)
        found = inspect(scenario)
        if any(each["asked"] > each["available"] for each in found["bottlenecks"]):
            try:
                findings = Findings(scenario, solve(scenario))
            except RequiredNotServed:
                continue
            assert len(findings.losses) > len(found["unservable"])
            overloaded += 1
    assert overloaded >= 3


def test_it_opens_with_what_was_read_not_used_and_unservable(cli):
    Path("r.csv").write_text("id,source,target,gbps,colour\nnear,A,B,100,red\nfar,A,C,100,blue\n")
    Path("s.toml").write_text(
        'format = 1\nrequests = "r.csv"\nmodes = [{name = "M", gbps = 100, slots = 4, reach_km = 50, cost = 900}]\n'
        'links = [{source = "A", target = "B", km = 40}, {source = "B", target = "C", km = 40}]\n'
    )
    said = cli("inspect", "s.toml").out
    parts = [
        "s.toml, r.csv",
        "200 Gb/s",
        "Not used:",
        "colour",
        '"far" (out-of-reach): 30 km',
        "Load in",
        "Guarantees",
    ]
    assert sorted(parts, key=said.index) == parts and "unprofitable" not in said
