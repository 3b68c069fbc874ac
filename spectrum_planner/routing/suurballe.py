"""The cheapest two disjoint routes, as a min-cost flow of two units (Suurballe and Tarjan, 1984).

The flow knows of barred links, but of neither limits nor shared risks.
"""

import heapq
import math
from collections.abc import Sequence

from spectrum_planner.routing.graph import Adjacency, Tree
from spectrum_planner.routing.route_set import RouteSet

Step = tuple[int, int, int]  # From a site, to a site, by a link.


def flow_of_two(
    leaving: Adjacency, costs: Sequence[float], tree: Tree, route_set: RouteSet, by_node: bool
) -> list[tuple[int, ...]]:
    """Two routes that share no link, and `by_node` no site, or none. `tree` is that of the source."""
    source, target = route_set.source, route_set.target
    if tree.costs[target] == math.inf:
        return []
    back, site = {}, target
    while site != source:
        back[site] = tree.parents[site]
        site = back[site][0]
    if not (second := _second_unit(leaving, costs, tree, route_set, by_node, back)):
        return []
    # Where the second unit runs back along the first, the two cancel.
    steps = [*((before, site, link) for site, (before, link) in back.items()), *second]
    twice = {link for *_, link in second} & {link for _, link in back.values()}
    onward: dict[int, list[tuple[int, int]]] = {}
    for before, site, link in steps:
        if link not in twice:
            onward.setdefault(before, []).append((site, link))
    return [_take_route(onward, source, target) for _ in range(2)]


def _second_unit(
    leaving: Adjacency,
    costs: Sequence[float],
    tree: Tree,
    route_set: RouteSet,
    by_node: bool,
    back: dict[int, tuple[int, int]],
) -> list[Step]:
    """Dijkstra's method on what the first route leaves, with costs reduced so that going `back` along it is free.

    `by_node`, a route that enters a site of the first from outside must leave it backwards. That state is ~site.
    """
    source, target = route_set.source, route_set.target
    taken = route_set.barred.union(link for _, link in back.values())
    parents: dict[int, tuple[int, int]] = {}
    frontier = [(0.0, source, source, -1)]
    while frontier and target not in parents:
        so_far, state, before, link = heapq.heappop(frontier)
        if state in parents:
            continue
        parents[state], site = (before, link), max(state, ~state)
        if site in back:
            heapq.heappush(frontier, (so_far, back[site][0], state, back[site][1]))
        for onward, link in leaving[site] if state >= 0 else ():
            entered = ~onward if by_node and onward in back and onward != target else onward
            if link not in taken and entered not in parents:
                reduced = max(0.0, costs[link] + tree.costs[site] - tree.costs[onward])
                heapq.heappush(frontier, (so_far + reduced, entered, state, link))
    steps, state = [], target
    while target in parents and state != source:
        before, link = parents[state]
        steps.append((max(before, ~before), max(state, ~state), link))
        state = before
    return steps


def _take_route(onward: dict[int, list[tuple[int, int]]], source: int, target: int) -> tuple[int, ...]:
    """Take one route out of a flow. A loop, which only links of no cost can close, is cut out."""
    sites, links = [source], []
    while sites[-1] != target:
        site, link = onward[sites[-1]].pop()
        sites.append(site)
        links.append(link)
        first = sites.index(site)
        del sites[first + 1 :], links[first:]
    return tuple(links)
