"""The routes that the LP knows so far, and how much of its request each one carries."""

from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.pricing.augmented_lagrangian import SIZES
from spectrum_planner.problem.arrays import OptionArrays, offsets, spread


class Pool(NamedTuple):
    """Routes are sorted by option. Route r crosses links[first_link[r]:first_link[r + 1]]."""

    option: np.ndarray
    first_link: np.ndarray
    links: np.ndarray
    shares: np.ndarray  # [route, size]

    @property
    def hops(self) -> np.ndarray:
        return np.diff(self.first_link)

    def only(self, routes: np.ndarray) -> "Pool":
        _, links = spread(self.first_link, self.links, routes)
        return Pool(self.option[routes], offsets(self.hops[routes]), links, self.shares[routes])

    def joined(self, option: np.ndarray, hops: np.ndarray, links: np.ndarray) -> "Pool":
        """The pool with these routes too, at no share. They must not be in it already."""
        both = Pool(
            np.concatenate((self.option, option)),
            offsets(np.concatenate((self.hops, hops))),
            np.concatenate((self.links, links)),
            np.concatenate((self.shares, np.zeros((len(option), SIZES)))),
        )
        return both.only(np.argsort(both.option, kind="stable"))

    def route(self, number: int) -> tuple[int, ...]:
        return tuple(self.links[self.first_link[number] : self.first_link[number + 1]].tolist())


def first_pool(arrays: OptionArrays) -> Pool:
    """Each option on its own route."""
    count = len(arrays.request)
    return Pool(np.arange(count), arrays.first_link, arrays.links, np.zeros((count, SIZES)))
