"""The fairest binary routing from one hub: every share is the band over a power of two.

Problem: every request runs from one hub to a terminal, and every link has the whole band. Choose one
route and a share for each, as fairly as possible.

Method: find the largest binary share that all can get, and give twice that to as many as possible.
Then route the part of the network inside the smallest minimum cut again, in the same way.

Guarantee: each sorted share is at least half of the fairest fractional one, and the shares total the
maximum flow. They are in 2-approximate equilibrium: none can rise without lowering another that is at
most twice as large.

Cost: O(log² n) maximum flows for n terminals.

Source: Kleinberg, Rabani and Tardos, Fairness in Routing and Load Balancing, FOCS 1999, section 3.

Example: three requests run from site 0 to site 1 of a triangle. One has a route to itself, and two
share the other.

>>> routed = binary_routing(links=[(0, 1), (0, 2), (2, 1)], hub=0, terminals=[1, 1, 1])
>>> [str(share) for share in sorted(each.share for each in routed)]
['1/2', '1/2', '1']
>>> sorted({tuple(each.path) for each in routed})
[(0,), (1, 2)]
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from spectrum_planner.algorithms.fair.flows import Arc, Flow, max_flow, unit_paths

Path = list[int]  # Arc numbers.


class Routed(NamedTuple):
    path: Path
    share: Fraction  # Of one link.


def binary_routing(links: Sequence[tuple[int, int]], hub: int, terminals: Sequence[int]) -> list[Routed]:
    """A path of link numbers and a share for each terminal, all of which the hub must be able to reach.

    Both directions of a link are led through one arc, so that they share its capacity.
    """
    sites = 1 + max(hub, *(site for ends in links for site in ends))
    arcs = []
    for link, (one, other) in enumerate(links):
        entry, leave = sites + 2 * link, sites + 2 * link + 1
        arcs += [(entry, leave), (one, entry), (other, entry), (leave, one), (leave, other)]
    routed = _Graph(arcs, hub, terminals).route()
    return [Routed([arc // 5 for arc in path if arc % 5 == 0], share) for path, share in routed]


class _Graph:
    """A directed graph with unit capacities. Flows count in 1/parts of an arc."""

    def __init__(self, arcs: Sequence[tuple[int, int]], source: int, terminals: Sequence[int]) -> None:
        self.arcs, self.source, self.terminals = arcs, source, terminals
        self.sink = 1 + max(source, *terminals, *(node for arc in arcs for node in arc))

    def route(self) -> list[Routed]:
        """The fairest binary path and share of each terminal. The share halves until all can be served."""
        everyone, parts = range(len(self.terminals)), 1
        flow, paths = self._serve(everyone, [1] * len(self.arcs))
        if len(paths) == len(everyone):
            return [Routed(paths[terminal], Fraction(1)) for terminal in everyone]
        while True:
            finer_flow, finer_paths = self._serve(everyone, [2 * parts] * len(self.arcs))
            if len(finer_paths) == len(everyone):
                return self._refine_inside(flow.source_side, self._congestion_two(paths, parts), parts)
            flow, paths, parts = finer_flow, finer_paths, 2 * parts

    def _serve(self, terminals: Sequence[int], capacities: Sequence[int]) -> tuple[Flow, dict[int, Path]]:
        """A maximum flow of one unit a terminal, and the path of each that is served."""
        arcs = [(*arc, capacity) for arc, capacity in zip(self.arcs, capacities)]
        arcs += [(self.terminals[terminal], self.sink, 1) for terminal in terminals]
        flow = max_flow(arcs, self.source, self.sink)
        paths = unit_paths(arcs, flow.on_arcs, self.source, self.sink)
        return flow, {terminals[path[-1] - len(self.arcs)]: path[:-1] for path in paths}

    def _congestion_two(self, whole: dict[int, Path], parts: int) -> list[Routed]:
        """Keep as many of the `whole` paths as possible, and give everyone else half as much."""
        halved = _stable_origins(whole, self._half_paths(whole, parts))
        kept = {terminal: path for terminal, path in whole.items() if terminal not in halved}
        capacities = [2 * parts] * len(self.arcs)
        for path in kept.values():
            for arc in path:
                capacities[arc] -= 2
        everyone = range(len(self.terminals))
        _, halves = self._serve([terminal for terminal in everyone if terminal not in kept], capacities)
        return [
            Routed(kept[each], Fraction(1, parts))
            if each in kept
            else Routed(halves[each], Fraction(1, 2 * parts))
            for each in everyone
        ]

    def _half_paths(self, whole: dict[int, Path], parts: int) -> list[list[tuple[int, int]]]:
        """Half-size augmenting paths from served terminals to the others.

        Each is given as the (terminal, position) of every whole path that it meets, its origin first.
        """
        strands: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for terminal, path in whole.items():
            for position, arc in enumerate(path):
                strands[arc] += [(terminal, position)] * 2
        count, supply = len(self.arcs), self.sink + 1
        residual: list[Arc] = [
            (*arc, 2 * parts - len(strands[number])) for number, arc in enumerate(self.arcs)
        ]
        residual += [(head, tail, len(strands[number])) for number, (tail, head) in enumerate(self.arcs)]
        residual += [
            (supply, node, 1) if each in whole else (node, self.sink, 1)
            for each, node in enumerate(self.terminals)
        ]
        meetings = []
        for path in unit_paths(residual, max_flow(residual, supply, self.sink).on_arcs, supply, self.sink):
            origin = path[0] - 2 * count
            backward = [strands[arc - count].pop() for arc in path if count <= arc < 2 * count]
            meetings.append([(origin, len(whole[origin])), *backward])
        return meetings

    def _refine_inside(self, inside: set[int], routed: list[Routed], parts: int) -> list[Routed]:
        """Keep each path from where it leaves the smallest minimum cut, and route the inside again."""
        kept = [number for number, (tail, _) in enumerate(self.arcs) if tail in inside]
        # An arc that leaves the cut ends at a node of its own, with a terminal for each part of it.
        exits = {arc: self.sink + arc for arc in kept if self.arcs[arc][1] not in inside}
        within = [terminal for terminal, node in enumerate(self.terminals) if node in inside]
        arcs = [(self.arcs[arc][0], exits.get(arc, self.arcs[arc][1])) for arc in kept]
        stand_ins = [node for node in exits.values() for _ in range(parts)]
        inner = _Graph(arcs, self.source, [self.terminals[each] for each in within] + stand_ins).route()
        inner = [Routed([kept[arc] for arc in path], share) for path, share in inner]
        result = dict(zip(within, inner))
        beginnings: dict[int, list[Path]] = defaultdict(list)
        for path, _ in inner[len(within) :]:
            beginnings[path[-1]] += [path, path]
        outside = [terminal for terminal in range(len(routed)) if terminal not in result]
        # Whole paths go first, so that each takes both halves of one beginning.
        for terminal in sorted(outside, key=lambda terminal: -routed[terminal].share):
            path, share = routed[terminal]
            at = next(at for at, arc in enumerate(path) if arc in exits)
            taken = [beginnings[path[at]].pop() for _ in range(int(2 * parts * share))]
            result[terminal] = Routed(taken[0] + path[at + 1 :], share)
        return [result[terminal] for terminal in range(len(routed))]


def _stable_origins(whole: dict[int, Path], meetings: list[list[tuple[int, int]]]) -> set[int]:
    """The terminals whose share must be halved to make room for those not yet served.

    The half paths are rerouted until each whole path that one of them meets is the origin of one. Those
    origins are the answer.
    """
    met_by: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for half, met in enumerate(meetings):
        for index, (terminal, position) in enumerate(met):
            met_by[terminal].append((position, half, index))
    for candidates in met_by.values():
        candidates.sort()
    begins_at = [0] * len(meetings)
    origins = {met[0][0] for met in meetings}
    waiting = [terminal for terminal in whole if terminal not in origins]
    while waiting:
        terminal = waiting.pop()
        while met_by[terminal]:
            _, half, index = met_by[terminal].pop()
            if index > begins_at[half]:
                waiting.append(meetings[half][begins_at[half]][0])
                begins_at[half] = index
                break
    return {met[index][0] for met, index in zip(meetings, begins_at)}
