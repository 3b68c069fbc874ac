"""Cuts that see continuity, which the link LP does not.

The routes that share a slot are link-disjoint. So among an odd number of links, 2k + 1, they can
take at most k pairs: three routes that each cross two of the same three links all collide, though
no link carries more than two. Summed over the band, each such set of links gives a valid cut.
"""

import numpy as np

from spectrum_planner.algorithms.bounds.link_lp import LinkLp, Relaxation
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.problem.arrays import OptionArrays
from spectrum_planner.problem.problem import Problem

_ROUNDS = 12
_MOST_OPTIONS = 10_000
_MOST_LINKS = 500


def with_continuity(problem: Problem, lp: LinkLp, relaxed: Relaxation, budget: Budget) -> Relaxation:
    """Tighten the LP's bound by adding the cuts that its solution breaks, for a few rounds.

    A line needs none and a very large problem gets none, so `relaxed` then comes back unchanged.
    """
    arrays = lp.arrays
    if problem.is_line or len(arrays.request) > _MOST_OPTIONS or problem.link_count > _MOST_LINKS:
        return relaxed
    crosses = _incidence(arrays, problem.link_count)
    for _ in range(_ROUNDS):
        used = relaxed.usage > 1e-6
        overfull = _overfull_sets(crosses[used].astype(float), relaxed.usage[used], problem.band)
        if not overfull or budget.over:
            break
        lp.add_cuts([(crosses[:, list(links)].sum(axis=1) // 2, len(links) // 2) for links in overfull])
        tighter = lp.solve(budget)
        relaxed = tighter if tighter.bound <= relaxed.bound else relaxed
    return relaxed


def _incidence(arrays: OptionArrays, link_count: int) -> np.ndarray:
    crosses = np.zeros((len(arrays.request), link_count), dtype=np.int8)
    crosses[arrays.crossed_by(np.arange(len(arrays.request)))] = 1
    return crosses


def _overfull_sets(crosses: np.ndarray, usage: np.ndarray, band: int) -> list[tuple[int, ...]]:
    """Find sets of 3, 5 or 7 links whose cut the LP's `usage` breaks.

    A set starts at a busy link and grows greedily, by the pair of links that adds most usage.
    """
    found = set()
    for start in np.flatnonzero(usage @ crosses > band / 2):
        links, counts = [int(start)], crosses[:, start].copy()
        for pairs in (1, 2, 3):
            odd = counts % 2
            single = (usage * odd) @ crosses
            near = np.setdiff1d(np.flatnonzero(single), links)
            if len(near) < 2:
                break
            # Two more links give a route one more pair if it crosses both, or either while it has one unpaired.
            both = (crosses[:, near].T * (usage * (1 - 2 * odd))) @ crosses[:, near]
            gains = np.triu(single[near, None] + single[near] + both, 1)
            added = near[list(np.unravel_index(gains.round(6).argmax(), gains.shape))].tolist()
            if added[0] == added[1]:
                break
            links += added
            counts += crosses[:, added].sum(axis=1)
            if usage @ (counts // 2) > pairs * band + 1e-3:
                found.add(tuple(sorted(links)))
                break
    return sorted(found)
