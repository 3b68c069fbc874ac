"""A bound on the value of any plan on any route, and the routes that its prices ask for.

Problem: one that roams.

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

from spectrum_planner.algorithms.bounds.link_lp import Priced, Relaxation, whole_bound
from spectrum_planner.algorithms.pricing.market import SURVEYS, Market
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.problem import Problem

_MOST_ROUNDS, _TRADES = 80, 10
_CUTS_FROM, _CUTS_UNTIL = 8, 50
_STIFFNESS = 2.0
_SETTLED = 2e-5


def price_routes(problem: Problem, budget: Budget, cuts: bool = True) -> Priced:
    """Price the links, and with `cuts` continuity too. One round is made even if the budget is over."""
    market, free = Market(problem, budget), np.array(problem.free_slots, dtype=float)
    arrays = market.arrays
    unit = float(np.mean(arrays.cap / arrays.most / arrays.hops)) or 1.0
    lowest, best, cutting = np.inf, None, cuts
    for turn in range(_MOST_ROUNDS):
        room = np.concatenate((free, market.sizes[len(free) :] * problem.band))
        floor = unit * max(1e-9, 0.05 * 0.65**turn)
        for _ in range(_TRADES):
            market.trade(room, _STIFFNESS * unit / problem.band, floor)
            if problem.max_moves:
                market.reprice_moves(unit * float(arrays.least.mean()) * 4 * 0.93**turn)
        earned, overload = market.value, float(np.maximum(market.load - room, 0) @ market.prices)
        quote = market.quote(floor)
        nearest = min(lowest, float(quote.prices @ room + quote.gains.sum()))
        settled = abs(nearest - earned) + overload <= _SETTLED * abs(nearest)
        done = settled and not cutting and (floor < 1e-8 * unit or nearest - earned < 0.1)
        if not problem.unlisted or done or budget.over or turn in SURVEYS or turn == _MOST_ROUNDS - 1:
            quote, has_grown = market.surveyed(quote)
            if (bound := float(quote.prices @ room + quote.gains.sum())) < lowest:
                lowest, best = bound, quote
            if budget.over or (done and not has_grown):
                break
        if cutting and (settled or (turn >= _CUTS_FROM and turn % 3 == 0)):
            cutting = (market.renew_cuts(problem.band) or not settled) and turn < _CUTS_UNTIL
    assert best is not None
    listed, costs, usage = market.listed(best)
    relaxed = Relaxation(
        min(problem.everything, whole_bound(lowest)),
        best.prices[: len(free)],
        costs,
        usage,
        best.route_prices,
    )
    return Priced(listed, relaxed)
