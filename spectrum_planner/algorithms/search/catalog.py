"""Turn a problem and its link prices into the kernel's catalog."""

import numpy as np

from spectrum_planner.algorithms.search.state import CROSSING_RECORD
from spectrum_planner.problem.arrays import OptionArrays, offsets

_MOST_CROSSINGS = 1_000


def crossings(arrays: OptionArrays, worthwhile: np.ndarray, link_count: int) -> tuple[np.ndarray, ...]:
    """The catalog's `crossing`, `first_crossing` and `companions`."""
    hops = arrays.hops
    owners = np.repeat(np.arange(len(hops), dtype=np.int32), hops)
    links, owners = arrays.links[worthwhile[owners]], owners[worthwhile[owners]]
    by_link = np.split(owners[np.argsort(links, kind="stable")], offsets(np.bincount(links, minlength=link_count))[1:-1])
    companions = np.full((link_count, 64), -1, dtype=np.int16)
    parts = []
    for link, options in enumerate(by_link):
        # A short route is the likeliest to fit a hole; the others still get their turn as seeds.
        options = options[np.sort(np.argsort(hops[options], kind="stable")[:_MOST_CROSSINGS])]
        member, others = arrays.crossed_by(options)
        counts = np.bincount(others, minlength=link_count)
        counts[link] = 0
        seen = np.flatnonzero(counts)
        common = seen[np.argsort(-counts[seen], kind="stable")[:64]]
        companions[link, : len(common)] = common
        bit = np.zeros(link_count, dtype=np.uint64)
        bit[common] = np.uint64(1) << np.arange(len(common), dtype=np.uint64)
        part = np.zeros(len(options), dtype=CROSSING_RECORD)
        part["option"], part["request"] = options, arrays.request[options]
        np.bitwise_or.at(part["elsewhere"], member, bit[others])
        parts.append(part)
    return np.concatenate(parts), offsets(np.array([len(part) for part in parts])), companions
