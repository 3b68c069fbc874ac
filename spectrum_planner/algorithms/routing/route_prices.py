"""What a route pays for a slot: each link's price, and a cut's price for every second link of that cut."""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.runtime.compiling import inner, kernel
from spectrum_planner.algorithms.runtime.numba_internals import trailing_zeros


class RoutePrices(NamedTuple):
    links: np.ndarray
    cuts: np.ndarray
    cuts_of: np.ndarray  # [link, word]: a bit for each cut that holds the link.


def route_prices_of(link_prices: np.ndarray, cuts: np.ndarray, cut_prices: np.ndarray) -> RoutePrices:
    """`cuts` is [cut, link]. Those without a price are left out."""
    priced = cut_prices > 0
    holds = np.zeros((len(link_prices), 64 * -(-int(priced.sum()) // 64)), dtype=np.bool_)
    holds[:, : priced.sum()] = cuts[priced].T
    return RoutePrices(
        link_prices, cut_prices[priced], np.packbits(holds, axis=1, bitorder="little").view(np.uint64)
    )


def link_prices_only(link_prices: np.ndarray) -> RoutePrices:
    return route_prices_of(link_prices, np.zeros((0, len(link_prices)), dtype=np.bool_), np.zeros(0))


def link_shares(route_prices: RoutePrices) -> np.ndarray:
    """Each link's price with half that of its cuts: close to what routes pay, and a plain sum."""
    holds = np.unpackbits(route_prices.cuts_of.view(np.uint8), axis=1, bitorder="little")
    return route_prices.links + holds[:, : len(route_prices.cuts)] @ route_prices.cuts / 2


@inner
def price_of_cuts(route_prices: RoutePrices, word: int, cuts: np.uint64, enough: float) -> float:
    """The total price of the cuts in this word of bits. The adding stops once it is over `enough`."""
    total = 0.0
    while cuts and total <= enough:
        total += route_prices.cuts[64 * word + trailing_zeros(cuts)]
        cuts &= cuts - np.uint64(1)
    return total


@inner
def price_along(route_prices: RoutePrices, links: np.ndarray) -> float:
    total = 0.0
    for link in links:
        total += route_prices.links[link]
    for word in range(route_prices.cuts_of.shape[1]):
        odd = np.uint64(0)
        for link in links:
            total += price_of_cuts(route_prices, word, odd & route_prices.cuts_of[link, word], np.inf)
            odd ^= route_prices.cuts_of[link, word]
    return total


@kernel
def prices_along(
    route_prices: RoutePrices, first_link: np.ndarray, links: np.ndarray, costs: np.ndarray
) -> None:
    for route in range(len(costs)):
        costs[route] = price_along(route_prices, links[first_link[route] : first_link[route + 1]])
