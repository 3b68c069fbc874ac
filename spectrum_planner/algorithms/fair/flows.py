"""Maximum flows in whole numbers, through OR-Tools, and the paths that they consist of."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.runtime.budget import loading

Arc = tuple[int, int, int]  # (tail, head, capacity)


class Flow(NamedTuple):
    value: int
    on_arcs: list[int]
    source_side: set[int]  # Of the smallest minimum cut.


def max_flow(arcs: Sequence[Arc], source: int, sink: int) -> Flow:
    with loading():
        from ortools.graph.python.max_flow import SimpleMaxFlow

    solver = SimpleMaxFlow()
    added = solver.add_arcs_with_capacity(*np.array([*arcs, (source, sink, 0)], dtype=np.int64).T)
    if solver.solve(source, sink) != solver.OPTIMAL:
        raise OverflowError("the flow does not fit 64 bits")
    return Flow(
        solver.optimal_flow(), solver.flows(added[:-1]).tolist(), set(solver.get_source_side_min_cut())
    )


def unit_paths(arcs: Sequence[Arc], flow: Sequence[int], source: int, sink: int) -> list[list[int]]:
    """Break a flow into one simple path for each unit, given as arc numbers. Cycles are dropped."""
    leaving: dict[int, list[int]] = defaultdict(list)
    for number, ((tail, _, _), units) in enumerate(zip(arcs, flow)):
        leaving[tail] += [number] * units
    paths = []
    for _ in range(len(leaving[source]) - sum(units for arc, units in zip(arcs, flow) if arc[1] == source)):
        path: list[int] = []
        reached = {source: 0}
        node = source
        while node != sink:
            path.append(leaving[node].pop())
            node = arcs[path[-1]][1]
            if node in reached:
                del path[reached[node] :]
                reached = {each: length for each, length in reached.items() if length <= reached[node]}
            reached[node] = len(path)
        paths.append(path)
    return paths
