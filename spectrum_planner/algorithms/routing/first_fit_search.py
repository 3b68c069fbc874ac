"""The first-fit route search: the cheapest allowed route on which a block still fits, over all first slots at once.

It is A* in which each label carries a row of bits: the slots at which the block could start on every
link so far. A link clears the bits where it has no room, and a label that has none left is dropped.
So is a bit that an earlier label holds at the same site, which also keeps every route loop-free.

    link A-B free   1 1 1 1 0 0 1 1        starts for a block of 2 at B   1 1 1 0 0 0 1 0
    link B-C free   0 1 1 1 1 0 1 0                                at C   0 1 1 0 0 0 0 0
"""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.routing.graph_arrays import GraphArrays, extend_sums, has_more, is_barred
from spectrum_planner.algorithms.routing.labels import LABEL_RECORD
from spectrum_planner.algorithms.runtime.bit_rows import ALL
from spectrum_planner.algorithms.runtime.compiling import inner, signed
from spectrum_planner.algorithms.runtime.heap import drop_first, new_heap, push

_MOST_COUNTED = 64  # A limit of more blocks than this counts as none.


class RouteSearch(NamedTuple):
    """The costs that steer it, and one worker's scratch space."""

    costs: np.ndarray  # [link]: above 0.
    ahead: np.ndarray  # [row, site]: the least cost to a target.
    records: np.ndarray
    sums: np.ndarray  # [label, kind]
    starts: np.ndarray  # [label, word]
    last_kept: np.ndarray  # [site]
    heap: np.ndarray
    widest: np.ndarray  # The widest blocks of the label in hand.
    blocked: np.ndarray  # [link]: barred for the route in hand, beside those that its route set bars.


Closed = tuple[np.ndarray, np.ndarray]  # The slots that it may not take, and those at which it may not start.
# The slots of a carrier and of a guard, the slots wanted, and in at most how many blocks.
Need = tuple[int, int, int, int]


def new_route_search(
    graph: GraphArrays, costs: np.ndarray, ahead: np.ndarray, words: int, labels: int
) -> RouteSearch:
    """A search that gives up after this many labels."""
    capacity = labels + 3
    return RouteSearch(
        costs=costs,
        ahead=ahead,
        records=np.zeros(capacity, dtype=LABEL_RECORD),
        sums=np.zeros((capacity, graph.sums.shape[1])),
        starts=np.zeros((capacity, words), dtype=np.uint64),
        last_kept=np.zeros(ahead.shape[1] + 16, dtype=np.int32),
        heap=new_heap(capacity),
        widest=np.zeros(_MOST_COUNTED + 1, dtype=np.int64),
        blocked=np.zeros(len(costs) + 64, dtype=np.bool_),
    )


@inner
def first_fit_route(
    graph: GraphArrays,
    search: RouteSearch,
    busy: np.ndarray,
    closed: Closed,
    route_set: int,
    need: Need,
    cost_limit: float,
) -> int:
    """The label of the cheapest route that costs under `cost_limit` and has room, or 0 if there is none.

    It is −1 if the labels ran out.
    """
    ends, ahead = graph.route_sets[route_set], search.ahead[graph.route_sets[route_set].row]
    piece = need[1] + (need[2] if need[3] == 1 else need[0])
    if ahead[ends.source] >= cost_limit:
        return 0
    if not start_from_target(graph, search, busy, closed, ends.target, piece):
        return 0
    search.last_kept[:] = -1
    search.records[0].site, search.records[0].link = ends.source, -1
    count, size = 1, push(search.heap, 0, 0.0, 0)
    while size:
        label = search.heap[0].item
        record, size = search.records[label], drop_first(search.heap, size)
        if not is_new(graph, search, route_set, label, need[3] == 1):
            continue
        if record.site == ends.target:
            return label
        record.previous, search.last_kept[record.site] = search.last_kept[record.site], label
        for arc in range(graph.first_arc[record.site], graph.first_arc[record.site + 1]):
            if count == len(search.records):
                return -1
            link, site, new = graph.arcs[arc].link, graph.arcs[arc].site, search.records[count]
            new.cost, new.site, new.link, new.parent = record.cost + search.costs[link], site, link, label
            if (
                link != record.link
                and new.cost + ahead[site] < cost_limit
                and not (is_barred(graph, route_set, link) or search.blocked[link])
                and extend_sums(graph, route_set, ends.row, arc, search.sums[label], search.sums[count])
                and narrow(search.starts[label], busy[link], piece, search.starts[count])
                and (need[3] == 1 or holds_enough(search, search.starts[count], need))
            ):
                size = push(search.heap, size, new.cost + ahead[site], count)
                count += 1
    return 0


