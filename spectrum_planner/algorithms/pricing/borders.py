"""The price of a slot as a plain sum over links, where every continuity cut is the border of some group of sites.

A lightpath pays a cut's price for every second link of it. That is half the price for each link, less a refund of half
if it crosses an odd number. It does so just when its ends lie on different sides of the border.

Each lightpath of a regenerated chain gets its own refund. So a chain may pay nothing for a border that has
regenerators on both sides, and such a border is left out of its price.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectrum_planner.routing.finder import PricedRoutes, RouteFinder


class BorderPrices(NamedTuple):
    routes: PricedRoutes  # At the links' prices, with half those of their borders.
    refunds: np.ndarray  # [border]: half its price.
    sides: np.ndarray  # [site, border]
    regenerator: int | None  # For chains: any site that regenerates, as they all lie on the same sides.

    def refund(self, source: int, target: int) -> float:
        """The most that a lightpath, or a chain, between these sites gets back."""
        stop = source if self.regenerator is None else self.regenerator
        return sum(float((self.sides[end] != self.sides[stop]) @ self.refunds) for end in (source, target))


def border_prices(
    finder: RouteFinder,
    link_prices: np.ndarray,
    borders: np.ndarray,
    prices: np.ndarray,
    regenerators: Sequence[int] = (),
) -> BorderPrices:
    """`borders` is [border, link]. With `regenerators` the prices are for chains, and else for single lightpaths."""
    sides = _sides(finder, borders)
    is_split = (sides[list(regenerators)] != sides[list(regenerators[:1])]).any(axis=0)
    halves = np.where(is_split, 0, prices / 2)
    routes = finder.at_costs((link_prices + halves @ borders).tolist())
    return BorderPrices(routes, halves, sides, next(iter(regenerators), None))


def _sides(finder: RouteFinder, borders: np.ndarray) -> np.ndarray:
    """On which side of each border each site lies."""
    graph = finder.graph
    sides = np.zeros((len(graph.leaving), len(borders)), dtype=np.bool_)
    unseen = set(range(len(sides)))
    while unseen:
        waiting = [unseen.pop()]
        while waiting:
            site = waiting.pop()
            for other, link in (*graph.leaving[site], *graph.arriving[site]):
                if other in unseen:
                    unseen.remove(other)
                    sides[other] = sides[site] ^ borders[:, link]
                    waiting.append(other)
    return sides
