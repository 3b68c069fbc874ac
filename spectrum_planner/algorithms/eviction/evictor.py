"""Fit every request, in as narrow a band as can be found, by evicting and placing again.

Problem: one with free routing. Every request with options gets one block of its least width for each lightpath.

Method: a waiting request takes the slot and route where the prices of its links, plus the weights of
the lightpaths that it evicts, are least. Whoever is hard to place grows heavier, and so is evicted less.
A protected or regenerated request loses only the lightpath that was in the way.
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
from spectrum_planner.algorithms.eviction.layout import Layout
from spectrum_planner.algorithms.eviction.moves import insert_and_evict
from spectrum_planner.algorithms.eviction.state import (
    BEST_TOP,
    FEWEST_WAITING,
    TOP,
    WAITING,
)
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import prepare
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem

_CHUNK_WORK = 400_000  # About a hundredth of a second.


class Evictor:
    """Holds the narrowest plan so far, and looks for a narrower one with each `run`."""

    def __init__(self, problem: Problem, prices: np.ndarray, start: Allocation, budget: Budget) -> None:
        """`prices` are the links', with a mean of 1. `start` places some requests, each lightpath in one block."""
        self._problem, self._layout = problem, Layout(problem, prices, budget)
        self._graph, self._data = self._layout.graph, self._layout.data
        self._workers = [self._layout.new_state(start, budget.seed, at) for at in (0, 1)]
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
        return self._layout.allocation(worker.best_placements, worker.best_routes) if found else None

    def closest(self) -> Allocation:
        """The requests that have a place at present."""
        worker = min(self._workers, key=lambda each: each.counts[WAITING])
        return self._layout.allocation(worker.placements, worker.routes)

    def _meet(self) -> None:
        ahead, behind = sorted(self._workers, key=lambda worker: worker.counts[BEST_TOP])
        if ahead.counts[BEST_TOP] < behind.counts[BEST_TOP]:
            for name in state.PLAN_ARRAYS:
                getattr(behind, name)[:] = getattr(ahead, name)
            behind.counts[: FEWEST_WAITING + 1] = ahead.counts[: FEWEST_WAITING + 1]
