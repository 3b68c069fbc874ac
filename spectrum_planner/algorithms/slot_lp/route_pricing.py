"""The most that each option could gain on any of its routes, at any first slot, when every slot has its own price.

For one width and one target, Bellman and Ford's method finds the cheapest way from every site, for all first slots
at once. That ignores the rules of a route set, so it serves as the estimate of an A* search which keeps them. A label
of that search is a route so far, with its cost at each first slot.

If the labels run out, the option gets an upper limit of its gain and no route, which keeps the bound true.
"""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.routing.graph_arrays import (
    CompiledGraph,
    GraphArrays,
    extend_sums,
    is_barred,
)
from spectrum_planner.algorithms.routing.labels import LABEL_RECORD, has_visited, write_route
from spectrum_planner.algorithms.runtime.bit_rows import bit, next_set
from spectrum_planner.algorithms.runtime.compiling import inner, kernel, signed
from spectrum_planner.algorithms.runtime.heap import drop_first, new_heap, push
from spectrum_planner.algorithms.runtime.numba_internals import by_reference
from spectrum_planner.algorithms.slot_lp.blocks import net_value
from spectrum_planner.algorithms.slot_lp.state import SPARES, Candidate, SlotLp

_LABELS = 400
_QUERY_RECORD = np.dtype([(name, np.int64) for name in ("width", "target", "route_set", "candidate")])


class RoutePricing(NamedTuple):
    queries: np.ndarray  # Sorted, so that those of one width and target share their tables.
    block_costs: np.ndarray  # [link, first slot]: at the width in hand. It is ∞ over a reserved slot.
    ahead: np.ndarray  # [site, first slot]: the least cost to the target in hand.
    waiting: np.ndarray  # The sites whose costs have fallen, as a ring,
    is_waiting: np.ndarray  # and by site.
    records: np.ndarray
    costs: np.ndarray  # [label, first slot]
    sums: np.ndarray
    heap: np.ndarray
    filled: np.ndarray  # [candidate]: the spare that this round has written a route in, or −1.


def new_route_pricing(compiled: CompiledGraph, candidates: list[Candidate], lp: SlotLp) -> RoutePricing:
    queries = sorted(
        (width, each.route_set.target, compiled.numbers[each.route_set], at)
        for at, each in enumerate(candidates)
        if each.route_set
        for width in range(each.option.least, each.option.most + 1, each.option.step)
    )
    links, band = lp.load.shape
    return RoutePricing(
        queries=np.array(queries, dtype=_QUERY_RECORD),
        block_costs=np.zeros((links, band)),
        ahead=np.zeros((compiled.sites, band)),
        waiting=np.zeros(compiled.sites, dtype=np.int64),
        is_waiting=np.zeros(compiled.sites, dtype=np.bool_),
        records=np.zeros(_LABELS, dtype=LABEL_RECORD),
        costs=np.zeros((_LABELS, band)),
        sums=np.zeros((_LABELS, compiled.arrays.sums.shape[1])),
        heap=new_heap(_LABELS),
        filled=np.zeros(len(candidates), dtype=np.int64),
    )


@kernel
def price_every_route(network: GraphArrays, slot_lp: SlotLp, space: RoutePricing, gains: np.ndarray) -> None:
    """Raise each request's gain to the most that any route gives, and keep such routes in its spares.

    The multipliers must be prices, none below 0.
    """
    graph, lp, pricing = by_reference(network), by_reference(slot_lp), by_reference(space)
    width, target = 0, -1
    for at in range(len(pricing.filled)):
        pricing.filled[at] = -1
    for query in pricing.queries:
        record = lp.candidates[query.candidate]
        value = net_value(lp, query.candidate, query.width)
        if value <= gains[record.request]:
            continue
        if query.width != width:
            width, target = query.width, -1
            price_blocks(lp, pricing, width + lp.guard)
        if query.target != target:
            target = query.target
            measure_ahead(graph, pricing, target)
            lp.work[0] += len(graph.arcs) * lp.load.shape[1]
        start_label(lp, pricing, query.candidate, width + lp.guard)
        lp.work[0] += 4 * lp.load.shape[1]
        cost, label = cheapest_route(
            graph, lp, pricing, query.route_set, (value - gains[record.request]) / record.copies
        )
        gain = value - record.copies * cost
        if label and gain > gains[record.request] + 1e-7 * lp.penalty:
            keep_route(lp, pricing, query.candidate, label)
        gains[record.request] = max(gains[record.request], gain)


@inner
def price_blocks(lp: SlotLp, pricing: RoutePricing, padded: int) -> None:
    for link in range(len(lp.load)):
        costs, reserved = pricing.block_costs[link], -1
        lp.along[0] = 0
        for slot in range(len(costs)):
            lp.along[slot + 1] = lp.along[slot] + lp.multipliers[link, slot]
        for first in range(len(costs)):
            reserved = reserved if reserved >= first else next_set(lp.reserved[link], first)
            costs[first] = (
                lp.along[first + padded] - lp.along[first] if first + padded <= reserved else np.inf
            )


