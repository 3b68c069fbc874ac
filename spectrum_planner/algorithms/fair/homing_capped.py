"""Fair homing of leaves with caps, by rounding the fairest fractional flow.

Problem: each leaf can reach some of the hubs, and can use no more slots than its cap. Choose a hub for
each leaf, so that the shares are as fair as possible. This is NP-hard.

Method: find the fairest shares if a leaf could be split among hubs. Cancel cycles until the split
leaves form a forest, and round so that a hub gains at most one of them.

Guarantee: for every k, the k smallest shares total at least half of the fractional ones.

Cost: O(n) maximum flows for n leaves, and a search of the forest for each cycle.

Source: Kleinberg, Rabani and Tardos, Fairness in Routing and Load Balancing, FOCS 1999, section 2,
non-uniform load balancing. They use Megiddo's flow, and the rounding of Lenstra, Shmoys and Tardos.

Example: two hubs have 6 slots each. The middle leaf would ideally take 4 from one and 1 from the other,
and is sent to the first.

>>> splits = fairest_fractional(reach=[[0], [0, 1], [1]], caps=[2, 6, 6], capacity=6)
>>> [{hub: int(slots) for hub, slots in split.items()} for split in splits]
[{0: 2}, {0: 4, 1: 1}, {1: 5}]
>>> move_to_idle_hubs(round_to_hubs(splits), reach=[[0], [0, 1], [1]], caps=[2, 6, 6], capacity=6)
[0, 0, 1]
"""

import operator
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

from spectrum_planner.algorithms.fair.flows import Flow, max_flow

Split = dict[int, Fraction]  # hub → the slots that a leaf has there
_UNLIMITED = 2**50
_PASSES = 2
_MOST_WORK = 5_000_000


def water_level(caps: Sequence[int], total: int) -> Fraction:
    """The share at which `total` slots run out, if all leaves rise together and each stops at its cap.

    It is the largest cap if there are slots enough for all.
    """
    for at, cap in enumerate(sorted(caps)):
        if cap * (len(caps) - at) >= total:
            return Fraction(total, len(caps) - at)
        total -= cap
    return Fraction(max(caps))


def fairest_fractional(reach: Sequence[Sequence[int]], caps: Sequence[int], capacity: int) -> list[Split]:
    """The fairest slots for each leaf at each hub, if a leaf could be split among the hubs it reaches.

    It tries one level for all leaves. If no flow delivers that, the minimum cut parts the leaves that
    must get less from the rest, and each group is solved by itself.
    """
    splits: list[Split] = [{} for _ in reach]
    groups = [{leaf: list(hubs) for leaf, hubs in enumerate(reach)}]
    while groups:
        if not (group := groups.pop()):
            continue
        most = _flow_to_hubs(group, [caps[leaf] for leaf in group], capacity).value
        level = water_level([caps[leaf] for leaf in group], most)
        scale = level.denominator
        flow = _flow_to_hubs(
            group, [min(caps[leaf] * scale, level.numerator) for leaf in group], capacity * scale
        )
        if flow.value == most * scale:
            pairs = ((leaf, hub) for leaf, hubs in group.items() for hub in hubs)
            for (leaf, hub), units in zip(pairs, flow.on_arcs):
                if units:
                    splits[leaf][hub] = Fraction(units, scale)
            continue
        poorer = {
            leaf: hubs for node, (leaf, hubs) in enumerate(group.items(), 2) if node in flow.source_side
        }
        full = {hub for hubs in poorer.values() for hub in hubs}
        richer = {
            leaf: [hub for hub in hubs if hub not in full]
            for leaf, hubs in group.items()
            if leaf not in poorer
        }
        groups += [poorer, richer]
    return splits


def _flow_to_hubs(group: dict[int, list[int]], wanted: Sequence[int], capacity: int) -> Flow:
    """The maximum flow from these leaves to their hubs, when each leaf asks for its `wanted` slots.

    Node 0 is the source and 1 the sink; then come the leaves and the hubs. Leaf-to-hub arcs are first.
    """
    first_hub = 2 + len(group)
    arcs = [
        (node, first_hub + hub, _UNLIMITED) for node, hubs in enumerate(group.values(), 2) for hub in hubs
    ]
    arcs += [(hub, 1, capacity) for hub in sorted({head for _, head, _ in arcs})]
    return max_flow(arcs + [(0, node, slots) for node, slots in enumerate(wanted, 2)], 0, 1)


