"""Route the demands over the bands of the links, with a price on each that rises with its overload.

It is the augmented Lagrangian of `pricing`, with a row for each resource. Its routes stay from one capacity to the
next, so a purchase that is close to the last takes only a round or two.
"""

import numpy as np

from spectrum_planner.algorithms.pricing.augmented_lagrangian import (
    ENTRY_RECORD,
    SIZES,
    Columns,
    Rows,
    shift_shares,
)
from spectrum_planner.algorithms.pricing.pool import Pool
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import call
from spectrum_planner.algorithms.upgrades.band_pricing import BandPricing, Cheapest

_PASSES, _UPDATES, _PENALTY = 5, 3, 6.0


class BandLp:
    """The `option` of a route in its pool is a routing, and its `links` are resources."""

    def __init__(self, pricing: BandPricing, resources: int, budget: Budget) -> None:
        self.pricing, self._resources, self._budget = pricing, resources, budget
        self._random, none = np.random.default_rng(budget.seed % 2**32), np.zeros(0, dtype=np.int64)
        self.restore(Pool(none, np.zeros(1, dtype=np.int64), none, np.zeros((0, SIZES))))

    def restore(self, pool: Pool) -> None:
        """Go back to an earlier `pool`. No later step changes one."""
        self.pool, self._route_of_entry = pool, np.repeat(np.arange(len(pool.option)), pool.hops)
        slots = (pool.shares * self.pricing.widths[pool.option]) @ np.ones(SIZES)
        # With no routes, bincount gives whole numbers, for which the kernel would be compiled again.
        self.load = np.bincount(pool.links, slots[self._route_of_entry], self._resources).astype(np.float64)

    @property
    def value(self) -> float:
        return float((self.pool.shares * self.pricing.values[self.pool.option]).sum())

    def add_routes(self, prices: np.ndarray) -> Cheapest:
        """Give each demand its cheapest routes at these prices, and drop the idle ones that cost more."""
        pricing, pool = self.pricing, self.pool
        cheapest, demands = pricing.cheapest(prices), pricing.demand_of[pool.option]
        costs = np.bincount(self._route_of_entry, prices[pool.links], len(pool.option))
        gains, known = pricing.gains(pool.option, costs), np.where(pricing.required, -np.inf, 0)
        np.maximum.at(known, demands, gains)
        slack = 1e-6 * cheapest.costs * pricing.widths[cheapest.routings, 0]
        better = cheapest.routings[cheapest.gains > known + slack]
        kept = np.flatnonzero((pool.shares @ np.ones(SIZES) > 0) | (gains >= known[demands]))
        self.restore(pool.only(kept).joined(*pricing.held(cheapest, better)))
        return cheapest

    def shift(self, targets: np.ndarray, penalty: float, floors: np.ndarray) -> None:
        """Shift the demands among their routes. A slot costs its floor, and `penalty` × the load over its target."""
        pricing, pool = self.pricing, self.pool._replace(shares=self.pool.shares.copy())
        entries = np.ones(len(pool.links), dtype=ENTRY_RECORD)
        entries["row"] = pool.links
        first_route = np.searchsorted(pool.option, pricing.first_routing)
        widths, values = pricing.widths[pool.option], pricing.values[pool.option]
        columns = Columns(
            first_route, pricing.required, pool.first_link, entries, widths, values, pool.shares
        )
        penalties = np.full(self._resources, penalty, dtype=np.float64)
        rows = Rows(penalty * (self.load - targets), self.load.copy(), penalties, floors, 0 * floors)
        order = np.tile(self._random.permutation(len(pricing.required)), _PASSES)
        call(shift_shares, (columns, rows, order), self._budget)
        self.pool, self.load = pool, rows.load

    def solve(self, capacity: np.ndarray, unit: float, rounds: int, budget: Budget) -> np.ndarray:
        """The prices that bound the value best under this capacity. `unit` is about what a slot will cost.

        If the required demands do not fit, the prices rise without end, and so show that.
        """
        penalty, prices = _PENALTY * unit / max(1.0, capacity.max()), np.zeros(len(capacity))
        lowest, best = np.inf, prices
        for turn in range(rounds):
            floors = np.full(len(capacity), unit * max(1e-9, 0.05 * 0.6**turn))
            if (
                bound := self.add_routes(prices + floors).gains.sum() + (prices + floors) @ capacity
            ) < lowest:
                lowest, best = bound, prices + floors
            if budget.over:
                break
            for _ in range(_UPDATES):
                self.shift(capacity - prices / penalty, penalty, floors)
                prices = np.maximum(prices + penalty * (self.load - capacity), 0)
        return best
