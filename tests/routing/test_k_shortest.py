import random
from itertools import combinations

import networkx as nx
import pytest

from spectrum_planner import Scenario
from spectrum_planner.routing.allowed import candidate_routes
from tests.support import brute_force
from tests.support.scenarios import ask, with_rules


@pytest.mark.parametrize("seed", range(20))
def test_the_candidates_are_the_k_shortest(seed):
    rng, graph = random.Random(seed), nx.MultiGraph(nx.path_graph(7))
    graph.add_edges_from(rng.choices(list(combinations(range(7), 2)), k=5))
    nx.set_edge_attributes(graph, {edge: rng.randint(1, 9) for edge in graph.edges}, "km")
    scenario = Scenario(links=graph, k_routes=5, requests=[ask(*pair, slots=1) for pair in ((0, 6), (5, 1))])
    for request, routes in zip(scenario.requests, candidate_routes(scenario)):
        every = nx.all_simple_edge_paths(graph, int(request.source), int(request.target))
        lengths = sorted(sum(graph.edges[edge]["km"] for edge in path) for path in every)
        assert [sum(scenario.links[link].km for link in route) for route in routes] == lengths[:5]
        assert len(set(routes)) == len(routes)


@pytest.mark.parametrize("seed", range(20))
def test_the_routes_are_those_that_the_rules_allow_shortest_first(seed):
    scenario = with_rules(seed, count=15, sites=7, k_routes=100)
    for request, routes in zip(scenario.requests, candidate_routes(scenario)):
        named = [[scenario.links[link].id for link in route] for route in routes]
        assert sorted(named) == sorted(brute_force.routes(scenario, request))
        assert named == sorted(named, key=lambda route: brute_force.length(scenario, route))
