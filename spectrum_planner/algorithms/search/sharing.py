"""Share a plan between the two workers for an epoch, so that the gains of both can be kept.

A long line is cut at a link. A mesh is cut across the band, since routes may go anywhere.
"""

import random
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.search.state import BLOCKS, OPTION
from spectrum_planner.problem.arrays import OptionArrays


class Share(NamedTuple):
    """What one worker may change: some requests, within `slots` from `first_slot`, going round the band."""

    movable: np.ndarray
    first_slot: int
    slots: int


def sides_of_line(arrays: OptionArrays, band: int, chance: random.Random) -> list[Share]:
    starts = arrays.links[arrays.first_link[:-1]].astype(np.int64)
    cut = np.quantile(starts, chance.uniform(0.38, 0.66))
    beyond, requests = (starts + arrays.hops > cut, starts < cut), len(arrays.required)
    return [
        Share(np.bincount(arrays.request, outside, minlength=requests) == 0, 0, band) for outside in beyond
    ]


def halves_of_band(held: np.ndarray, band: int, chance: random.Random) -> list[Share]:
    """A block that lies in both halves stays where it is. Unserved requests are dealt out at random."""
    low, half = chance.randrange(band // 2), band // 2
    served, first, end = held[:, OPTION] >= 0, held[:, BLOCKS], held[:, BLOCKS + 1]
    dealt = np.random.default_rng(chance.getrandbits(32)).random(len(held)) < 0.5
    inner = np.where(served, (low <= first) & (end <= low + half), dealt)
    outer = np.where(served, (end <= low) | (low + half <= first), ~dealt)
    return [Share(inner, low, half), Share(outer, low + half, band - half)]


def walls(share: Share, band: int, words: int) -> np.ndarray:
    """A row of bits for the slots outside a share."""
    outside = np.zeros(64 * words, dtype=np.bool_)
    outside[:band] = (np.arange(band) - share.first_slot) % band >= share.slots
    return np.packbits(outside, bitorder="little").view(np.uint64)
