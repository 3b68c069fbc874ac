"""The cheapest route of every route set, at any prices on links and on cuts.

A route pays each link's price, and a cut's price for every second link of that cut which it crosses.
So Dijkstra's method is not enough: a site may keep several labels, each a route to it with its cost,
its sums, and the cuts of which it has crossed an odd number of links. A label is dropped when an
earlier one is no worse whatever comes next. A loop never pays, so every route is loop-free.

The costs are exact. If the labels run out, a route set gets a lower limit of its cost and no route,
which keeps every bound true. Route sets that differ only in their target share one search.
"""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.routing.graph_arrays import (
    CompiledGraph,
    GraphArrays,
    extend_sums,
    has_more,
    is_barred,
)
from spectrum_planner.algorithms.routing.labels import LABEL_RECORD, write_route
from spectrum_planner.algorithms.routing.route_prices import RoutePrices, price_of_cuts
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import call, inner, kernel, short_loops
from spectrum_planner.algorithms.runtime.heap import drop_first, new_heap, push
from spectrum_planner.algorithms.runtime.numba_internals import by_reference
from spectrum_planner.problem.arrays import offsets

_LABELS_A_SITE = 150


class Found(NamedTuple):
    costs: np.ndarray  # For each route set: no route of it costs less.
    hops: np.ndarray  # For each route set: the links of its route, or 0 if it has none that is wanted.
    links: np.ndarray  # Those routes, end to end.


class Labels(NamedTuple):
    records: np.ndarray
    sums: np.ndarray
    odd: np.ndarray  # [label, word]: a bit for each cut.
    last_kept: np.ndarray  # [site]
    first_kept: np.ndarray  # [site]: the cheapest.
    wanted: np.ndarray  # [site]: the search goes on until it is reached, or costs rise above this.
    heap: np.ndarray


class CheapestRoutes:
    def __init__(self, compiled: CompiledGraph, budget: Budget) -> None:
        self._graph, self._sites, self._budget = compiled.arrays, compiled.sites, budget
        route_sets, limits = compiled.arrays.route_sets, compiled.arrays.limits
        differs = (limits[1:] != limits[:-1]).any(axis=1)
        for field in ("source", "bars", "receiver"):
            differs |= route_sets[field][1:] != route_sets[field][:-1]
        self._groups = np.unique(np.concatenate(([0], np.flatnonzero(differs) + 1, [len(route_sets)])))

    def cheapest(self, route_prices: RoutePrices, under: np.ndarray) -> Found:
        """A route set's route is wanted if it costs `under` this. Link prices must be above 0."""
        graph, route_sets = self._graph, len(under)
        capacity = _LABELS_A_SITE * self._sites + len(graph.arcs)
        labels = Labels(
            np.zeros(capacity, dtype=LABEL_RECORD),
            np.zeros((capacity, graph.sums.shape[1])),
            np.zeros((capacity, route_prices.cuts_of.shape[1]), dtype=np.uint64),
            np.zeros(self._sites, dtype=np.int64),
            np.zeros(self._sites, dtype=np.int64),
            np.zeros(self._sites),
            new_heap(capacity),
        )
        links = np.zeros(min(self._sites, 40) * route_sets + self._sites, dtype=np.uint16)
        found = Found(np.zeros(route_sets), np.zeros(route_sets, dtype=np.int64), links)
        call(find_routes, (graph, route_prices, labels, self._groups, under, found), self._budget)
        return found._replace(links=links[: offsets(found.hops)[-1]])


