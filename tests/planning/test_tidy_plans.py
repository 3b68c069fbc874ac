"""Among plans of one profit: earlier bands, then shorter routes, then lower slots."""

import random
from itertools import pairwise

import pytest

from spectrum_planner import Scenario, load, save, solve
from tests.support import brute_force
from tests.support.scenarios import ask, links, on_line

C, L = {"name": "C", "low_thz": 191.3, "high_thz": 192.8}, {"name": "L", "low_thz": 186.5, "high_thz": 188}


def roomy_mesh(bands, count=60):
    rng, sites = random.Random(count), range(9)
    pairs = [
        (site, site + step)
        for site in sites
        for step in (1, 3)
        if site + step < 9 and (step > 1 or site % 3 < 2)
    ]
    requests = [ask(*rng.sample(sites, 2), slots=rng.choice((3, 4))) for _ in range(count)]
    return Scenario(
        links=[ask(*pair, km=rng.randint(50, 400)) for pair in pairs], requests=requests, bands=bands
    )


@pytest.mark.parametrize("algorithm", ["auto", "search"])
@pytest.mark.parametrize("bands", [[C, L], [L, C]])
def test_with_room_for_everything_all_is_in_the_first_band_on_the_shortest_routes(bands, algorithm):
    scenario = roomy_mesh(bands)
    plan = solve(scenario, algorithm=algorithm)
    for request, given in zip(scenario.requests, plan.assignments):
        assert bands[0]["low_thz"] < given.blocks[0].center_thz < bands[0]["high_thz"]
        assert given.km == min(
            brute_force.length(scenario, each) for each in brute_force.routes(scenario, request)
        )


def test_the_first_band_is_filled_even_where_first_fit_cannot():
    narrow = [C | {"high_thz": 191.35}, L]
    requests = [ask(*ends, slots=2) for ends in ("AD", "GJ", "CF", "EH")]
    plan = solve(Scenario(line=list("ABCDEFGHIJ"), bands=narrow, requests=requests))
    assert plan.served == 4 and all(given.blocks[0].center_thz > 191 for given in plan.assignments)


def test_an_earlier_band_goes_before_a_shorter_route():
    fibres = [ask("A", "B", km=100, bands="L"), *links("AC", "CB", km=100)]
    (given,) = solve(Scenario(links=fibres, bands=[C, L], requests=[ask("A", "B", slots=4)])).assignments
    assert given.route == ("A", "C", "B") and given.blocks[0].center_thz > 191


def test_a_search_leaves_no_hole_below_a_block():
    requests = [ask("A", "B", slots=3), ask("A", "B", slots=20, profit=2), ask("A", "B", slots=19, profit=3)]
    requests += [ask("B", "C", slots=2) for _ in range(3)]
    plan = solve(on_line(24, *requests, sites="ABC"), algorithm="search")
    assert sorted(given.blocks[0].first_slot for given in plan.assignments[3:]) == [0, 2, 4]


@pytest.mark.parametrize("suffix", ["toml", "json", "xlsx"])
def test_a_saved_scenario_keeps_the_order_of_its_bands(tmp_path, suffix):
    save(roomy_mesh([C, L], 1), path := tmp_path / f"scenario.{suffix}")
    assert [band.name for band in load(path).bands] == ["C", "L"]


def test_a_request_is_served_on_the_only_free_route_however_long(never_listed):
    way_round = links(*pairwise(["A", *range(30), "B"]), km=100)
    reserved = [{"link": "A-B", "first_slot": 1, "slots": 2}]
    scenario = Scenario(
        links=[ask("A", "B", km=10), *way_round],
        slots=4,
        reserved=reserved,
        requests=[ask("A", "B", slots=2)],
    )
    assert solve(scenario, algorithm="search").served == 1
