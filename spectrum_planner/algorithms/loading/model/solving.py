"""A limit on the loss of every design: by the linear program with cuts, and for a small problem by branch and bound."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.loading.model.capacity import Capacity
from spectrum_planner.algorithms.loading.model.cuts import Cuts
from spectrum_planner.algorithms.loading.model.flows import Arc, Commodity, Flows, by_source, each_kind
from spectrum_planner.algorithms.loading.model.program import Program
from spectrum_planner.algorithms.loading.problem import Carrier, Design, Loading, VirtualLink
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.model.rows import PROTECTION_STRENGTH

MOST_LINKS = 16_000  # With more virtual links than this, there is no program.
_MOST_FLOWS, _MOST_WHOLE_FLOWS = 12_000, 2_500
_MOST_SITES_FOR_CUTS = 400
_ROUNDS, _CUTS_A_ROUND, _LEAST_GAIN = 30, 80, 3e-4
_WORK = 3e8  # Iterations of the simplex method, times columns.
_OVERRUN = 4  # A round that has begun may take so many times that, as one that is cut short proves little.
_NODES_BY_FLOWS = 400_000


class Limit(NamedTuple):
    loss: float  # No design loses less. Infinite if none serves the required clients.
    design: Design | None = None


def relaxed_limit(loading: Loading, budget: Budget, most_left_out: float = math.inf) -> float:
    """It holds for the designs that leave out at most this rate in all."""
    groups = max(
        1,
        _MOST_FLOWS
        // max(1, _flows_of_a_commodity(loading) * len({kind.protection for kind in loading.clients})),
    )
    return _Model(loading, by_source(loading, groups), most_left_out).tighten(budget)


def is_small(loading: Loading) -> bool:
    return _whole_flows(loading) <= _MOST_WHOLE_FLOWS


def exact_limit(loading: Loading, budget: Budget, below: float, most_left_out: float = math.inf) -> Limit:
    """The least loss if that is `below` a value, with its design. Branch and bound may stop short of both."""
    model = _Model(loading, each_kind(loading), most_left_out)
    model.capacity.pack()
    if (least := model.tighten(budget)) >= below:
        return Limit(least)
    nodes = 2**30 if budget.timed else _NODES_BY_FLOWS // max(100, _whole_flows(loading))
    solved = model.program.whole(budget, nodes, below)
    return Limit(max(least, solved.least), None if solved.values is None else model.design(solved.values))


def _flows_of_a_commodity(loading: Loading) -> int:
    return sum(
        loading.switches[source] * (1 + loading.switches[target])
        for link in loading.links
        for source, target in link.directions()
    )


def _whole_flows(loading: Loading) -> int:
    """About how many columns of flow the exact program has."""
    arcs = [(ends, link.traits) for link in loading.links for ends in link.directions()]
    commodities = each_kind(loading)
    if len(commodities) * len(arcs) > 100 * _MOST_WHOLE_FLOWS:
        return len(commodities) * len(arcs)
    return sum(
        (source == kind.source or loading.switches[source])
        and (target == kind.target or loading.switches[target])
        for kind in (loading.clients[each.kinds[0]] for each in commodities)
        for (source, target), traits in arcs
        if not traits & kind.barred and source != kind.target and target != kind.source
    )


class _Model:
    def __init__(self, loading: Loading, commodities: Sequence[Commodity], most_left_out: float) -> None:
        self._loading, self.program = loading, Program()
        self._flows = Flows(self.program, loading, commodities)
        self.capacity = Capacity(self.program, loading, self._flows)
        if most_left_out < math.inf:
            self.program.row((term for terms in self._flows.left_out for term in terms), upper=most_left_out)
        strengths = sorted({PROTECTION_STRENGTH[kind.protection] for kind in loading.clients})
        self._cuts = [
            Cuts(self.program, loading, self._flows, self.capacity, strength)
            for strength in strengths * (len(loading.switches) <= _MOST_SITES_FOR_CUTS)
        ]

    def tighten(self, budget: Budget) -> float:
        """Solve in fractions, add the rows that the solution breaks, and go on while the limit rises."""
        least, program, stalled = 0.0, self.program, 0
        iterations = int(_WORK / max(1, len(program)) * (4 if budget.timed else 1))
        for _ in range(_ROUNDS):
            solved = program.relaxed(budget, min(2**30, _OVERRUN * iterations))
            stalled = stalled + 1 if solved.least <= least * (1 + _LEAST_GAIN) else 0
            least = max(least, solved.least)
            if solved.values is None or stalled > 2 or program.iterations >= iterations:
                break
            most = max(_CUTS_A_ROUND, len(self._loading.switches))
            if not self._link_flows(solved.values) + sum(
                each.add_violated(solved.values, most) for each in self._cuts
            ):
                break
        return least

    def _link_flows(self, values: np.ndarray) -> int:
        added, known = 0, values.tolist()
        for link, (flows, trunks) in enumerate(zip(self._flows.on_link, self.capacity.trunks)):
            for flow in (each for each in flows if known[each.column] > 1e-7):
                room = sum(known[each.column] * min(flow.most, each.carrier.capacity) for each in trunks)
                if known[flow.column] * flow.unit > room + 1e-4 * flow.most:
                    self.capacity.link_flow_to_trunks(link, flow)
                    added += 1
        return added

    def design(self, values: np.ndarray) -> Design | None:
        """The chains of whole flows, packed into their trunks with the largest first. None if they do not fit."""
        loading, counts = self._loading, values.astype(int).tolist()
        ways: list[list[int]] = []  # The links of each single client.
        for commodity, arcs in zip(self._flows.commodities, self._flows.arcs):
            source = loading.clients[commodity.kinds[0]].source
            ways += [_take_path(source, arcs, counts) for _ in range(commodity.number)]
        trunks: list[tuple[VirtualLink, Carrier]] = []
        # By link: a trunk, and its pattern.
        places: dict[int, list[tuple[int, Counter[int]]]] = defaultdict(list)
        for number, (link, bought) in enumerate(zip(loading.links, self.capacity.packed)):
            for each in (column for column in bought for _ in range(counts[column.column])):
                places[number].append((len(trunks), Counter(each.pattern)))
                trunks.append((link, each.carrier))
        rates = [loading.clients[kind].rate for kind in loading.each_client()]
        room = [each.capacity for _, each in trunks]
        chains: list[tuple[int, ...]] = [()] * len(ways)
        for client in sorted(range(len(ways)), key=lambda each: -rates[each]):
            rate = rates[client]
            for number in ways[client]:
                fitting = (
                    each
                    for each in places[number]
                    if room[each[0]] >= rate and (not each[1] or each[1][rate])
                )
                if (place := next(fitting, None)) is None:
                    return None
                room[place[0]] -= rate
                place[1].subtract([rate] if place[1] else [])
                chains[client] += (place[0],)
        return Design(trunks, chains)


def _take_path(source: int, arcs: Sequence[Arc], counts: list[int]) -> list[int]:
    """The links of one client's path, without its loops. The path is taken out of the `counts`."""
    sites, links = [source], list[int]()
    while arc := next((each for each in arcs if each.source == sites[-1] and counts[each.column]), None):
        counts[arc.column] -= 1
        if arc.target in sites:
            kept = sites.index(arc.target)
            sites, links = sites[: kept + 1], links[:kept]
        else:
            sites, links = [*sites, arc.target], [*links, arc.link]
    return links
