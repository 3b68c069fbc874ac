import warnings

import networkx as nx
import pytest

from spectrum_planner import InputError, InputWarning, Scenario, load, save, solve, sweep
from tests.support.scenarios import ask, links, with_rules

SQUARE = links("AB", "BC", "CD", "DA", km=100)


def square(**columns):
    return Scenario(links=SQUARE, requests=[ask("A", "C", slots=1, **columns)])


@pytest.mark.parametrize(
    ("columns", "fault"),
    [
        ({"avoid": "Bx"}, 'row 1, avoid: no site or link "Bx"'),
        ({"avoid": "B, Dover"}, 'no site or link "Dover"'),
        ({"avoid": "a"}, 'avoid: "A" is an end of the request'),
        ({"links": "A-B|B-X"}, 'links: no link "B-X"'),
        ({"links": "A-B|C-D"}, 'links: they do not lead from "A" to "C"'),
        ({"links": "A-B"}, "links: they do not lead"),
        ({"links": "A-B|B-C", "route": "A|D|C"}, "links: they do not follow the row's route"),
        ({"route": "A|B|C", "avoid": "B"}, 'avoid: the pinned route passes "B"'),
        ({"links": "A-B|B-C", "avoid": "B-C"}, 'avoid: the pinned route passes "B-C"'),
        ({"route": "A|B|C", "max_km": 199}, "max_km: the pinned route is 200 km long"),
        ({"route": "A|B|C", "max_hops": 1}, "max_hops: the pinned route has 2 hops"),
        ({"max_hops": -1}, "max_hops: -1 is too small"),
        ({"max_km": "#REF!"}, "spreadsheet error"),
    ],
)
def test_a_bad_rule_is_a_clear_error(columns, fault):
    with pytest.raises(InputError, match=fault):
        square(**columns)


def test_a_limit_may_carry_its_own_unit():
    assert square(max_km="250 km").requests[0].max_km == 250


def test_a_name_of_both_a_site_and_a_link_gets_a_warning():
    with pytest.warns(InputWarning, match="both a site and a link"):
        Scenario(links=[*SQUARE, ask("A", "C", km=1, id="B")], requests=[ask("A", "C", slots=1, avoid="B")])


def test_max_km_needs_lengths():
    with pytest.raises(InputError, match="km: is empty, and a request's max_km depends on it"):
        Scenario(links=links("AB"), requests=[ask("A", "B", slots=1, max_km=5)])


@pytest.mark.parametrize(
    "table",
    [
        {"requests": [ask("B", "A", slots=1, route="B|A")]},
        {"requests": [], "reserved": [ask("B", "A", first_slot=0, slots=1)]},
    ],
)
def test_nothing_may_be_pinned_against_a_one_way_link(table):
    with pytest.raises(InputError, match='the link from "A" to "B" is one-way'):
        Scenario(links=links("AB"), one_way=True, **table)


def test_links_tell_parallel_ones_apart():
    scenario = Scenario(links=links("AB", "AB"), requests=[ask("A", "B", slots=1, links="a-b-2")])
    assert solve(scenario).assignments[0].links == ("A-B-2",)


def test_a_directed_graph_keeps_both_arcs_if_they_are_one_way():
    graph = nx.DiGraph([(0, 1), (1, 0)])
    assert [len(Scenario(links=graph, requests=[], one_way=flag).links) for flag in (False, True)] == [1, 2]


def test_k_routes_means_the_shortest_routes_unless_the_routing_is_given():
    anywhere = square()
    assert (anywhere.routing, anywhere.k_routes) == ("any", 3)
    assert anywhere.replace(slots=8).routing == "any"
    assert (
        anywhere.replace(k_routes=2).routing
        == anywhere.replace(k_routes=2).replace(slots=8).routing
        == "shortest"
    )
    with pytest.warns(InputWarning, match="k_routes limits only first fit"):
        assert anywhere.replace(k_routes=2, routing="any").routing == "any"


