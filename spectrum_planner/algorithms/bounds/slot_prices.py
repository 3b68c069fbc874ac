"""A bound for contiguous plans that prices every slot of every link, and so sees holes.

At any prices of zero or more, no plan earns more than all slots cost plus each request's best gain
from any one block. Subgradient steps, starting from the link prices, lower that sum.
"""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.bounds.link_lp import whole_bound
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import inner, kernel, prepare
from spectrum_planner.problem.arrays import OptionArrays, option_arrays, reserved_words
from spectrum_planner.problem.problem import Problem

_MOST_WORK = 3e9
_MOST_STEPS = 4_000
_FEWEST_STEPS = 100
_MEMORY = 0.9  # How much of its last direction a step keeps.


class Market(NamedTuple):
    totals: np.ndarray  # [link, slot]: the price of all slots below this one.
    demand: np.ndarray  # [link, slot]: blocks that start here minus blocks that end here.
    along: np.ndarray  # `totals` summed over the route in hand.
    guard: int


def slot_price_bound(problem: Problem, link_prices: np.ndarray, known_value: int, budget: Budget) -> int:
    """Bound the value of any contiguous plan by giving each slot of each link a price.

    It stops early once the bound meets `known_value`, the value of a plan in hand. A problem that is
    too large gets the trivial bound.
    """
    arrays, shape = option_arrays(problem), (problem.link_count, problem.band + 1)
    work = problem.band * (
        len(arrays.links) + ((arrays.most - arrays.least) // arrays.step + 1).sum() + 20 * shape[0]
    )
    steps = min(_MOST_STEPS, int(_MOST_WORK / work))
    if steps < _FEWEST_STEPS or problem.everything > 2**36:
        return problem.everything
    reserved = np.unpackbits(reserved_words(problem).view(np.uint8), axis=1, bitorder="little")[
        :, : problem.band
    ]
    free = 1.0 - reserved
    # No block that covers a reserved slot is worth this toll, which no plan pays.
    tolls = reserved * (4 * arrays.cap.max(initial=1))
    prices = link_prices[:, None] * free
    market = Market(np.zeros(shape), np.zeros(shape), np.zeros(shape[1]), problem.guard)
    prepare(buy_best_blocks, (arrays, market), budget)
    best, direction, began, allowed = np.inf, np.zeros_like(prices), budget.clock.now(), budget.left
    stride = 0.05 * max(
        float(link_prices.mean()), float(np.mean(arrays.unit / arrays.step / arrays.hops)) / 10
    )
    for step in range(steps):
        done = max(step / steps, (budget.clock.now() - began) / (allowed + 1e-9))
        if budget.over or best < known_value + 1 - 1e-3:
            break
        np.cumsum(prices + tolls, axis=1, out=market.totals[:, 1:])
        market.demand[:] = 0
        best = min(best, buy_best_blocks(arrays, market) + prices.sum())
        excess = (np.cumsum(market.demand[:, :-1], axis=1) - 1) * free
        direction = _MEMORY * direction + (1 - _MEMORY) * excess
        prices = np.maximum(0, prices + stride * 0.02**done * direction)
    rounding = 1e-15 * float(tolls.sum()) * len(problem.active)
    return min(problem.everything, whole_bound(best + rounding)) if best < np.inf else problem.everything


@kernel
def buy_best_blocks(arrays: OptionArrays, market: Market) -> float:
    """Record each request's best block as demand, and return the total gain."""
    total = 0.0
    for request in range(len(arrays.required)):
        best_gain, best, best_first, best_end = 0.0, -1, 0, 0
        for option in range(arrays.first_option[request], arrays.first_option[request + 1]):
            gain, first, end = best_block(arrays, market, option)
            if gain > best_gain or (best < 0 and arrays.required[request]):
                best_gain, best, best_first, best_end = gain, option, first, end
        if best >= 0:
            total += best_gain
            for link in arrays.links[arrays.first_link[best] : arrays.first_link[best + 1]]:
                market.demand[link, best_first] += 1
                market.demand[link, best_end] -= 1
    return total


@inner
def best_block(arrays: OptionArrays, market: Market, option: int) -> tuple[float, int, int]:
    """The block at which this option gains most over its slots' prices, as (gain, first slot, end)."""
    along = market.along
    along[:] = 0
    for link in arrays.links[arrays.first_link[option] : arrays.first_link[option + 1]]:
        totals = market.totals[link]
        for slot in range(len(along)):
            along[slot] += totals[slot]
    best_gain, best_first, best_end = -np.inf, 0, 0
    for width in range(arrays.least[option], arrays.most[option] + 1, arrays.step[option]):
        padded = width + market.guard
        above, cheapest, where = along[padded:], np.inf, 0
        for first in range(len(above)):
            if above[first] - along[first] < cheapest:
                cheapest, where = above[first] - along[first], first
        gain = min(width // arrays.step[option] * arrays.unit[option], arrays.cap[option]) - cheapest
        if gain > best_gain:
            best_gain, best_first, best_end = gain, where, where + padded
    return best_gain, best_first, best_end
