import networkx as nx
import pandas as pd
import pytest

from spectrum_planner import InputError, InputWarning, Link, Request, Scenario, solve
from tests.support.scenarios import ask, links, on_line


def test_links_in_any_order_that_form_a_line_are_a_line():
    scenario = Scenario(links=links("CD", "AB", "CB"), requests=[])
    assert scenario.network.is_line and [site.name for site in scenario.sites] == list("ABCD")


def test_objects_frames_and_graphs_give_the_same_scenario():
    graph = nx.Graph([("A", "B", {"km": 5})])
    objects = Scenario(
        links=[Link("A", "B", 5)],
        requests=[Request("1", "A", "B", slots=2), Request("2", "A", "B", max_slots=3)],
    )
    frame = pd.DataFrame([ask("A", "B", slots=2), ask("A", "B", max_slots=3)])
    assert Scenario(links=graph, requests=frame) == objects == objects.replace(requests=objects.to_frame())


def test_reserved_spectrum_by_link_by_ends_and_everywhere():
    reserved = [
        {"link": "B-C", "n": -285, "m": 3},
        ask("C", "A", first_slot=5, slots=1),
        {"first_slot": 7, "slots": 2},
    ]
    holds = on_line(9, sites="ABCD", reserved=reserved).holds
    assert [(list(hold.links), hold.first_slot, hold.slots) for hold in holds] == [
        ([1], 0, 3),
        ([0, 1], 5, 1),
        ([0, 1, 2], 7, 2),
    ]


def test_a_reserved_range_with_several_ways_needs_its_route():
    with pytest.raises(InputError, match="row 1, route: there are several ways"):
        Scenario(
            links=links("AB", "BC", "CD", "DA"), requests=[], reserved=[ask("A", "C", first_slot=0, slots=1)]
        )


def test_scenarios_and_plans_show_in_a_notebook_as_text():
    scenario = on_line(4, ask("A", "B", slots=4, id="<b>x</b>"), ask("A", "B", slots=3), name="<i>")
    plan = solve(scenario)
    for html in (scenario._repr_html_(), plan._repr_html_()):
        assert "&lt;b&gt;x&lt;/b&gt;" in html and "<i>" not in html
    assert plan.to_frame()[["id", "slots"]].to_numpy().tolist() == [["<b>x</b>", 4], ["2", 0]]


def test_links_listed_in_both_directions_get_a_warning():
    with pytest.warns(InputWarning, match="counts twice"):
        Scenario(links=links("AB", "BA", "BC", "CB"), requests=[])


def test_a_scenario_takes_no_new_attribute():
    with pytest.raises(AttributeError):
        on_line(4).guard = 2
