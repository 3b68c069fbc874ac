"""The restricted master LP of column generation: a pool of routes, rows with prices, and the steps to improve both.

A row is a link or a continuity cut. Its `size` is how many routes can share one slot of it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.bounds.link_lp import corners
from spectrum_planner.algorithms.pricing.augmented_lagrangian import (
    ENTRY_RECORD,
    SIZES,
    Columns,
    Rows,
    list_entries,
    shift_shares,
)
from spectrum_planner.algorithms.pricing.odd_sets import broken_sets
from spectrum_planner.algorithms.pricing.pool import Pool, first_pool
from spectrum_planner.algorithms.pricing.unlisted_pricing import UnlistedPricing
from spectrum_planner.algorithms.routing.cheapest import CheapestRoutes
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph, relative_lengths
from spectrum_planner.algorithms.routing.route_prices import RoutePrices, prices_along, route_prices_of
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import call
from spectrum_planner.problem.arrays import offsets, option_arrays, spread
from spectrum_planner.problem.listing import with_options
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem

_MOST_CUTS = 256
_NEW_CUTS = 40
_SLACK = 0.03  # An idle route leaves the pool if it costs this much more than the cheapest,
_NEAR = 0.02  # and is not listed if it costs this much more.
_MOST_LISTED = 3  # Routes of one option. The search finds the others.


# The rounds after which unlisted options are priced, which takes far longer than a round.
UNLISTED_ROUNDS = frozenset((0, 1, 2, 4, 6, 9, 13, 17, 22, 28, 35, 43, 52, 65))


class DualSolution(NamedTuple):
    """Prices, and what they come to on the cheapest of all routes. Every bound is worked out from one.

    If the problem has unlisted options, it proves nothing until `with_unlisted` has priced those too.
    """

    prices: np.ndarray  # [row]
    route_prices: RoutePrices  # The same, as routes pay them.
    gains: np.ndarray  # [request]: the most that it can gain at those prices.


class MasterLp:
    def __init__(self, problem: Problem, budget: Budget, earning: bool = True) -> None:
        """Unless the requests are `earning`, they only pay for their slots."""
        self._budget, self._earning, self._given = budget, earning, [len(own) for own in problem.options]
        self._unlisted = UnlistedPricing(problem, budget) if problem.unlisted else None
        self._compiled = CompiledGraph(problem, budget)
        self._cheapest = CheapestRoutes(self._compiled, budget)
        self._lengths = relative_lengths(self._compiled.graph)
        self._random = np.random.default_rng(0)
        self._take(problem)
        self.pool = first_pool(self.arrays)
        self.cuts = np.zeros((0, problem.link_count), dtype=np.bool_)
        self.prices, self._move_price = np.zeros(problem.link_count), 0.0
        self._index()

    def _take(self, problem: Problem) -> None:
        self._problem, self._active = problem, np.array(problem.active, dtype=np.int64)
        self.arrays = arrays = option_arrays(problem)
        # An option with several lightpaths keeps its routes. `UnlistedPricing` looks for others.
        self._route_set_of = np.array(
            [self._compiled.number_of(each) if each.is_single else -1 for _, each in problem.every_option()],
            dtype=np.int64,
        )
        options, widths, values = corners(arrays)
        order = np.argsort(options, kind="stable")
        place = options[order], np.arange(len(order)) - np.searchsorted(options[order], options[order])
        self.widths, self.values = np.zeros((2, len(arrays.request), SIZES))
        self.widths[place], self.values[place] = widths[order] + problem.guard, values[order] * self._earning

    def iterate(self, capacity: np.ndarray, penalty: float, floor: float) -> None:
        """Let each request shift to its best column once, and set the prices by how far loads exceed `capacity`.

        `floor` is added to the price of a link of the mean length, so that the shorter of two routes wins.
        """
        penalties, floors = penalty / np.sqrt(self.sizes), self._floors(floor)
        rows = Rows(
            self.prices + penalties * (self.load - capacity), self.load, penalties, floors, 0 * penalties
        )
        call(shift_shares, (self._columns, rows, self._random.permutation(self._active)), self._budget)
        self._rows = rows
        self.prices = np.maximum(rows.multipliers, 0)

    def reprice_moves(self, stride: float) -> None:
        """Raise what a move costs if more requests have moved than may, and otherwise lower it."""
        moved, allowed = self.pool.shares[self.arrays.moves[self.pool.option]].sum(), self._problem.max_moves
        change = max(-self._move_price, stride * (moved - allowed) / (moved + allowed + 1))
        self._move_price += change
        self._columns.values[self.arrays.moves[self.pool.option]] -= change

    def hold_total_price(self, total: float) -> float:
        """Widen or narrow the band of the last iteration until one more slot on every row is worth `total`.

        Returns the change in slots. Newton's method finds it, since the worth falls as the band widens.
        """
        multipliers, slopes = self._rows.multipliers, self._rows.penalty * self.sizes
        change, priced = 0.0, np.ones(len(multipliers), dtype=np.bool_)
        while True:
            change = (multipliers[priced] @ self.sizes[priced] - total) / (
                slopes[priced] @ self.sizes[priced]
            )
            still = priced & (multipliers > slopes * change)
            if still.sum() == priced.sum():
                self.prices = np.maximum(multipliers - slopes * change, 0)
                return float(change)
            priced = still

    def price_columns(self, floor: float) -> DualSolution:
        """Find every option's cheapest route at the present prices, and renew the pool.

        A route joins if it is its option's cheapest, and leaves if it is idle and dearer than that.
        """
        prices = self.prices + self._floors(floor)
        links = self._problem.link_count
        route_set_of = self._route_set_of
        costs = self._route_costs(prices)
        known = np.minimum.reduceat(costs, np.searchsorted(self.pool.option, np.arange(len(route_set_of))))
        free = np.flatnonzero(route_set_of >= 0)
        under = np.zeros(len(self._compiled.arrays.route_sets))
        np.maximum.at(under, route_set_of[free], np.minimum(known, self._break_even_costs())[free])
        route_prices = route_prices_of(prices[:links], self.cuts, prices[links:])
        found = self._cheapest.cheapest(route_prices, under)
        cheapest = known.copy()
        cheapest[free] = np.minimum(known[free], found.costs[route_set_of[free]])
        better = free[(cheapest < known * (1 - 1e-9))[free] & (found.hops[route_set_of[free]] > 0)]
        kept = self.pool.shares.any(axis=1) | (costs <= known[self.pool.option] * (1 + _SLACK))
        chosen = route_set_of[better]
        _, routes = spread(offsets(found.hops), found.links, chosen)
        self.pool = self.pool.only(np.flatnonzero(kept)).joined(better, found.hops[chosen], routes)
        self._index()
        net = np.where(self.widths > 0, self.values - cheapest[:, None] * self.widths, -np.inf)
        gains = self.arrays.best_gains(net.max(axis=1), self._problem.max_moves)
        return DualSolution(prices, route_prices, np.where(np.isfinite(gains), gains, 0))

    def with_unlisted(self, dual: DualSolution) -> tuple[DualSolution, bool]:
        """The last dual solution with the unlisted options priced too, and whether any of those joined the pool."""
        if self._unlisted is None:
            return dual, False
        gains, found = self._unlisted.price(
            dual.route_prices, self.cuts, dual.prices[self._problem.link_count :], dual.gains
        )
        before = self.arrays
        self._take(with_options(self._problem, found))
        shift = self.arrays.first_option - before.first_option
        renumbered = np.arange(len(before.request)) + shift[before.request]
        new = np.setdiff1d(np.arange(len(self.arrays.request)), renumbered)
        pool = self.pool._replace(option=renumbered[self.pool.option])
        self.pool = pool.joined(new, self.arrays.hops[new], self.arrays.crossed_by(new)[1])
        self._index()
        return dual._replace(gains=gains), len(new) > 0

    def renew_cuts(self, band: float) -> bool:
        """Drop the cuts that have no price, and add some that the loads break. False if none is found."""
        links, pool = self._problem.link_count, self.pool.only(np.flatnonzero(self.pool.shares.any(axis=1)))
        ends = np.array(self._compiled.graph.network.ends)
        slots = (pool.shares * self.widths[pool.option]).sum(axis=1)
        seed = int(self._random.integers(2**31))
        owners, weights, first_link, crossed = self._lightpaths(pool)
        held = np.diff(first_link), crossed.astype(np.int64), slots[owners] * weights
        broken = broken_sets(ends, *held, band, seed, self._budget, borders=bool(self._unlisted))
        priced = self.prices[links:] > 0
        known = {cut.tobytes() for cut in self.cuts[priced]}
        new = [cut for cut in broken if cut.tobytes() not in known][: min(_NEW_CUTS, _MOST_CUTS - len(known))]
        self.cuts = np.array([*self.cuts[priced], *new], dtype=np.bool_).reshape(-1, links)
        self.prices = np.concatenate((self.prices[:links], self.prices[links:][priced], np.zeros(len(new))))
        self._index()
        return bool(new)

    def listed(self, dual: DualSolution) -> tuple[Problem, np.ndarray, np.ndarray]:
        """The problem on the pool's best routes, and each option's cost and usage, as a `Relaxation` has them.

        An option's copies come in order of usage.
        """
        problem, pool, usage = self._problem, self.pool, self.usage
        owners, weights, first_link, links = self._lightpaths(pool)
        each = np.zeros(len(owners))
        call(prices_along, (dual.route_prices, first_link, links, each), self._budget)
        costs = np.bincount(owners, each * weights, minlength=len(usage))
        order = np.lexsort((costs, -usage, pool.option))
        first = np.searchsorted(pool.option, np.arange(len(self.arrays.request)))
        cheap = costs <= np.minimum.reduceat(costs, first)[pool.option] * (1 + _NEAR)
        rank = np.arange(len(order)) - first[pool.option]
        kept = order[(rank == 0) | ((cheap | (usage > 0.01))[order] & (rank < _MOST_LISTED))]
        kept = kept[~self._idle_additions(costs, usage)[kept]]
        templates = list(problem.every_option())
        options: list[list[Option]] = [[] for _ in problem.options]
        for route, number in zip(kept.tolist(), pool.option[kept].tolist()):
            request, option = templates[number]
            options[request].append(option.rerouted(pool.route(route)) if option.route_set else option)
        return replace(problem, options=list(map(tuple, options))), costs[kept], usage[kept]

    def _idle_additions(self, costs: np.ndarray, usage: np.ndarray) -> np.ndarray:
        """Mark the options that pricing added to the pool, if they are idle and not among their request's best."""
        option, arrays = self.pool.option, self.arrays
        request = arrays.request[option]
        order = np.lexsort((costs * self.widths[option, 0] - self.values[option, 0], request))
        rank = np.empty(len(order), dtype=np.int64)
        rank[order] = np.arange(len(order)) - np.searchsorted(request, request)
        found = option - arrays.first_option[request] >= np.array(self._given)[request]
        return found & (usage <= 0.01) & (rank >= _MOST_LISTED)

    def _lightpaths(self, pool: Pool) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The lightpaths of a pool, route by route: the route, the weight, and the links as offsets and a list."""
        arrays, routes = self.arrays, np.arange(len(pool.option))
        if not len(arrays.secondary_weights):
            return routes, np.ones(len(routes)), pool.first_link, pool.links
        leading, secondaries = arrays.secondaries_of(pool.option)
        owners = np.concatenate((routes, leading))
        weights = np.concatenate((np.ones(len(routes)), arrays.secondary_weights[secondaries]))
        hops = np.concatenate((pool.hops, np.diff(arrays.first_secondary_link)[secondaries]))
        links = np.concatenate(
            (pool.links, spread(arrays.first_secondary_link, arrays.secondary_links, secondaries)[1])
        )
        order = np.argsort(owners, kind="stable")
        return owners[order], weights[order], offsets(hops[order]), spread(offsets(hops), links, order)[1]

    @property
    def value(self) -> float:
        return float((self.pool.shares * self.values[self.pool.option]).sum())

    def _route_costs(self, prices: np.ndarray) -> np.ndarray:
        """What a slot costs on each route of the pool."""
        entries = self._columns.entries
        return np.add.reduceat(prices[entries["row"]] * entries["times"], self._columns.first_entry[:-1])

    @property
    def usage(self) -> np.ndarray:
        """The slots that each route of the pool holds, guards included."""
        return (self.pool.shares * self._columns.widths).sum(axis=1)

    def _break_even_costs(self) -> np.ndarray:
        """For each option, the cost of a slot above which no route of it can gain."""
        rates = (self.values / np.maximum(self.widths, 1)).max(axis=1)
        return np.where(self.arrays.required[self.arrays.request], np.inf, rates)

    def _floors(self, floor: float) -> np.ndarray:
        return np.concatenate((floor * self._lengths, np.zeros(len(self.cuts))))

    def _index(self) -> None:
        """Lay the pool out as columns, and work the loads out afresh."""
        pool, arrays, links = self.pool, self.arrays, self._problem.link_count
        self.sizes = np.concatenate((np.ones(links), self.cuts.sum(axis=1) // 2))
        link, cut = np.nonzero(self.cuts.T)
        cuts_on = np.bincount(link, minlength=links)
        owners, weights, first_link, crossed = self._lightpaths(pool)
        entries = np.zeros(len(crossed) + cuts_on[crossed].sum() // 2, dtype=ENTRY_RECORD)
        first_entry = np.zeros(len(first_link), dtype=np.int64)
        counts = np.zeros(len(self.sizes), dtype=np.int64)
        arguments = (first_link, crossed, offsets(cuts_on), cut + links, counts, first_entry, entries)
        call(list_entries, arguments, self._budget)
        entries = entries[: first_entry[-1]]
        if len(owners) > len(pool.option):
            entries["times"] *= np.repeat(weights, np.diff(first_entry))
            first_entry = first_entry[np.searchsorted(owners, np.arange(len(pool.option) + 1))]
        first_route = np.searchsorted(pool.option, arrays.first_option)
        widths = self.widths[pool.option]
        values = (self.values - self._move_price * arrays.moves[:, None])[pool.option]
        self._columns = Columns(
            first_route, arrays.required, first_entry, entries, widths, values, pool.shares
        )
        taken = np.repeat(self.usage, np.diff(first_entry)) * entries["times"]
        self.load = np.bincount(entries["row"], taken, minlength=len(self.sizes))