@inner
def measure_ahead(graph: GraphArrays, pricing: RoutePricing, target: int) -> None:
    sites = len(pricing.waiting)
    for site in range(sites):
        for first in range(pricing.ahead.shape[1]):
            pricing.ahead[site, first] = 0.0 if site == target else np.inf
    pricing.waiting[0], taken, added = target, 0, 1
    while taken < added:
        site, taken = pricing.waiting[taken % sites], taken + 1
        pricing.is_waiting[site] = False
        for arc in range(graph.first_back[site], graph.first_back[site + 1]):
            before = graph.back_arcs[arc].site
            has_fallen = lower(
                pricing.ahead[before], pricing.ahead[site], pricing.block_costs[graph.back_arcs[arc].link]
            )
            if has_fallen and not pricing.is_waiting[before]:
                pricing.waiting[added % sites], pricing.is_waiting[before], added = before, True, added + 1


@inner
def lower(costs: np.ndarray, beyond: np.ndarray, step: np.ndarray) -> bool:
    fallen = 0
    for first in range(len(costs)):
        through = beyond[first] + step[first]
        fallen += through < costs[first]
        costs[first] = through if through < costs[first] else costs[first]
    return fallen > 0


@inner
def start_label(lp: SlotLp, pricing: RoutePricing, candidate: int, padded: int) -> None:
    """A first slot that is closed to the option, or off its grid, costs ∞ from the start."""
    record, costs, free = lp.candidates[candidate], pricing.costs[0], 0
    for first in range(len(costs) - 1, -1, -1):
        free = 0 if bit(lp.closed[record.closed], first) else free + 1
        costs[first] = 0.0 if free >= padded and not bit(lp.closed[record.off_grid], first) else np.inf


@inner
def cheapest_route(
    graph: GraphArrays, lp: SlotLp, pricing: RoutePricing, route_set: int, cost_limit: float
) -> tuple[float, int]:
    """No route costs less than the first result. The second is the label of one that costs just that, or 0."""
    ends, records = graph.route_sets[route_set], pricing.records
    records[0].site = ends.source
    count, size = 1, push(pricing.heap, 0, least_sum(pricing.costs[0], pricing.ahead[ends.source]), 0)
    while size and pricing.heap[0].key < cost_limit:
        least, label = pricing.heap[0].key, pricing.heap[0].item
        site, size = records[label].site, drop_first(pricing.heap, size)
        if site == ends.target:
            return least, label
        for arc in range(graph.first_arc[site], graph.first_arc[site + 1]):
            link, onward = graph.arcs[arc].link, signed(graph.arcs[arc].site)
            if count == len(records):
                return least, 0
            if has_visited(records, label, onward) or is_barred(graph, route_set, link):
                continue
            if extend_sums(graph, route_set, ends.row, arc, pricing.sums[label], pricing.sums[count]):
                for first in range(pricing.costs.shape[1]):
                    pricing.costs[count, first] = (
                        pricing.costs[label, first] + pricing.block_costs[link, first]
                    )
                lp.work[0] += 2 * pricing.costs.shape[1]
                key = least_sum(pricing.costs[count], pricing.ahead[onward])
                if key < cost_limit:
                    records[count].site, records[count].link, records[count].parent = onward, link, label
                    size = push(pricing.heap, size, key, count)
                    count += 1
    return np.inf, 0


@inner
def least_sum(one: np.ndarray, other: np.ndarray) -> float:
    least = np.inf
    for first in range(len(one)):
        if one[first] + other[first] < least:
            least = one[first] + other[first]
    return least


@inner
def keep_route(lp: SlotLp, pricing: RoutePricing, candidate: int, label: int) -> None:
    """Write the route in a spare of which the request holds no share, if there is one. An option fills one a round."""
    spare, request = pricing.filled[candidate], lp.candidates[candidate].request
    for other in range(candidate + 1, min(candidate + 1 + SPARES, len(lp.candidates))):
        record = lp.candidates[other]
        if not record.room:
            break
        if pricing.filled[candidate] < 0 and not is_held(lp, request, other):
            spare = other if spare < 0 or record.end_link == record.first_link else spare
    if spare >= 0:
        record, pricing.filled[candidate] = lp.candidates[spare], spare
        room = lp.links[record.first_link : record.first_link + record.room]
        record.end_link = record.first_link + write_route(pricing.records, label, room)


@inner
def is_held(lp: SlotLp, request: int, candidate: int) -> bool:
    share = 0.0
    for column in lp.held[request]:
        share += column.share * (column.candidate == candidate)
    return share > 0
