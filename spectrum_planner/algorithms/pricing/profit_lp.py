"""A bound on the value of any plan on any route, and the routes that its prices ask for.

Problem: one with free routing.

Guarantee: the bound is true for any prices, so an early stop is safe. It is what all slots are worth,
plus what each request could gain on the cheapest of all its routes. With time, it comes down to the
optimum of the link LP over every route, less what the continuity cuts take off.

Cost: a few dozen rounds, each with some passes over the pool and one search from each source.

Source: column generation for multicommodity flows (Ford and Fulkerson, 1958).

Example: ten requests of one slot from a corner of a grid, whose two links hold three each.

>>> import networkx as nx
>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4))
>>> requests = [Request(str(at), "0", "15", slots=1) for at in range(10)]
>>> price_routes(build_problem(Scenario(links=grid, slots=3, requests=requests)), Budget()).relaxed.bound
6
"""

import numpy as np

from spectrum_planner.algorithms.bounds.diversity import diversity_discount
from spectrum_planner.algorithms.bounds.link_lp import Priced, Relaxation, whole_bound
from spectrum_planner.algorithms.pricing.master_lp import UNLISTED_ROUNDS, MasterLp
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.problem import Problem

_MOST_ROUNDS, _ITERATIONS = 80, 10
_CUTS_FROM, _CUTS_UNTIL = 8, 50
_PENALTY = 2.0
_SETTLED = 2e-5
_GRACE_SECONDS = 0.1


def price_routes(problem: Problem, budget: Budget, cuts: bool = True) -> Priced:
    """Price the links, and with `cuts` continuity too. One round is made even if the budget is over."""
    master, free = MasterLp(problem, budget), np.array(problem.free_slots, dtype=float)
    arrays = master.arrays
    unit = float(np.mean(arrays.cap / arrays.most / arrays.hops)) or 1.0
    lowest, best, cutting = np.inf, None, cuts
    for turn in range(_MOST_ROUNDS):
        capacity = np.concatenate((free, master.sizes[len(free) :] * problem.band))
        floor = unit * max(1e-9, 0.05 * 0.65**turn)
        for _ in range(_ITERATIONS):
            master.iterate(capacity, _PENALTY * unit / problem.band, floor)
            if problem.max_moves:
                master.reprice_moves(unit * float(arrays.least.mean()) * 4 * 0.93**turn)
        earned, overload = master.value, float(np.maximum(master.load - capacity, 0) @ master.prices)
        dual = master.price_columns(floor)
        nearest = min(lowest, float(dual.prices @ capacity + dual.gains.sum()))
        settled = abs(nearest - earned) + overload <= _SETTLED * abs(nearest)
        done = settled and not cutting and (floor < 1e-8 * unit or nearest - earned < 0.1)
        if not problem.unlisted or done or budget.over or turn in UNLISTED_ROUNDS or turn == _MOST_ROUNDS - 1:
            dual, has_grown = master.with_unlisted(dual)
            if (bound := float(dual.prices @ capacity + dual.gains.sum())) < lowest:
                lowest, best = bound, dual
            if budget.over or (done and not has_grown):
                break
        if cutting and (settled or (turn >= _CUTS_FROM and turn % 3 == 0)):
            cutting = (master.renew_cuts(problem.band) or not settled) and turn < _CUTS_UNTIL
    assert best is not None
    listed, costs, usage = master.listed(best)
    lowest -= diversity_discount(
        problem, best.prices[: len(free)], best.gains, budget.with_grace(_GRACE_SECONDS)
    )
    proved = min(problem.everything, whole_bound(lowest))
    return Priced(listed, Relaxation(proved, best.prices[: len(free)], costs, usage, best.route_prices))
