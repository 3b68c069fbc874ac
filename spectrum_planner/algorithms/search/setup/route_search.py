"""Set up what each worker needs to find routes: the graph, a route search of its own, and the route prices."""

import numpy as np

from spectrum_planner.algorithms.routing.first_fit_search import new_route_search
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph, empty_graph, relative_lengths
from spectrum_planner.algorithms.routing.route_prices import RoutePrices, link_prices_only, link_shares
from spectrum_planner.algorithms.search.state import Routing
from spectrum_planner.algorithms.search.tuning import Tuning


def routing_for_workers(
    compiled: CompiledGraph | None,
    route_prices: RoutePrices | None,
    link_price: float,
    tuning: Tuning,
    words: int,
) -> list[Routing]:
    """One for each of the two workers. With no `link_price`, routes are judged by their hops."""
    graph = compiled.arrays if compiled else empty_graph()
    links = len(graph.sums)
    if route_prices is None or not link_price:
        route_prices = link_prices_only(np.zeros(links))
    route_prices = route_prices._replace(links=route_prices.links + tuning.price_floor * link_price)
    costs, ahead = np.zeros(0), np.zeros((0, 0))
    if compiled:
        tie_break = 1e-3 * (link_price or 1) * relative_lengths(compiled.graph)
        costs = (link_shares(route_prices) if link_price else 1) + tie_break
        ahead = compiled.distances(costs)
    return [
        (graph, new_route_search(graph, costs, ahead, words, int(tuning.reroute_labels)), route_prices)
        for _ in range(2)
    ]
