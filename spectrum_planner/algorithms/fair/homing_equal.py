"""The fairest homing of equal leaves.

Problem: each leaf can reach some of the hubs, and a hub is shared equally among its leaves. Choose a hub
for each leaf, so that the sorted shares are as large as possible, from the smallest up.

Method: for d = 1, 2, … place as many leaves as possible with at most d a hub, by augmenting paths.

Guarantee: no homing is fairer.

Cost: leaves + hubs augmenting searches, each breadth-first over the hubs.

Source: Kleinberg, Rabani and Tardos, Fairness in Routing and Load Balancing, FOCS 1999, section 2,
uniform load balancing.

Example: two leaves reach only hub 0, so the two that have a choice go to hub 1.

>>> home_equal(reach=[[0, 1], [0, 1], [0], [0]], hub_count=2)
[1, 1, 0, 0]
"""

from collections import defaultdict
from collections.abc import Sequence


def home_equal(reach: Sequence[Sequence[int]], hub_count: int) -> list[int]:
    """The hub of each leaf, given the hubs that each can reach."""
    homing = _Homing(reach, hub_count)
    growing = list(range(hub_count))
    while growing:
        growing = [hub for hub in growing if homing.augment(hub)]
    return homing.hub_of


class _Homing:
    def __init__(self, reach: Sequence[Sequence[int]], hub_count: int) -> None:
        self._reach = reach
        self.hub_of = [-1] * len(reach)
        # movable[h][g] holds the leaves now at hub g that could move to h; g = −1 for those at none.
        self._movable: list[dict[int, set[int]]] = [defaultdict(set) for _ in range(hub_count)]
        self._settled: set[int] = set()
        for leaf, hubs in enumerate(reach):
            for hub in hubs:
                self._movable[hub][-1].add(leaf)

    def augment(self, start: int) -> bool:
        """Give this hub one more leaf, by a chain of moves that leaves every other hub's count alone."""
        taker: dict[int, int | None] = {start: None}
        frontier = [] if start in self._settled else [start]
        for hub in frontier:
            if -1 in self._movable[hub]:
                self._shift_along(hub, taker)
                return True
            onward = [
                giver for giver in self._movable[hub] if giver not in taker and giver not in self._settled
            ]
            taker.update(dict.fromkeys(onward, hub))
            frontier += onward
        self._settled.update(frontier)
        return False

    def _shift_along(self, last: int, taker: dict[int, int | None]) -> None:
        giver, hub = -1, last
        while True:
            self._move(next(iter(self._movable[hub][giver])), hub)
            if (onward := taker[hub]) is None:
                return
            giver, hub = hub, onward

    def _move(self, leaf: int, hub: int) -> None:
        before, self.hub_of[leaf] = self.hub_of[leaf], hub
        for each in self._reach[leaf]:
            movable = self._movable[each]
            movable[before].remove(leaf)
            if not movable[before]:
                del movable[before]
            movable[hub].add(leaf)
