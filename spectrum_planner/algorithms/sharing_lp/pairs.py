"""The cheapest working route and shared protection route together, when each link has a price under each failure.

A working route pays for its links under every failure. A protection route pays for its links only under the failures
that hit the working route. That is NP-hard (Stidsen and others, 2007), so working routes are tried best first, each
with its cheapest protection route, until a limit. The cost that is returned is never above the true least.

What steers the search, and bounds it when it stops early: each link of a working route adds at least the cheapest
detour around that link, at the prices under its failure. The routes' limits and `via` are ignored.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.routing.graph_arrays import (
    CompiledGraph,
    GraphArrays,
    distances_to,
    is_barred,
    relative_lengths,
)
from spectrum_planner.algorithms.routing.labels import LABEL_RECORD, has_visited, write_route
from spectrum_planner.algorithms.runtime.bit_rows import bit
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import call, inner, kernel, signed
from spectrum_planner.algorithms.runtime.heap import drop_first, new_heap, push
from spectrum_planner.algorithms.runtime.numba_internals import by_reference
from spectrum_planner.problem.arrays import slot_words
from spectrum_planner.problem.unlisted import UnlistedOptions
from spectrum_planner.routing.finder import Pair
from spectrum_planner.routing.shared_risks import SharedRisks


class PairData(NamedTuple):
    route_sets: np.ndarray  # [request, role]
    counted: np.ndarray  # [request, word]: the failures that call on its protection if they hit.
    failures_of: np.ndarray  # [link, word]
    working: np.ndarray  # [link]: its prices under all failures together.
    priced: np.ndarray  # The numbers of the failures under which some link has a price,
    prices: np.ndarray  # [priced failure, link]
    detours: np.ndarray  # [request, link]
    tie_break: np.ndarray  # [link]: of two protection routes that cost alike, the shorter is returned.


class PairState(NamedTuple):
    costs: np.ndarray  # [request]: first the cost to beat, and then a lower limit.
    hops: np.ndarray  # [request, role]: 0 if no pair beats that cost.
    routes: np.ndarray  # [request, role, hop]
    labels: np.ndarray
    label_heap: np.ndarray
    heap: np.ndarray
    hit: np.ndarray  # [word]
    link_costs: np.ndarray
    ahead: np.ndarray  # [site]: for the working route.
    distance: np.ndarray  # [site]: for the protection route.


class CheapestPairs:
    """`compiled` must have the route sets of these requests."""

    def __init__(
        self, compiled: CompiledGraph, risks: SharedRisks, requests: Sequence[UnlistedOptions], budget: Budget
    ) -> None:
        self._compiled, self._risks, self._budget = compiled, risks, budget
        words, numbers = len(risks.failures) // 64 + 1, compiled.numbers
        self._route_sets = np.array(
            [[numbers[each] for each in own.route_sets] for own in requests], np.int64
        )
        self._counted = slot_words([risks.counted(each.disjointness) for each in requests], words)
        self._failures_of = slot_words(risks.failures_of, words)

    def cheapest(
        self, prices: np.ndarray, under: np.ndarray, tries: int
    ) -> tuple[np.ndarray, dict[int, Pair]]:
        """A lower limit on each request's cost, and the pairs that were found `under` its cost so far.

        `prices` is [1 + failure, link]. Its first row holds whatever fails, and must be above 0.
        """
        compiled, count, sites = self._compiled, len(under), self._compiled.sites
        priced, working = np.flatnonzero(prices[1:].any(axis=1)), prices.sum(axis=0)
        detours, floor = self._detours(prices, priced)
        tie_break = relative_lengths(compiled.graph) * working.mean() * 1e-7
        data = PairData(
            self._route_sets,
            self._counted,
            self._failures_of,
            working,
            priced,
            prices[1 + priced],
            detours,
            tie_break,
        )
        capacity = sites + tries * int(np.diff(compiled.arrays.first_arc).max())
        state = PairState(
            costs=under.copy(),
            hops=np.zeros((count, 2), dtype=np.int64),
            routes=np.zeros((count, 2, sites), dtype=np.uint16),
            labels=np.zeros(capacity + 1, dtype=LABEL_RECORD),
            label_heap=new_heap(capacity),
            heap=new_heap(len(compiled.arrays.arcs) + 1),
            hit=np.zeros(self._counted.shape[1], dtype=np.uint64),
            link_costs=np.zeros(len(working)),
            ahead=np.zeros(sites),
            distance=np.zeros(sites),
        )
        call(find_pairs, (compiled.arrays, data, state, tries), self._budget)
        pairs: dict[int, Pair] = {
            at: (tuple(state.routes[at, 0, :one].tolist()), tuple(state.routes[at, 1, :other].tolist()))
            for at, (one, other) in enumerate(state.hops.tolist())
            if one and other
        }
        return np.maximum(state.costs, floor) * (1 - 1e-12), pairs

    def _detours(self, prices: np.ndarray, priced: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What each link of a working route adds for protection, and a second lower limit on the whole cost.

        The second sees shared risks too: under each failure, a request pays for some route that avoids it.
        """
        compiled, risks = self._compiled, self._risks
        ends = compiled.arrays.route_sets[self._route_sets[:, 0]]
        detours, floor = np.zeros((len(ends), prices.shape[1])), np.zeros(len(ends))
        for failure in priced[priced < len(risks.links) + len(risks.risks)].tolist():
            costs, down = prices[1 + failure].copy(), list(risks.failures[failure].links)
            costs[down] = np.inf
            around = compiled.distances(costs)[ends["row"], ends["source"]]
            floor += around
            if len(down) == 1:
                detours[:, down[0]] += around
        return detours, floor + compiled.distances(prices[0])[ends["row"], ends["source"]]


