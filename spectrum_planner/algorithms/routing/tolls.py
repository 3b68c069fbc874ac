"""What a route pays for a slot: each link's price, and a cut's price for every second link of that cut."""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import trailing_zeros
from spectrum_planner.algorithms.runtime.compiling import inner, kernel


class Tolls(NamedTuple):
    links: np.ndarray
    cuts: np.ndarray
    cuts_of: np.ndarray  # [link, word]: a bit for each cut that holds the link.


def tolls_of(link_prices: np.ndarray, cuts: np.ndarray, cut_prices: np.ndarray) -> Tolls:
    """`cuts` is [cut, link]. Those without a price are left out."""
    priced = cut_prices > 0
    holds = np.zeros((len(link_prices), 64 * -(-int(priced.sum()) // 64)), dtype=np.bool_)
    holds[:, : priced.sum()] = cuts[priced].T
    return Tolls(
        link_prices, cut_prices[priced], np.packbits(holds, axis=1, bitorder="little").view(np.uint64)
    )


def link_shares(tolls: Tolls) -> np.ndarray:
    """Each link's price with half that of its cuts: close to what routes pay, and a plain sum."""
    holds = np.unpackbits(tolls.cuts_of.view(np.uint8), axis=1, bitorder="little")
    return tolls.links + holds[:, : len(tolls.cuts)] @ tolls.cuts / 2


@inner
def price_of_cuts(tolls: Tolls, word: int, cuts: np.uint64, enough: float) -> float:
    """The total price of the cuts in this word of bits. The adding stops once it is over `enough`."""
    total = 0.0
    while cuts and total <= enough:
        total += tolls.cuts[64 * word + trailing_zeros(cuts)]
        cuts &= cuts - np.uint64(1)
    return total


@inner
def toll_along(tolls: Tolls, links: np.ndarray) -> float:
    total = 0.0
    for link in links:
        total += tolls.links[link]
    for word in range(tolls.cuts_of.shape[1]):
        odd = np.uint64(0)
        for link in links:
            total += price_of_cuts(tolls, word, odd & tolls.cuts_of[link, word], np.inf)
            odd ^= tolls.cuts_of[link, word]
    return total


@kernel
def tolls_along(tolls: Tolls, first_link: np.ndarray, links: np.ndarray, costs: np.ndarray) -> None:
    for route in range(len(costs)):
        costs[route] = toll_along(tolls, links[first_link[route] : first_link[route + 1]])
