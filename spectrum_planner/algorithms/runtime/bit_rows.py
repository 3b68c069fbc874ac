"""Rows of slots as bits, in 64-bit words. Every row ends in a set bit, so no scan runs off its end."""

import numpy as np

from spectrum_planner.algorithms.runtime.compiling import inner, signed
from spectrum_planner.algorithms.runtime.numba_internals import leading_zeros, ones, trailing_zeros

ALL = np.uint64(2**64 - 1)


@inner
def span_mask(word: int, first: int, end: int) -> np.uint64:
    """The bits of slots first to end − 1 that lie in this word, which must hold at least one."""
    low, high = max(first - 64 * word, 0), min(end - 64 * word, 64)
    return (ALL >> np.uint64(64 - high + low)) << np.uint64(low)


@inner
def bit(row: np.ndarray, slot: int) -> int:
    return signed(row[slot >> 6] >> np.uint64(slot & 63) & np.uint64(1))


@inner
def count_set(row: np.ndarray, first: int, end: int) -> int:
    count = 0
    for word in range(first >> 6, ((end - 1) >> 6) + 1):
        count += ones(row[word] & span_mask(word, first, end))
    return count


@inner
def next_set(row: np.ndarray, slot: int) -> int:
    """The first set bit at or above `slot`."""
    word = slot >> 6
    bits = row[word] & (ALL << np.uint64(slot & 63))
    while not bits:
        word += 1
        bits = row[word]
    return 64 * word + trailing_zeros(bits)


@inner
def next_clear(row: np.ndarray, slot: int) -> int:
    """The first clear bit at or above `slot`, or −1 if there is none."""
    word = slot >> 6
    bits = ~row[word] & (ALL << np.uint64(slot & 63))
    while not bits:
        word += 1
        if word == len(row):
            return -1
        bits = ~row[word]
    return 64 * word + trailing_zeros(bits)


@inner
def run_start(row: np.ndarray, slot: int) -> int:
    """The lowest slot from which all up to `slot` − 1 are clear."""
    word = slot >> 6
    bits = row[word] & ~(ALL << np.uint64(slot & 63))
    while not bits:
        if word == 0:
            return 0
        word -= 1
        bits = row[word]
    return 64 * word + 64 - leading_zeros(bits)


@inner
def edges_in(word: np.uint64) -> int:
    """How often a set bit and a clear one are neighbours."""
    return ones((word ^ (word >> np.uint64(1))) << np.uint64(1))
