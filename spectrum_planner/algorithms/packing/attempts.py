"""The packer's restarts: which ranking of the blocks to try next, and for how long."""

from collections.abc import Iterator
from itertools import count, product
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.packing.state import BY_FAILURES, BY_RANK, BY_TIGHTEST_LINK, Packing

_POLICIES = (BY_RANK, BY_TIGHTEST_LINK, BY_FAILURES)
_ORDERS = range(4)
_NODES_A_BLOCK = 6
_NOISE = 0.15


class Attempt(NamedTuple):
    """One restart: how it branches, how it ranks the blocks, and how many nodes it may visit."""

    round: int
    policy: int
    order: int
    perturbed: bool
    nodes: int


def attempts(blocks: int) -> Iterator[Attempt]:
    """An endless schedule of restarts for this many blocks.

    The plain orders get twice the nodes each time. Between them, about as much work goes to short tries
    whose orders are perturbed by noise.
    """
    rounds = count()
    for level in count():
        short_tries = 2 ** (level - level // 2) - 1
        for perturbed, length in [(False, 2**level), *[(True, 2 ** (level // 2))] * short_tries]:
            for number, policy, order in product([next(rounds)], _POLICIES, _ORDERS):
                yield Attempt(number, policy, order, perturbed, (_NODES_A_BLOCK * blocks + 20) * length)


def features(packing: Packing) -> tuple[np.ndarray, ...]:
    """Each block's length in links, its width, and the load of the heaviest link that it crosses."""
    widths = packing.blocks["width"].astype(float)
    loads = np.zeros(len(packing.load))
    for (start, end), width in zip(packing.spans, np.repeat(widths, np.diff(packing.first_span))):
        loads[start:end] += width
    heaviest = np.array([loads[start:end].max() for start, end in packing.spans])
    firsts = packing.first_span[:-1]
    return (
        np.add.reduceat(np.diff(packing.spans)[:, 0], firsts),
        widths,
        np.maximum.reduceat(heaviest, firsts),
    )


def ranks(figures: tuple[np.ndarray, ...], attempt: Attempt, random: np.random.Generator) -> np.ndarray:
    """Each block's place in the attempt's order, given the `features` of all. Rank 0 is tried first."""
    length, width, heaviest = figures
    noise = np.exp(random.normal(0, _NOISE * random.random() * attempt.perturbed, len(length)))
    length, area = length * noise, length * width * noise
    orders = (
        (length, area, heaviest),
        (heaviest, area, length),
        (heaviest, length, area),
        (area, length, heaviest),
    )
    return np.argsort(np.lexsort([-key for key in reversed(orders[attempt.order])]))