@kernel
@short_loops
def find_routes(
    network: GraphArrays,
    prices: RoutePrices,
    space: Labels,
    groups: np.ndarray,
    under: np.ndarray,
    found: Found,
) -> None:
    graph, route_prices, labels, written = by_reference(network), by_reference(prices), by_reference(space), 0
    for group in range(len(groups) - 1):
        first, end = groups[group], groups[group + 1]
        labels.wanted[:] = 0
        for route_set in range(first, end):
            labels.wanted[graph.route_sets[route_set].target] = under[route_set]
        row = graph.route_sets[first].row if end == first + 1 else 0
        reached = settle(graph, route_prices, labels, first, row)
        for route_set in range(first, end):
            label = labels.first_kept[graph.route_sets[route_set].target]
            found.costs[route_set] = labels.records[label].cost if label >= 0 else reached
            if label >= 0 and found.costs[route_set] < under[route_set]:
                found.hops[route_set] = write_route(labels.records, label, found.links[written:])
                written += found.hops[route_set]


@inner
def settle(graph: GraphArrays, route_prices: RoutePrices, labels: Labels, route_set: int, row: int) -> float:
    """Keep labels from the cheapest up, and return a cost below which no site is left to reach."""
    labels.last_kept[:] = -1
    labels.first_kept[:] = -1
    labels.records[0].site = graph.route_sets[route_set].source
    count, size, cost_limit = 1, push(labels.heap, 0, 0.0, 0), highest(labels.wanted)
    while size:
        cost, label = labels.heap[0].key, labels.heap[0].item
        site = labels.records[label].site
        if cost >= cost_limit or count + graph.first_arc[site + 1] - graph.first_arc[site] > len(
            labels.records
        ):
            return cost
        size = drop_first(labels.heap, size)
        if is_dominated(graph, route_prices, labels, route_set, label):
            continue
        labels.records[label].previous, labels.last_kept[site] = labels.last_kept[site], label
        if labels.first_kept[site] < 0:
            labels.first_kept[site], waited_for = label, labels.wanted[site]
            labels.wanted[site] = 0
            if waited_for == cost_limit:
                cost_limit = highest(labels.wanted)
        for arc in range(graph.first_arc[site], graph.first_arc[site + 1]):
            link = graph.arcs[arc].link
            if (label and link == labels.records[label].link) or is_barred(graph, route_set, link):
                continue
            if extend_sums(graph, route_set, row, arc, labels.sums[label], labels.sums[count]):
                extend_label(graph, route_prices, labels, label, arc, count)
                if not is_dominated(graph, route_prices, labels, route_set, count):
                    size = push(labels.heap, size, labels.records[count].cost, count)
                    count += 1
    return np.inf


@inner
def highest(values: np.ndarray) -> float:
    most = 0.0
    for at in range(len(values)):
        most = max(most, values[at])
    return most


@inner
def extend_label(
    graph: GraphArrays, route_prices: RoutePrices, labels: Labels, label: int, arc: int, new: int
) -> None:
    link, record = graph.arcs[arc].link, labels.records[new]
    record.site, record.link, record.parent = graph.arcs[arc].site, link, label
    record.cost = labels.records[label].cost + route_prices.links[link]
    for word in range(labels.odd.shape[1]):
        labels.odd[new, word] = labels.odd[label, word] ^ route_prices.cuts_of[link, word]
        paired = labels.odd[label, word] & route_prices.cuts_of[link, word]
        record.cost += price_of_cuts(route_prices, word, paired, np.inf)


@inner
def is_dominated(
    graph: GraphArrays, route_prices: RoutePrices, labels: Labels, route_set: int, label: int
) -> bool:
    """Whether a kept label is no dearer, even if it pays once more than this one for each cut where it can."""
    previous = labels.last_kept[labels.records[label].site]
    while previous >= 0:
        margin = labels.records[label].cost - labels.records[previous].cost
        if has_more(graph, route_set, labels.sums[previous], labels.sums[label]):
            margin = -1.0
        for word in range(labels.odd.shape[1]):
            unpaired = labels.odd[previous, word] & ~labels.odd[label, word]
            margin -= price_of_cuts(route_prices, word, unpaired, margin)
        if margin >= 0:
            return True
        previous = labels.records[previous].previous
    return False