@kernel
def find_pairs(network: GraphArrays, fixed: PairData, changing: PairState, tries: int) -> None:
    graph, data, state = by_reference(network), by_reference(fixed), by_reference(changing)
    for request in range(len(state.costs)):
        ends = graph.route_sets[data.route_sets[request, 0]]
        for link in range(len(data.working)):
            cost = data.working[link] + data.detours[request, link]
            state.link_costs[link] = np.inf if is_barred(graph, data.route_sets[request, 0], link) else cost
        distances_to(
            graph.first_back, graph.back_arcs, state.link_costs, signed(ends.target), state.heap, state.ahead
        )
        state.labels[0].site = ends.source
        search_working_routes(graph, data, state, request, tries)


@inner
def search_working_routes(
    graph: GraphArrays, data: PairData, state: PairState, request: int, tries: int
) -> None:
    """A label is the start of a working route. The first to be tried is a whole route: the most promising one."""
    route_set, labels, heap = data.route_sets[request, 0], state.labels, state.label_heap
    ends, links = graph.route_sets[route_set], state.routes[request, 1]
    count, size = 1, push(heap, 0, state.ahead[ends.source], 0)
    for link in links[: follow(graph, state.link_costs, state.ahead, route_set, links)]:
        site = labels[count - 1].site
        for arc in range(graph.first_arc[site], graph.first_arc[site + 1]):
            if graph.arcs[arc].link == link:
                extend(graph, data, labels, count - 1, arc, count)
        count += 1
    size = push(heap, size, -1.0, count - 1) if count > 1 else size
    for _ in range(tries):
        if not size or heap[0].key >= state.costs[request] * (1 - 1e-9):
            break
        label, size = heap[0].item, drop_first(heap, size)
        site, cost = (
            labels[label].site,
            labels[label].cost + protection_cost(graph, data, state, request, label),
        )
        if site == ends.target:
            if cost < state.costs[request] * (1 - 1e-9):
                write_pair(graph, data, state, request, label)
            state.costs[request] = min(cost, state.costs[request])
            continue
        for arc in range(graph.first_arc[site], graph.first_arc[site + 1]):
            link, onward = graph.arcs[arc].link, graph.arcs[arc].site
            least = cost + data.working[link] + data.detours[request, link] + state.ahead[onward]
            if least < state.costs[request] and not (
                is_barred(graph, route_set, link) or has_visited(labels, label, onward)
            ):
                extend(graph, data, labels, label, arc, count)
                size, count = push(heap, size, least, count), count + 1
    if size:
        state.costs[request] = min(state.costs[request], heap[0].key)


@inner
def extend(graph: GraphArrays, data: PairData, labels: np.ndarray, label: int, arc: int, new: int) -> None:
    labels[new].site, labels[new].link, labels[new].parent = graph.arcs[arc].site, graph.arcs[arc].link, label
    labels[new].cost = labels[label].cost + data.working[graph.arcs[arc].link]


@inner
def protection_cost(graph: GraphArrays, data: PairData, state: PairState, request: int, label: int) -> float:
    """That of the cheapest route which is disjoint from a label's. It leaves its link costs in the state."""
    route_set, hit, costs = data.route_sets[request, 1], state.hit, state.link_costs
    hit[:] = 0
    while label:
        for word in range(len(hit)):
            hit[word] |= data.failures_of[state.labels[label].link, word] & data.counted[request, word]
        label = signed(state.labels[label].parent)
    for link in range(len(costs)):
        costs[link] = np.inf if is_barred(graph, route_set, link) else 0.0
        for word in range(len(hit)):
            if hit[word] & data.failures_of[link, word]:
                costs[link] = np.inf
    for at in range(len(data.priced)):
        for link in range(len(costs) * bit(hit, data.priced[at])):
            costs[link] += data.prices[at, link]
    ends = graph.route_sets[route_set]
    distances_to(graph.first_back, graph.back_arcs, costs, signed(ends.target), state.heap, state.distance)
    return state.distance[ends.source]


@inner
def write_pair(graph: GraphArrays, data: PairData, state: PairState, request: int, label: int) -> None:
    route_set, costs = data.route_sets[request, 1], state.link_costs
    for link in range(len(costs)):
        costs[link] += data.tie_break[link]
    target = signed(graph.route_sets[route_set].target)
    distances_to(graph.first_back, graph.back_arcs, costs, target, state.heap, state.distance)
    state.hops[request, 0] = write_route(state.labels, label, state.routes[request, 0])
    state.hops[request, 1] = follow(graph, costs, state.distance, route_set, state.routes[request, 1])


@inner
def follow(
    graph: GraphArrays, costs: np.ndarray, distance: np.ndarray, route_set: int, links: np.ndarray
) -> int:
    """Write the cheapest route down, given each site's distance to the target. Returns its hops, or 0 for none."""
    site, hops = signed(graph.route_sets[route_set].source), 0
    while site != graph.route_sets[route_set].target:
        least, onward = np.inf, site
        for arc in range(graph.first_arc[site], graph.first_arc[site + 1]):
            cost = costs[graph.arcs[arc].link] + distance[graph.arcs[arc].site]
            if cost < least and distance[graph.arcs[arc].site] < distance[site]:
                least, onward, links[hops] = cost, signed(graph.arcs[arc].site), graph.arcs[arc].link
        if onward == site:
            return 0
        site, hops = onward, hops + 1
    return hops
