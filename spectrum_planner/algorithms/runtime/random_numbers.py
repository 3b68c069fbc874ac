"""Random numbers for the kernels. The state is one word in an array, so each worker has its own."""

import hashlib

import numpy as np

from spectrum_planner.algorithms.runtime.compiling import inner, signed


def new_state(*seeds: int) -> np.ndarray:
    """A generator's state for these seeds. It is padded, to keep two workers out of one cache line."""
    state = np.zeros(16, dtype=np.uint64)
    state[0] = int.from_bytes(hashlib.sha256(repr(seeds).encode()).digest()[:8], "little") | 1
    return state


@inner
def next_bits(state: np.ndarray) -> int:
    """32 random bits: the top half of a 64-bit linear congruential generator, with Knuth's constants."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return signed(state[0] >> np.uint64(32))


@inner
def below(state: np.ndarray, limit: int) -> int:
    """A random whole number from 0 to `limit` − 1."""
    return (next_bits(state) * limit) >> 32


@inner
def fraction(state: np.ndarray) -> float:
    """A random number strictly between 0 and 1."""
    return (next_bits(state) + 0.5) / 4294967296.0


@inner
def happens(state: np.ndarray, chance: float) -> bool:
    return fraction(state) < chance


@inner
def about(state: np.ndarray, mean: float) -> int:
    """Round `mean` up or down at random, so that the results average `mean`."""
    return int(mean + fraction(state))
