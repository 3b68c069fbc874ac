"""The best non-contiguous widths on a line with any profits, as a min-cost flow.

Problem: each request crosses a run of links, takes from its floor to its most slots, and pays a profit
for each. Earn the most without overloading a link. `placement` then chooses which slots they are.

Method: each slot is a unit of flow from one end of the line to the other. It crosses a link idle at no
cost, or inside a request at minus its profit.

Guarantee: optimal, in exact integers. The optimum also bounds every contiguous plan.

Cost: one min-cost flow, with a node for each site and an arc for each request and each link.

Source: the textbook reduction from packing intervals to a flow. The problem is that of Katz, Schieber
and Shachnai, arXiv 1605.04982.

Example: the long request pays more for a slot than the two short ones together, so it is served first.

>>> long = Interval(request=0, start=0, end=2, most=3, profit=5)
>>> left, right = Interval(1, start=0, end=1, most=3), Interval(2, start=1, end=2, most=3)
>>> flow_fba([long, left, right], slots=4)
{0: 3, 1: 1, 2: 1}
"""

from collections.abc import Sequence

from spectrum_planner.algorithms.runtime.budget import loading
from spectrum_planner.problem.line.intervals import Interval, Widths, loads

Arc = tuple[int, int, int, int]  # (tail, head, capacity, cost)


def flow_fba(intervals: Sequence[Interval], slots: int, taken: Sequence[int] = ()) -> Widths:
    """The most profitable width of each request. Those that get nothing are left out.

    The floors must fit every link, beside the slots already `taken` on it.
    """
    if not intervals:
        return {}
    capacity = [slots - load for load in loads(intervals, [each.floor for each in intervals])]
    for link, used in enumerate(taken):
        capacity[link] -= used
    supplies = [after - before for before, after in zip([0, *capacity], [*capacity, 0])]
    arcs = [(each.start, each.end, each.most - each.floor, -each.profit) for each in intervals]
    arcs += [(link, link + 1, slots, 0) for link in range(len(capacity))]
    flows = _native_flow(arcs, supplies) or _exact_flow(arcs, supplies)
    return {each.request: each.floor + flow for each, flow in zip(intervals, flows) if each.floor + flow}


def _native_flow(arcs: list[Arc], supplies: list[int]) -> list[int] | None:
    """The flow on each arc, by OR-Tools. None if the costs would overflow its 64 bits."""
    if max(-arc[3] for arc in arcs) * len(supplies) ** 2 >= 2**60:
        return None
    with loading():
        import numpy as np
        from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    solver = SimpleMinCostFlow()
    added = solver.add_arcs_with_capacity_and_unit_cost(*np.array(arcs, dtype=np.int64).T)
    solver.set_nodes_supplies(np.arange(len(supplies)), np.array(supplies))
    return solver.flows(added).tolist() if solver.solve() == solver.OPTIMAL else None


def _exact_flow(arcs: list[Arc], supplies: list[int]) -> list[int]:
    """The flow on each arc, by networkx. It is slower, but its integers have any size, so none is rounded."""
    import networkx as nx

    graph = nx.MultiDiGraph()
    graph.add_nodes_from((node, {"demand": -supply}) for node, supply in enumerate(supplies))
    for key, (tail, head, capacity, cost) in enumerate(arcs):
        graph.add_edge(tail, head, key, capacity=capacity, weight=cost)
    _, flows = nx.network_simplex(graph)
    return [flows[tail][head][key] for key, (tail, head, _, _) in enumerate(arcs)]