def round_to_hubs(splits: Sequence[Split]) -> list[int]:
    """Choose one hub for each leaf, so that no hub gains more than one of the leaves that were split.

    The split leaves are made a forest. Each tree is rooted at a hub, and each leaf goes to a hub below
    it.
    """
    forest = _Forest()
    for leaf, split in enumerate(splits):
        forest.add(leaf, dict(split))
    hub_of = {leaf: next(iter(split)) for leaf, split in forest.splits.items() if len(split) == 1}
    for root in list(forest.leaves_at):
        below = [root]
        for hub in below:
            for leaf in forest.leaves_at[hub]:
                if leaf not in hub_of:
                    children = [child for child in forest.splits[leaf] if child != hub]
                    hub_of[leaf] = max(children, key=forest.splits[leaf].__getitem__)
                    below += children
    return [hub_of[leaf] for leaf in range(len(splits))]


class _Forest:
    """The leaves that are split among hubs, kept free of cycles without changing any total."""

    def __init__(self) -> None:
        self.splits: dict[int, Split] = {}
        self.leaves_at: dict[int, set[int]] = defaultdict(set)

    def add(self, leaf: int, split: Split) -> None:
        while len(split) > 1 and (chain := self._chain_between(split)):
            self._cancel(split, chain)
        self.splits[leaf] = split
        if len(split) > 1:
            for hub in split:
                self.leaves_at[hub].add(leaf)

    def _chain_between(self, split: Split) -> list[int] | None:
        """A path (hub, leaf, hub, …) between two hubs of this split, with which it would close a cycle."""
        for start in split:
            chains = [[start]]
            for chain in chains:
                if chain[-1] != start and chain[-1] in split:
                    return chain
                for leaf in self.leaves_at[chain[-1]].difference(chain[-2:-1]):
                    chains += [[*chain, leaf, hub] for hub in self.splits[leaf] if hub != chain[-1]]
        return None

    def _cancel(self, split: Split, chain: list[int]) -> None:
        """Move slots round the cycle until one of its edges is empty."""
        hubs, leaves = chain[::2], chain[1::2]
        moves = [(self.splits[leaf], *hop) for leaf, hop in zip(leaves, pairwise(hubs))] + [
            (split, hubs[-1], hubs[0])
        ]
        slots = min(each[giver] for each, giver, _ in moves)
        for each, giver, taker in moves:
            each[giver] -= slots
            each[taker] += slots
            if not each[giver]:
                del each[giver]
        for leaf, hop in zip(leaves, pairwise(hubs)):
            for hub in hop:
                if hub not in self.splits[leaf] or len(self.splits[leaf]) == 1:
                    self.leaves_at[hub].discard(leaf)


def move_to_idle_hubs(
    hub_of: list[int], reach: Sequence[Sequence[int]], caps: Sequence[int], capacity: int
) -> list[int]:
    """Rounding can leave a hub idle. Move a leaf wherever it gains and no prefix sum of the shares falls."""
    hub_of, at_hub = list(hub_of), defaultdict[int, list[int]](list)
    for leaf, hub in enumerate(hub_of):
        at_hub[hub].append(caps[leaf])

    def prefix_sums(*groups: list[int]) -> Iterator[Fraction]:
        levels = [(group, water_level(group, capacity)) for group in groups if group]
        return accumulate(sorted(min(level, Fraction(cap)) for group, level in levels for cap in group))

    crowd = max(map(len, at_hub.values()), default=1)
    for leaf in ([*range(len(hub_of))] * _PASSES)[: _MOST_WORK // crowd]:
        for hub in reach[leaf]:
            old, new = at_hub[hub_of[leaf]], at_hub[hub]
            level, joined = water_level(old, capacity), [*new, caps[leaf]]
            if hub != hub_of[leaf] and level < caps[leaf] and level < water_level(joined, capacity):
                (left := list(old)).remove(caps[leaf])
                if all(map(operator.ge, prefix_sums(left, joined), prefix_sums(old, new))):
                    at_hub[hub_of[leaf]], at_hub[hub], hub_of[leaf] = left, joined, hub
    return hub_of
