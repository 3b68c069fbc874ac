"""The two compiled route searches, against a list of all simple routes."""

import numpy as np
import pytest

from spectrum_planner.algorithms.greedy.first_fit import fewest_blocks
from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.algorithms.routing.cheapest import CheapestRoutes
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph
from spectrum_planner.algorithms.routing.route_prices import route_prices_of
from spectrum_planner.algorithms.routing.routes_with_room import RoutesWithRoom
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.build.builder import build_problem
from tests.support import brute_force
from tests.support.scenarios import with_rules, with_signal

pytestmark = pytest.mark.usefixtures("unlisted_routes")


def every_route(scenario, request, option):
    mode, asked = option.lightpaths[0].mode, scenario.requests[request]
    routes = brute_force.routes(scenario, asked)
    routes = [
        each
        for each in routes
        if mode is None or brute_force.lights(scenario, asked, each, scenario.modes[mode])
    ]
    numbers = scenario.network.link_number
    return [tuple(map(numbers.get, each)) for each in routes]


@pytest.mark.parametrize("labels", [150, 0])
@pytest.mark.parametrize("seed", range(24))
def test_the_priced_search_gives_the_cheapest_route_or_a_lower_limit(seed, labels, monkeypatch):
    monkeypatch.setattr("spectrum_planner.algorithms.routing.cheapest._LABELS_A_SITE", labels)
    scenario, rng = (with_rules, with_signal)[seed % 2](seed, count=25, sites=9), np.random.default_rng(seed)
    problem, links = build_problem(scenario), len(scenario.links)
    compiled = CompiledGraph(problem, Budget())
    prices, cuts, cut_prices = rng.random(links) + 0.01, rng.random((70, links)) < 0.3, rng.random(70) / 5

    def cost(route):
        return prices[list(route)].sum() + cuts[:, list(route)].sum(axis=1) // 2 @ cut_prices

    found = CheapestRoutes(compiled, Budget()).cheapest(
        route_prices_of(prices, cuts, cut_prices), np.full(len(compiled.arrays.route_sets), np.inf)
    )
    routes = np.split(found.links, np.cumsum(found.hops))
    for (request, option), route_set in zip(problem.every_option(), compiled.route_set_of):
        if route_set >= 0:
            allowed, route = every_route(scenario, request, option), tuple(routes[route_set].tolist())
            cheapest = min(map(cost, allowed))
            assert found.costs[route_set] <= cheapest + 1e-9 and (route or not labels)
            assert not route or (
                route in allowed and cost(route) == pytest.approx(cheapest) == found.costs[route_set]
            )


@pytest.mark.parametrize("blocks", [1, 2, None])
@pytest.mark.parametrize("seed", range(10))
def test_the_first_fit_search_gives_the_shortest_route_with_room(seed, blocks):
    scenario = with_rules(seed, count=40, sites=8, slots=(7, 70, 130)[seed % 3])
    rng = np.random.default_rng(seed)
    problem = build_problem(scenario, blocks).mapped(
        lambda _, each: each._replace(least=each.step * (1 + seed % 4))
    )
    spectrum, graph = Spectrum(problem), problem.finder.graph
    for link in range(problem.link_count):
        spectrum.busy[link] |= sum(
            1 << slot for slot in range(problem.band) if rng.random() < 0.1 + problem.band / 300
        )

    def has_room(option):
        return (
            sum(size for _, size in fewest_blocks(spectrum.holes(option), option.least, blocks))
            == option.least
        )

    found = dict(RoutesWithRoom(problem, Budget()).find(problem.active, {}, spectrum))
    for request in problem.active:
        options = [each for each in problem.options[request] if each.route_set]
        fitting = [
            [route for route in every_route(scenario, request, each) if has_room(each.rerouted(route))]
            for each in options
        ]
        routes = next(filter(None, fitting), None)
        assert (request in found) == bool(routes)
        if routes:
            assert found[request].route in routes and graph.length(found[request].route) == min(
                map(graph.length, routes)
            )
