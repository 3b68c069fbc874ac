"""Bounds for a problem with shared protection: on the value of any plan, and on the slots that carry every request.

Problem: any whose links are numbered as in the network.

Method: a link must hold its dedicated lightpaths, and the shared ones that any one failure calls on. Those rows are
added as they fill up, and routes as the prices ask for them.

Guarantee: both bounds are true for any prices, so an early stop is safe, and both cover every route. They do not see
that a block needs the same slots along its route.

Cost: a few dozen rounds. Each has a search for each failure that has a price, and a few for each request.

Source: the spare capacity problem of shared backup path protection (Stidsen and others, 2007).

Example: three parallel links of 4 slots carry two requests of 4, since these can share the third link.

>>> from spectrum_planner import Link, Request, Scenario
>>> from spectrum_planner.problem.build.builder import build_problem
>>> requests = [Request(name, "A", "B", slots=4, protection="shared") for name in "xyz"]
>>> scenario = Scenario(links=[Link("A", "B", id=name) for name in "abc"], slots=4, requests=requests)
>>> most_value(build_problem(scenario), Budget()).relaxed.bound
8
"""

import math
from bisect import bisect_left

import numpy as np

from spectrum_planner.algorithms.bounds.link_lp import Priced, Relaxation, whole_bound
from spectrum_planner.algorithms.pricing.master_lp import UNLISTED_ROUNDS
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.sharing_lp.master import SharingMaster
from spectrum_planner.algorithms.sharing_lp.pricing import SharingPricing
from spectrum_planner.problem.problem import Problem

_MOST_ROUNDS, _ITERATIONS = 44, 12
_TRIES, _LAST_TRIES = 12, 300
_PENALTY = 1.0


def most_value(problem: Problem, budget: Budget) -> Priced:
    """One round is made even if the budget is over. Some request must have an option."""
    master, pricing = SharingMaster(problem, budget), SharingPricing(problem, budget)
    hops = np.array([len(each.option.links) for each in master.columns])
    unit = float(np.mean(master.values[:, 0] / master.widths[:, 0] / hops)) or 1.0

    def bound_at(table: np.ndarray, gain: float) -> float:
        keys = np.flatnonzero(table)
        return gain + float(table.flat[keys] @ (problem.band - master.reserved_below(problem.band, keys)))

    lowest, best = math.inf, master.price_table(unit)
    for turn in range(_MOST_ROUNDS):
        capacity, floor = problem.band - master.reserved_below(problem.band, master.keys), unit * _floor(turn)
        for _ in range(_ITERATIONS):
            master.iterate(capacity, _PENALTY * unit / problem.band, floor)
        table, in_full = master.price_table(floor), turn in UNLISTED_ROUNDS or pricing.is_quick
        gain, found = pricing.price(master, table, _TRIES, in_full)
        if in_full and (bound := bound_at(table, gain)) < lowest:
            lowest, best = bound, table
        master.renew(found, table, problem.band)
        fits = (master.load <= problem.band - master.reserved_below(problem.band, master.keys) + 0.05).all()
        if budget.over or (fits and lowest - master.value < 0.5):
            break
    if problem.unlisted:
        lowest = min(lowest, bound_at(best, pricing.price(master, best, _last_tries(budget), True)[0]))
    listed, costs, usage = master.listed(best)
    return Priced(
        listed, Relaxation(min(problem.everything, whole_bound(lowest)), best.sum(axis=0), costs, usage)
    )


def fewest_slots(problem: Problem, budget: Budget) -> tuple[int, np.ndarray, Problem]:
    """A bound on the slots, the links' prices, and the problem with the routes that spread its load.

    Every request with options must be required, at one width and of no value.
    """
    master = SharingMaster(problem, budget)
    pricing = SharingPricing(problem, budget)
    links = problem.link_count

    def proved(table: np.ndarray, gain: float) -> int:
        """A band is too narrow if its free slots are worth less than the requests must pay."""
        keys = np.flatnonzero(table)

        def affords(slots: int) -> bool:
            free = slots + problem.guard - master.reserved_below(slots + problem.guard, keys)
            return bool(table.flat[keys] @ free >= -gain * (1 - 1e-10))

        return bisect_left(range(problem.slots + 1), True, key=affords)

    carried = sum(own[0].least * len(own[0].links) for own in problem.options if own)
    band, master.prices[:] = max(float(master.widths.max()), carried / links), 1
    # Equal prices give a fair bound at once. Those of the first rounds are far worse.
    best = master.price_table(0)
    slots, highest = proved(best, pricing.price(master, best, _TRIES, True)[0]), -math.inf
    for turn in range(_MOST_ROUNDS):
        # A low penalty finds the loads, and a high one then settles the last fraction of a slot.
        taken, penalty = master.reserved_below(math.ceil(band), master.keys), min(30, 2 * 1.15**turn) / band
        for _ in range(_ITERATIONS):
            master.iterate(band - taken, penalty, _floor(turn))
            level = _level(master.multipliers, links)
            master.prices, band = np.maximum(master.multipliers - level, 0), max(1.0, band + level / penalty)
        table, in_full = master.price_table(_floor(turn)), turn in UNLISTED_ROUNDS or pricing.is_quick
        gain, found = pricing.price(master, table, _TRIES, in_full)
        if in_full and (needed := (table.flat[master.keys] @ taken - gain) / table.sum()) > highest:
            slots, highest, best = max(slots, proved(table, gain)), needed, table
        master.renew(found, table, band)
        enough = (master.load + master.reserved_below(math.ceil(band), master.keys)).max()
        # No prices can prove more than the loads in hand need.
        if budget.over or slots > problem.slots or (turn > 8 and enough <= slots + problem.guard + 0.01):
            break
    if problem.unlisted:
        slots = max(slots, proved(best, pricing.price(master, best, _last_tries(budget), True)[0]))
    return slots, best.sum(axis=0), master.listed(best)[0]


def _floor(turn: int) -> float:
    return max(1e-9, 0.05 * 0.7**turn)


def _last_tries(budget: Budget) -> int:
    return _TRIES if budget.over else _LAST_TRIES


def _level(multipliers: np.ndarray, total: float) -> float:
    """What to take off every multiplier, so that those which stay above 0 add up to `total`."""
    highest_first = np.sort(multipliers)[::-1]
    levels = (np.cumsum(highest_first) - total) / np.arange(1, len(multipliers) + 1)
    return float(levels[highest_first > levels][-1])
