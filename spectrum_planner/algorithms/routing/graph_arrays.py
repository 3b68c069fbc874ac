"""The network and a problem's route sets as flat arrays, with the distances that steer a search."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from spectrum_planner.algorithms.routing.receiver import accepts, receiver_arrays
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import call, inner, kernel, signed
from spectrum_planner.algorithms.runtime.heap import drop_first, new_heap, push
from spectrum_planner.problem.arrays import offsets, slot_words
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.routing.graph import RoutingGraph
from spectrum_planner.routing.route_set import RouteSet

Item = TypeVar("Item")
_MOST_DISTANCES = 8_000_000  # Targets beyond this many targets × sites go without an estimate.
ARC_RECORD = np.dtype([("site", np.int32), ("link", np.int32)])
ROUTE_SET_RECORD = np.dtype(
    [
        ("source", np.int32),
        ("target", np.int32),
        ("row", np.int32),  # Of its target in a table of distances. Row 0 is all zeros.
        ("bars", np.int32),  # Its row of `barred`. Row 0 bars nothing.
        ("receiver", np.int32),  # Its row of `receivers`, or −1.
        ("limited", np.int64),  # Bit k is set if sum k has a limit.
    ]
)


class GraphArrays(NamedTuple):
    first_arc: np.ndarray  # Site s is left by arcs[first_arc[s]:first_arc[s + 1]].
    arcs: np.ndarray
    first_back: np.ndarray  # The same for the links that lead to it.
    back_arcs: np.ndarray
    sums: np.ndarray  # [link, kind]
    route_sets: np.ndarray
    limits: np.ndarray  # [route set, kind]
    barred: np.ndarray  # [bars, word]: a bit for each link.
    still_to_go: np.ndarray  # [kind, row, site]: the least that the way to a target adds to a sum.
    receivers: np.ndarray
    penalties: np.ndarray  # Their tables, end to end.


class CompiledGraph:
    """The routing graph and the route sets of a problem with free routing, for the kernels.

    `route_set_of` has the number of each option's route set, or −1 if its route is fixed.
    """

    def __init__(self, problem: Problem, budget: Budget, others: Iterable[RouteSet] = ()) -> None:
        self.graph, self._budget = problem.finder.graph, budget
        own = (option.route_set for _, option in problem.every_option() if option.route_set)
        route_sets = sorted({*others, *own}, key=_by_origin)
        self.numbers = _numbered(route_sets)
        self.route_set_of = np.array([self.number_of(each) for _, each in problem.every_option()], np.int64)
        self.sites = len(self.graph.leaving)
        self._targets = sorted({each.target for each in route_sets})[: _MOST_DISTANCES // self.sites]
        self._backward = _arcs(self.graph.arriving)
        rows = {target: row for row, target in enumerate(self._targets, start=1)}
        bars = _numbered([frozenset(), *(each.barred for each in route_sets)])
        receivers = _numbered([each.receiver for each in route_sets if each.receiver])
        sums = np.array(self.graph.sums)
        limits = np.array([each.limits for each in route_sets], dtype=np.float64).reshape(-1, sums.shape[1])
        records = np.zeros(len(route_sets), dtype=ROUTE_SET_RECORD)
        records["source"] = [each.source for each in route_sets]
        records["target"] = [each.target for each in route_sets]
        records["row"] = [rows.get(each.target, 0) for each in route_sets]
        records["bars"] = [bars[each.barred] for each in route_sets]
        records["receiver"] = [receivers[each.receiver] if each.receiver else -1 for each in route_sets]
        records["limited"] = np.isfinite(limits) @ (1 << np.arange(sums.shape[1]))
        still_to_go = np.zeros((sums.shape[1], len(rows) + 1, self.sites))
        for kind in np.flatnonzero(np.isfinite(limits).any(axis=0)):
            # A hair less, since the same figures added in another order may differ in the last bit.
            still_to_go[kind] = self.distances(sums[:, kind] * (1 - 1e-13))
        barred = slot_words([sum(1 << link for link in each) for each in bars], len(sums) // 64 + 1)
        self.arrays = GraphArrays(
            *_arcs(self.graph.leaving),
            *self._backward,
            sums,
            records,
            limits,
            barred,
            still_to_go,
            *receiver_arrays(list(receivers)),
        )

    def number_of(self, option: Option) -> int:
        return self.numbers[option.route_set] if option.route_set else -1

    def distances(self, costs: np.ndarray) -> np.ndarray:
        """[row, site]: the cost of the cheapest way from each site to each target, whatever the rules."""
        table = np.zeros((len(self._targets) + 1, self.sites))
        heap, targets = new_heap(len(self._backward[1]) + 1), np.array(self._targets, dtype=np.int64)
        arguments = (*self._backward, np.ascontiguousarray(costs, dtype=np.float64), targets, heap, table)
        call(measure_distances, arguments, self._budget)
        return table


def empty_graph() -> GraphArrays:
    """A graph with no sites, for a kernel that is run on a problem without free routing."""
    nowhere, table = _arcs([]), np.zeros((0, 0))
    route_sets, barred = np.zeros(0, dtype=ROUTE_SET_RECORD), np.zeros((0, 0), dtype=np.uint64)
    return GraphArrays(
        *nowhere, *nowhere, table, route_sets, table, barred, np.zeros((0, 0, 0)), *receiver_arrays([])
    )


def relative_lengths(graph: RoutingGraph) -> np.ndarray:
    """Each link's length over the mean, and never nothing."""
    lengths = np.array(graph.lengths, dtype=np.float64)
    return lengths / lengths.mean() + 1e-3


