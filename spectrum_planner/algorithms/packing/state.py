"""The state of the packer, which stacks blocks from the bottom of the band.

A block's `low` is the highest top among the placed blocks that share a link with it. The search
takes a block with the lowest `low`, and either places it there or bars it from there. A barred
block waits until a neighbour is placed and lifts its `low`.

    slot 5 |                          a, b are placed
         4 |             . . . .      c: low 4, resting on b
         3 | . . . . .   b b b b      d: low 3, resting on a; it is next
         2 | a a a a a a b b b b
         0 | a a a a a a b b b b      A guard is extra width, on a band that is that much longer.
           +--------------------- links
             d─────────┘ c─────┘

Every change goes on the trail, and a decision remembers the trail's length so that it can be undone.
"""

from typing import NamedTuple

import numpy as np

TRAIL, DEPTH, FROM, TO = range(4)
PACKED, IMPOSSIBLE, UNFINISHED = range(3)
BY_RANK, BY_TIGHTEST_LINK, BY_FAILURES = range(3)

BLOCK_RECORD = np.dtype(
    [
        (name, np.int32)
        for name in (
            "width",
            "route",  # Equal for blocks that cross the same links.
            "start",  # The lowest link that it crosses, by which blocks are sorted,
            "end",  # and one past the highest.
            "rank",
            "low",
            "barred",  # The slot at which it may not lie, or −1.
            "placed",
            "floor",  # The lowest slot at which it can still end up.
        )
    ]
)
CHANGE_RECORD = np.dtype([(name, np.int32) for name in ("block", "low", "barred")])
# A decision concerns the group of blocks numbered from `first` to `end` − 1.
DECISION_RECORD = np.dtype([(name, np.int64) for name in ("block", "trail", "first", "end")])


class Rules(NamedTuple):
    """The pruning rules. Any set of them gives the same answers."""

    floors: bool = True  # Back up when a link's unplaced blocks cannot fit above their floors.
    dominance: bool = True  # Back up when a barred block would fit wholly beneath its neighbours.
    symmetry: bool = True  # Among blocks on the same links, try only one of the equivalent orders.
    groups: bool = True  # Solve groups of blocks that share no link one at a time.


class Packing(NamedTuple):
    blocks: np.ndarray
    spans: np.ndarray  # Runs of consecutive links as (start, end), block by block,
    first_span: np.ndarray  # and where each block's begin.
    neighbours: np.ndarray  # The blocks that share a link with each block, likewise.
    first_neighbour: np.ndarray
    order: np.ndarray  # Blocks by falling floor.
    load: np.ndarray  # [link]: the width of its unplaced blocks.
    candidates: np.ndarray  # [link]: how many blocks could be placed on it next.
    failures: np.ndarray  # [link]: how often it has overflowed.
    trail: np.ndarray
    decisions: np.ndarray
    cursor: np.ndarray  # The TRAIL's length, the DEPTH, and the blocks FROM and TO that last changed.
    band: int
    rules: Rules