@pytest.mark.parametrize("suffix", [".toml", ".json", ".xlsx"])
@pytest.mark.parametrize("settings", [{}, {"routing": "shortest"}, {"one_way": True, "max_detour": 1.25}])
def test_rules_and_routing_survive_saving(tmp_path, suffix, settings):
    scenario = with_rules(3, count=30, **settings)
    save(scenario, tmp_path / f"s{suffix}")
    loaded = load(tmp_path / f"s{suffix}")
    assert (loaded.routing, loaded.requests, loaded.network.one_way) == (
        scenario.routing,
        scenario.requests,
        scenario.network.one_way,
    )
    assert loaded.max_detour == scenario.max_detour


def test_the_new_settings_can_be_swept():
    scenario = Scenario(links=SQUARE, slots=1, k_routes=1, requests=[ask("A", "B", slots=1)] * 2)
    with warnings.catch_warnings(action="ignore"):
        runs = sweep(
            scenario,
            {"routing": ["shortest", "any"], "max_detour": [2, "none"], "one_way": ["no"]},
            workers=1,
        ).runs
    assert [run.plan.profit for run in runs] == [1, 1, 1, 2]


@pytest.mark.parametrize(
    "notes",
    [
        {"max_hops": "ask Planning"},
        {"links": 2},
        {"via": "Zayo"},
        {"avoid": "weekends"},
        {"links": "leased from Telia"},
        {"link": "A-B"},
        {"max_hop": 1},
        {"max_detour": 2},
        {"max_km (GHz)": 1},
    ],
)
def test_an_older_file_may_hold_notes_under_a_new_name(notes):
    with pytest.warns(InputWarning, match="not used|notes"):
        assert square(**notes).requests == square().requests


def test_one_unreadable_cell_among_good_ones_is_an_error():
    with pytest.raises(InputError, match="row 2, max_hops"):
        Scenario(links=SQUARE, requests=[ask("A", "C", slots=1, max_hops=hops) for hops in (2, "two")])


def test_a_near_miss_of_a_new_key_is_a_warning(tmp_path):
    (tmp_path / "s.toml").write_text('line = "A|B"\nrequests = []\nrouteing = "OSPF"')
    with pytest.warns(InputWarning, match='Did you mean "routing"'):
        assert load(tmp_path / "s.toml").routing == "any"


def on_square(**columns):
    square = links("AB", "BC", "CD", "DA", km=100)
    return Scenario(links=square, requests=[ask("A", "C", slots=12, **columns)]).requests[0]


@pytest.mark.parametrize(("typed", "via"), [("b", ("B",)), ("A|a-b|B|C", ("A-B", "B")), ("C|D|A", ("D",))])
def test_via_is_put_in_normal_form(typed, via):
    assert on_square(via=typed).via == via


@pytest.mark.parametrize(
    ("columns", "fault"),
    [
        ({"via": "B|E"}, 'via: no site or link "E"'),
        ({"via": "B|A|D"}, '"A" is an end of the request'),
        ({"via": "B|B"}, "twice"),
        ({"via": "B", "avoid": "B"}, "also in avoid"),
        ({"via": "B", "route": "A|D|C"}, 'the pinned route does not pass "B"'),
        ({"max_ms": 0.9, "route": "A|D|C"}, "the pinned route takes 0.98 ms"),
    ],
)
def test_a_rule_that_cannot_be_meant(columns, fault):
    with pytest.raises(InputError, match=fault):
        on_square(**columns)


def test_a_limit_on_delay_needs_km_or_ms_on_every_link():
    with pytest.raises(InputError, match="row 2, km: is empty, and a request's max_ms depends on it"):
        Scenario(links=links("AB", ms=1) + links("BC"), requests=[ask("A", "C", slots=1, max_ms=5)])


def test_the_grid_of_150_ghz_asks_for_its_offset():
    with pytest.warns(UserWarning, match="75 GHz off"):
        on_square(grid_ghz=150)
    assert on_square(grid_ghz=150, grid_offset_ghz=0).grid_offset_ghz == 0
