"""Fit every request, in as narrow a band as can be found, by evicting and placing again.

Problem: one with free routing. Every request with options gets one block of its least width.

Method: a waiting request takes the slot and route where the prices of its links, plus the weights of
the requests that it evicts, are least. Whoever is hard to place grows heavier, and so is evicted less.
When nobody waits, the band loses its top slot. Two workers search, and both go on from the narrower plan.

Guarantee: every plan is valid. It proves nothing. Without a time limit, the same seed gives the same
plan on any number of cores.

Cost: a move is one A* search for each first slot, most of which end at once.

Source: ejection chains (Glover, 1996) with the weights of guided local search.

Example: first fit on the shortest route needs 4 slots, and a second route halves that.

>>> import networkx as nx
>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> from spectrum_planner.problem.problem import slots_used
>>> grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4))
>>> problem = build_problem(Scenario(links=grid, requests=[Request(name, "0", "15", slots=1) for name in "abcd"]))
>>> evictor = Evictor(problem, np.ones(24), {}, Budget())
>>> slots_used(evictor.run(fewest_slots=2, work=1e6, budget=Budget()))
2
"""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from spectrum_planner.algorithms.eviction import state
from spectrum_planner.algorithms.eviction.moves import insert_and_evict
from spectrum_planner.algorithms.eviction.state import (
    BEST_TOP,
    FEWEST_WAITING,
    TOP,
    WAITING,
    EvictionData,
    EvictionState,
    Tuning,
)
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import prepare
from spectrum_planner.algorithms.runtime.heap import new_heap
from spectrum_planner.algorithms.runtime.random_numbers import new_state
from spectrum_planner.problem.arrays import OptionArrays, closed_words, option_arrays, reserved_words
from spectrum_planner.problem.option import Allocation, Placement
from spectrum_planner.problem.problem import Problem

_CHUNK_WORK = 400_000  # About a hundredth of a second.