@inner
def start_from_target(
    graph: GraphArrays, search: RouteSearch, busy: np.ndarray, closed: Closed, target: int, piece: int
) -> bool:
    """Give the first label the starts that are not closed, and that some link into the target allows."""
    first, spare, found = search.starts[0], search.starts[1], False
    first[:] = 0
    search.starts[2][:] = ALL
    for arc in range(graph.first_back[target], graph.first_back[target + 1]):
        if narrow(search.starts[2], busy[graph.back_arcs[arc].link], piece, spare):
            found = True
            for word in range(len(first)):
                first[word] |= spare[word]
    if not found or not narrow(first, closed[0], piece, spare):
        return False
    for word in range(len(first)):
        first[word] = spare[word] & ~closed[1][word]
    return True


@inner
def narrow(before: np.ndarray, busy: np.ndarray, piece: int, after: np.ndarray) -> bool:
    """Keep the starts from which `piece` slots are free on a link. False if there are none."""
    left = np.uint64(0)
    for word in range(len(after)):
        after[word] = ~busy[word]
        left |= after[word] & before[word]
    if not left:
        return False
    covered = 1
    while covered < piece:
        # Each round doubles the run of free slots that a bit stands for.
        shift, above = np.uint64(min(covered, piece - covered, 63)), np.uint64(0)
        for word in range(len(after) - 1, -1, -1):
            bits = after[word]
            after[word] = bits & (bits >> shift | above << (np.uint64(64) - shift))
            above = bits
        covered += signed(shift)
    left = np.uint64(0)
    for word in range(len(after)):
        after[word] &= before[word]
        left |= after[word]
    return left != 0


@inner
def is_new(graph: GraphArrays, search: RouteSearch, route_set: int, label: int, one_block: bool) -> bool:
    """Whether a label offers anything that the earlier ones at its site do not.

    One block needs only one start, so each start is judged by itself. Several blocks need theirs together.
    """
    starts, previous = search.starts[label], search.last_kept[search.records[label].site]
    while previous >= 0:
        if not has_more(graph, route_set, search.sums[previous], search.sums[label]):
            left = np.uint64(0)
            for word in range(len(starts)):
                own = starts[word] & ~search.starts[previous, word]
                starts[word] = own if one_block else starts[word]
                left |= own
            if not left:
                return False
        previous = search.records[previous].previous
    return True


@inner
def holds_enough(search: RouteSearch, starts: np.ndarray, need: Need) -> bool:
    """Whether the widest runs of these starts, as many as the blocks allowed, hold the slots that are wanted."""
    step, _, wanted, blocks = need
    widest, total, run = search.widest[: min(blocks, _MOST_COUNTED)], 0, 0
    widest[:] = 0
    for slot in range(64 * len(starts)):
        if starts[slot >> 6] >> np.uint64(slot & 63) & np.uint64(1):
            run += 1
        elif run:
            width, run = (run + step - 1) // step * step, 0
            total += width
            if blocks <= _MOST_COUNTED:
                for place in range(blocks):
                    widest[place], width = max(widest[place], width), min(widest[place], width)
                total -= width
            if total >= wanted:
                return True
    return False
