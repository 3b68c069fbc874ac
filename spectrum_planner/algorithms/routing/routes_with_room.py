"""Ask the first-fit route search about many requests in turn: which has room on a shorter route, or on any?"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.greedy.occupancy import Spectrum
from spectrum_planner.algorithms.routing.first_fit_search import (
    RouteSearch,
    first_fit_route,
    new_route_search,
)
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph, GraphArrays
from spectrum_planner.algorithms.routing.labels import write_route
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import call, inner, kernel, short_loops
from spectrum_planner.algorithms.runtime.numba_internals import by_reference
from spectrum_planner.problem.arrays import offsets, reserved_words, slot_words
from spectrum_planner.problem.option import Allocation, Option, block_mask
from spectrum_planner.problem.problem import Problem

_LABELS_A_SITE = 100
_QUERY = np.dtype(
    [("cost_limit", np.float64), ("route_set", np.int64), ("step", np.int64), ("width", np.int64)], align=True
)


class Queries(NamedTuple):
    asked: np.ndarray
    first_link: np.ndarray
    links: np.ndarray  # The route that each request holds now, if any,
    slots: np.ndarray  # and its slots there, which are free to it.
    closed: np.ndarray
    off_grid: np.ndarray
    guard: int
    max_blocks: int


class RoutesWithRoom:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem, self._budget, self._compiled = problem, budget, CompiledGraph(problem, budget)
        self._reserved = reserved_words(problem)
        lengths = np.array(self._compiled.graph.lengths, dtype=np.float64)
        ahead, labels = self._compiled.distances(lengths), _LABELS_A_SITE * self._compiled.sites
        self._search = new_route_search(
            self._compiled.arrays, lengths, ahead, self._reserved.shape[1], labels
        )
        self.gave_up: set[int] = set()  # The requests for which a route with room may have been missed.

    def find(
        self, requests: Sequence[int], allocation: Allocation, spectrum: Spectrum
    ) -> Iterator[tuple[int, Option]]:
        """Yield the requests that have a route with room, each with its option on the shortest such route.

        For a served request that is a shorter route with room for its width, and for any other a route
        with room for its least. The caller may move each request that it is given, before asking for the next.
        """
        words = self._reserved.shape[1]
        candidates = [
            (request, option) for request in requests for option in self._candidates(request, allocation)
        ]
        queries = self._queries(candidates, allocation)
        busy = self._reserved | slot_words(spectrum.busy, words)
        route, at, answered = np.zeros(self._compiled.sites, dtype=np.uint16), 0, -1
        while at < len(candidates):
            arguments = (self._compiled.arrays, self._search, queries, busy, route, at)
            at, hops = call(next_route_with_room, arguments, self._budget)
            if at < len(candidates) and hops < 0:
                self.gave_up.add(candidates[at][0])
            elif at < len(candidates) and candidates[at][0] != answered:
                (answered, before), found = candidates[at], tuple(route[:hops].tolist())
                yield answered, before.rerouted(found)
                changed = [*before.links, *found]
                rows = slot_words([spectrum.busy[link] for link in changed], words)
                busy[changed] = self._reserved[changed] | rows
            at += 1

    def _candidates(self, request: int, allocation: Allocation) -> list[Option]:
        if request in allocation:
            option = self._problem.option(request, allocation[request])
            return [option] if option.route_set and option.route != self._problem.routes[request][0] else []
        own = self._problem.options[request]
        return list({each.number: each for each in own if each.route_set and each.is_single}.values())

    def _queries(self, candidates: list[tuple[int, Option]], allocation: Allocation) -> Queries:
        problem, asked, routes, masks = self._problem, [], [], []
        for request, option in candidates:
            given = allocation.get(request)
            cost_limit = self._compiled.graph.length(option.route) - 0.5 if given else np.inf
            width = given.width if given else option.least
            asked.append((cost_limit, self._compiled.number_of(option), option.step, width))
            routes.append(option.links if given else ())
            masks.append(block_mask(given.blocks, problem.guard) if given else 0)
        words, band = self._reserved.shape[1], (1 << problem.band) - 1
        return Queries(
            np.array(asked, dtype=_QUERY),
            offsets(np.array([len(route) for route in routes], dtype=np.int64)),
            np.array([link for route in routes for link in route], dtype=np.int64),
            slot_words(masks, words),
            slot_words([each.closed & band for _, each in candidates], words),
            slot_words([each.off_grid & band for _, each in candidates], words),
            problem.guard,
            problem.max_blocks or problem.slots + 1,
        )


@kernel
@short_loops
def next_route_with_room(
    network: GraphArrays,
    space: RouteSearch,
    queries: Queries,
    busy: np.ndarray,
    route: np.ndarray,
    first: int,
) -> tuple[int, int]:
    """The next query that has an answer, and the hops of its `route`, or −1 if the search gave up."""
    graph, search = by_reference(network), by_reference(space)
    for at in range(first, len(queries.asked)):
        asked = queries.asked[at]
        links = queries.links[queries.first_link[at] : queries.first_link[at + 1]]
        need = (asked.step, queries.guard, asked.width, queries.max_blocks)
        flip(busy, links, queries.slots[at])
        closed = queries.closed[at], queries.off_grid[at]
        label = first_fit_route(graph, search, busy, closed, asked.route_set, need, asked.cost_limit)
        flip(busy, links, queries.slots[at])
        if label:
            return at, write_route(search.records, label, route) if label > 0 else -1
    return len(queries.asked), 0


@inner
def flip(busy: np.ndarray, links: np.ndarray, slots: np.ndarray) -> None:
    for link in links:
        for word in range(len(slots)):
            busy[link, word] ^= slots[word]