class Evictor:
    """Holds the narrowest plan so far, and looks for a narrower one with each `run`."""

    def __init__(self, problem: Problem, prices: np.ndarray, start: Allocation, budget: Budget) -> None:
        """`prices` are the links', with a mean of 1. `start` places some requests, each in one block."""
        self._problem, compiled, arrays = problem, CompiledGraph(problem, budget), option_arrays(problem)
        self._graph, self._numbers = compiled.arrays, [option.number for _, option in problem.every_option()]
        self._data = _data(problem, arrays, compiled, prices)
        self._workers = [self._new_worker(compiled, arrays, start, budget.seed, at) for at in (0, 1)]
        prepare(insert_and_evict, (self._graph, self._data, self._workers[0], 0, 0), budget)

    def run(self, fewest_slots: int, work: float, budget: Budget) -> Allocation | None:
        """Search until a plan fits `fewest_slots`, or the `work` or the time is spent.

        Returns the narrowest plan of all requests so far, if there is one.
        """
        lowest_top, guard = fewest_slots + self._problem.guard, self._problem.guard
        workers = self._workers if budget.threads > 1 or not budget.timed else self._workers[:1]
        with ThreadPoolExecutor(min(budget.threads, len(workers))) as pool:
            while work > 0 and workers[0].counts[BEST_TOP] > lowest_top and not budget.over:
                chunk = math.ceil(min(work, _CHUNK_WORK))
                search = partial(insert_and_evict, self._graph, self._data)
                for job in [pool.submit(search, each, chunk, lowest_top) for each in workers]:
                    job.result()
                work -= chunk
                self._meet()
                counts = workers[0].counts
                budget.report(
                    f"Trying {counts[TOP] - guard} slots; {counts[FEWEST_WAITING]} requests do not fit yet"
                )
        worker = workers[0]
        found = worker.counts[BEST_TOP] <= self._problem.band
        return self._allocation(worker.best_placements, worker.best_routes) if found else None

    def closest(self) -> Allocation:
        """The requests that have a place at present."""
        worker = min(self._workers, key=lambda each: each.counts[WAITING])
        return self._allocation(worker.placements, worker.routes)

    def _meet(self) -> None:
        ahead, behind = sorted(self._workers, key=lambda worker: worker.counts[BEST_TOP])
        if ahead.counts[BEST_TOP] < behind.counts[BEST_TOP]:
            for name in state.SHARED:
                getattr(behind, name)[:] = getattr(ahead, name)
            behind.counts[: FEWEST_WAITING + 1] = ahead.counts[: FEWEST_WAITING + 1]

    def _new_worker(
        self, compiled: CompiledGraph, arrays: OptionArrays, start: Allocation, *seeds: int
    ) -> EvictionState:
        problem, requests = self._problem, len(self._problem.options)
        longest = max(
            [2 * int(arrays.hops.max()) + 12, *(len(given.route or ()) for given in start.values())]
        )
        reserved = np.unpackbits(reserved_words(problem).view(np.uint8), axis=1, bitorder="little")
        owner = np.where(reserved[:, : problem.band].T, state.RESERVED, state.FREE).astype(
            np.int32, order="C"
        )
        placements = np.zeros(requests, state.PLACEMENT_RECORD)
        routes = np.zeros((requests, min(compiled.sites, longest)), np.uint16)
        placements["weight"] = self._data.least_cost
        for request, given in start.items():
            links, (first, slots) = problem.option(request, given).links, given.blocks[0]
            option = self._numbers.index(given.option, arrays.first_option[request])
            end = first + slots + problem.guard
            placements[request] = self._data.least_cost[request], option, first, end, len(links), 0
            routes[request, : len(links)] = links
            owner[first:end, links] = request
        waiting = [request for request in problem.active if request not in start]
        pool, counts = np.zeros(requests, dtype=np.int64), np.zeros(16, dtype=np.int64)
        pool[: len(waiting)] = waiting
        counts[WAITING] = counts[FEWEST_WAITING] = len(waiting)
        counts[TOP], counts[BEST_TOP] = problem.band, problem.band + 1
        scratch = (
            np.zeros(compiled.sites, dtype=state.VISIT_RECORD),
            np.zeros((compiled.sites + 1, compiled.arrays.sums.shape[1])),
            new_heap(len(compiled.arrays.arcs) + 1),
        )
        return EvictionState(
            owner,
            placements,
            routes,
            pool,
            counts,
            placements.copy(),
            routes.copy(),
            new_state(*seeds),
            *scratch,
        )

    def _allocation(self, placements: np.ndarray, routes: np.ndarray) -> Allocation:
        allocation, is_free = {}, (self._data.options["route_set"] >= 0).tolist()
        for request, (_, option, first, end, hops, _) in enumerate(placements.tolist()):
            if hops:
                blocks = ((first, end - first - self._problem.guard),)
                route = tuple(routes[request, :hops].tolist()) if is_free[option] else None
                allocation[request] = Placement(self._numbers[option], blocks, route)
        return allocation


def _data(
    problem: Problem, arrays: OptionArrays, compiled: CompiledGraph, prices: np.ndarray
) -> EvictionData:
    tuning = Tuning()
    costs = prices + tuning.price_floor
    options, ahead = np.zeros(len(arrays.request), dtype=state.OPTION_RECORD), compiled.distances(costs)
    options["width"], options["route_set"] = arrays.least + problem.guard, compiled.route_set_of
    options["first_link"], options["end_link"] = arrays.first_link[:-1], arrays.first_link[1:]
    closed, options["closed"], options["off_grid"] = closed_words(problem)
    cheapest, is_free = arrays.along_routes(costs), compiled.route_set_of >= 0
    route_sets = compiled.arrays.route_sets[compiled.route_set_of[is_free]]
    cheapest[is_free] = np.where(
        route_sets["row"] > 0, ahead[route_sets["row"], route_sets["source"]], cheapest[is_free]
    )
    least_cost = np.full(len(problem.options), np.inf)
    np.minimum.at(least_cost, arrays.request, cheapest * options["width"])
    return EvictionData(
        options,
        arrays.first_option,
        arrays.links,
        closed,
        costs,
        ahead,
        np.nan_to_num(least_cost, posinf=0),
        tuning,
    )