def _numbered(items: Iterable[Item]) -> dict[Item, int]:
    return {each: at for at, each in enumerate(dict.fromkeys(items))}


def _by_origin(route_set: RouteSet) -> tuple[object, ...]:
    """Route sets that differ only in their target come together, so that one search can serve them all."""
    rules = route_set.limits, sorted(route_set.barred), route_set.receiver or ()
    return route_set.source, *rules, route_set.target


def _arcs(around: Sequence[Sequence[tuple[int, int]]]) -> tuple[np.ndarray, np.ndarray]:
    arcs = np.array([arc for each in around for arc in each], dtype=ARC_RECORD)
    return offsets(np.array([len(each) for each in around])), arcs


@kernel
def measure_distances(
    first_arc: np.ndarray,
    arcs: np.ndarray,
    costs: np.ndarray,
    targets: np.ndarray,
    heap: np.ndarray,
    table: np.ndarray,
) -> None:
    for at in range(len(targets)):
        distances_to(first_arc, arcs, costs, targets[at], heap, table[at + 1])


@inner
def distances_to(
    first_arc: np.ndarray,
    arcs: np.ndarray,
    costs: np.ndarray,
    target: int,
    heap: np.ndarray,
    distance: np.ndarray,
) -> None:
    """Dijkstra's method from a target, over arcs that run against the direction of the links."""
    distance[:] = np.inf
    distance[target] = 0
    size = push(heap, 0, 0.0, target)
    while size:
        so_far, site = heap[0].key, heap[0].item
        size = drop_first(heap, size)
        if so_far == distance[site]:
            for arc in range(first_arc[site], first_arc[site + 1]):
                further = so_far + costs[arcs[arc].link]
                if further < distance[arcs[arc].site]:
                    distance[arcs[arc].site] = further
                    size = push(heap, size, further, signed(arcs[arc].site))


@inner
def is_barred(graph: GraphArrays, route_set: int, link: int) -> bool:
    word = graph.barred[graph.route_sets[route_set].bars, link >> 6]
    return word >> np.uint64(link & 63) & np.uint64(1) != 0


@inner
def extend_sums(
    graph: GraphArrays, route_set: int, row: int, arc: int, before: np.ndarray, after: np.ndarray
) -> bool:
    """Add an arc to a route's sums. False if it can then no longer reach the target of `row` as allowed."""
    for kind in range(graph.sums.shape[1]):
        if graph.route_sets[route_set].limited >> kind & 1:
            after[kind] = before[kind] + graph.sums[graph.arcs[arc].link, kind]
            least = after[kind] + graph.still_to_go[kind, row, graph.arcs[arc].site]
            if least > graph.limits[route_set, kind]:
                return False
    receiver = graph.route_sets[route_set].receiver
    return receiver < 0 or accepts(
        graph.receivers[receiver], graph.penalties, after, graph.still_to_go[:, row, graph.arcs[arc].site]
    )


@inner
def has_more(graph: GraphArrays, route_set: int, sums: np.ndarray, others: np.ndarray) -> bool:
    """Whether one route has more than another of some sum that the route set limits."""
    for kind in range(graph.sums.shape[1]):
        if graph.route_sets[route_set].limited >> kind & 1 and sums[kind] > others[kind]:
            return True
    return False
