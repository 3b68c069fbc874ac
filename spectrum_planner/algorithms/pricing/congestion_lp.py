"""The fewest slots that could carry every request on any route, and the prices that prove it.

Problem: one with free routing, in which every request with options is required at its least width.

Guarantee: the bound is true for any prices. A band is too narrow if all its free slots together are
worth less than the requests must pay on their cheapest routes. With time, the bound comes up to the
optimum of the LP for the least congestion over every route, rounded up, and the cuts may raise it.

Cost: as for `profit_lp`.

Source: the dual of the maximum concurrent flow (Shahrokhi and Matula, 1990).

Example: seven requests of one slot from a corner of a grid, which has two links.

>>> import networkx as nx
>>> from spectrum_planner import Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4))
>>> requests = [Request(str(at), "0", "15", slots=1, required=True) for at in range(7)]
>>> price_congestion(build_problem(Scenario(links=grid, requests=requests)), Budget()).slots
4
"""

import math
from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.pricing.master_lp import UNLISTED_ROUNDS, DualSolution, MasterLp
from spectrum_planner.algorithms.routing.route_prices import link_shares
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.sharing_lp.bounds import fewest_slots
from spectrum_planner.problem.problem import Problem

_MOST_ROUNDS, _ITERATIONS = 60, 8
_FIRST_CUTS, _IDLE_CUT_ROUNDS = 12, 2


class Bottleneck(NamedTuple):
    """Requests that cannot avoid some links, which have too few slots for them."""

    requests: list[int]
    links: list[int]


class Congestion(NamedTuple):
    slots: int  # No narrower band carries every request. It is over the problem's own if that cannot.
    prices: np.ndarray  # Of a slot on each link, with its share of the cuts. Their mean is about 1.
    problem: Problem  # With the priced routes among its options, the most used first.
    bottleneck: Bottleneck | None  # If the problem's band is too narrow, and the links alone prove it.


def price_congestion(problem: Problem, budget: Budget, cuts: bool = True) -> Congestion:
    """One round is made even if the budget is over."""
    if problem.has_sharing:
        return Congestion(*fewest_slots(problem, budget), None)
    master, links = MasterLp(problem, budget, earning=False), problem.link_count
    least = master.arrays.least + problem.guard
    band = max(
        float(least.max()), float(least @ master.arrays.hops) / links * len(problem.active) / len(least)
    )
    master.prices[:] = 1
    highest, best, slots = -np.inf, None, 0
    before_cuts, cut_rounds = 0.0, _IDLE_CUT_ROUNDS + 1 if cuts else 0
    for turn in range(_MOST_ROUNDS):
        # A low penalty finds the loads, and a high one then settles the last fraction of a slot.
        floor, penalty = max(1e-9, 0.05 * 0.6**turn), min(100, 3 * 1.35**turn)
        taken = np.concatenate((_reserved_below(problem, math.ceil(band)), np.zeros(len(master.cuts))))
        for _ in range(_ITERATIONS):
            master.iterate(master.sizes * band - taken, penalty / band, floor)
            band = max(1.0, band + master.hold_total_price(links))
        enough = float(((master.load + taken) / master.sizes).max())
        dual = master.price_columns(floor)
        if not problem.unlisted or budget.over or turn in UNLISTED_ROUNDS:
            dual, _ = master.with_unlisted(dual)
            needed = (dual.prices @ taken - dual.gains.sum()) / (dual.prices @ master.sizes)
            if needed > highest:
                highest, best = needed, dual
            slots = max(slots, _fewest_slots(problem, master, dual))
        if budget.over or (turn >= _FIRST_CUTS and slots > problem.slots):
            break
        # No prices can prove more than the loads in hand need.
        settled = turn >= _FIRST_CUTS and enough <= min(slots + problem.guard + 0.002, highest * 1.01)
        if cut_rounds and turn >= _FIRST_CUTS and turn % 3 == 0:
            cut_rounds -= highest < before_cuts * 1.001
            before_cuts, cut_rounds = highest, cut_rounds if cut_rounds and master.renew_cuts(band) else 0
        if settled and not cut_rounds:
            break
    assert best is not None
    listed = master.listed(best)[0]
    bottleneck = _bottleneck(problem, master) if slots > problem.slots else None
    return Congestion(slots, link_shares(best.route_prices), listed, bottleneck)


def _bottleneck(problem: Problem, master: MasterLp) -> Bottleneck | None:
    """Try the proof again with prices on only the dear links, so that it can name them."""
    links, prices = problem.link_count, master.prices.copy()
    for least in (0.3, 0.03, 0):
        dear = prices > least * prices[:links].max()
        dear[links:] = False
        master.prices = prices * dear
        dual, _ = master.with_unlisted(master.price_columns(1e-13))
        if dear.any() and _fewest_slots(problem, master, dual) > problem.slots:
            paying = np.flatnonzero(-dual.gains > prices[dear].min() / 2)
            return Bottleneck(paying.tolist(), np.flatnonzero(dear).tolist())
    return None


def _reserved_below(problem: Problem, band: int) -> np.ndarray:
    low = (1 << band) - 1
    return np.array([(mask & low).bit_count() for mask in problem.reserved], dtype=np.float64)


def _fewest_slots(problem: Problem, master: MasterLp, dual: DualSolution) -> int:
    worth, owed = float(dual.prices @ master.sizes), -float(dual.gains.sum()) * (1 - 1e-10)

    def affords(slots: int) -> bool:
        band = slots + problem.guard
        return worth * band - dual.route_prices.links @ _reserved_below(problem, band) >= owed

    return bisect_left(range(problem.slots + 1), True, key=affords)
