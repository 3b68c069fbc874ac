"""The trunks that hold the flows, and the slots that hold the trunks."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from spectrum_planner.algorithms.loading.model.flows import Flow, Flows
from spectrum_planner.algorithms.loading.model.program import Program, Terms
from spectrum_planner.algorithms.loading.problem import Carrier, Loading
from spectrum_planner.model.rows import ONE_PLUS_ONE, OPTICAL

_MOST_PATTERNS = 60  # For one carrier.
_MOST_FIBRE_COLUMNS = 12_000


class Bought(NamedTuple):
    """A column for the number of trunks with this carrier, or of those among them that are packed by one pattern."""

    column: int
    carrier: Carrier
    pattern: Mapping[int, int] | None = None  # How many clients of each rate.


class Capacity:
    def __init__(self, program: Program, loading: Loading, flows: Flows) -> None:
        self._program, self._loading, self._flows = program, loading, flows
        clients = sum(kind.number for kind in loading.clients)
        self.trunks = [
            [
                Bought(program.column(each.cost, 1 if link.trunk else clients), each)
                for each in link.carriers
                if riders
            ]
            for link, riders in zip(loading.links, flows.on_link)
        ]
        self.packed = list(self.trunks)  # By pattern, on the links that have patterns.
        for trunks, riders in zip(self.trunks, flows.on_link):
            if riders:
                scale = max(each.carrier.capacity for each in trunks)
                room = ((each.column, -each.carrier.capacity / scale) for each in trunks)
                program.row([*((flow.column, flow.unit / scale) for flow in riders), *room], upper=0)
        if loading.fibres:
            self._limit_slots()

    def link_flow_to_trunks(self, link: int, flow: Flow) -> None:
        """A flow that would not fill a trunk still needs a whole one for all of it."""
        room = (
            (each.column, -min(flow.most, each.carrier.capacity) / flow.unit) for each in self.trunks[link]
        )
        self._program.row([(flow.column, 1), *room], upper=0)

    def pack(self) -> None:
        """No client is split. This needs flows that count whole clients of one rate.

        If the rates on a link divide each other, it is enough that the clients of each rate or more find places of that
        size. Otherwise each trunk is packed by a pattern, unless there are too many of those.
        """
        numbers = Counter[int]()
        for kind in self._loading.clients:
            numbers[kind.rate] += kind.number
        for link, (trunks, riders) in enumerate(zip(self.trunks, self._flows.on_link)):
            rates = sorted({flow.unit for flow in riders}, reverse=True)
            for rate in rates:
                places = ((each.column, -(each.carrier.capacity // rate)) for each in trunks)
                large = ((flow.column, flow.unit // rate) for flow in riders if flow.unit >= rate)
                self._program.row([*large, *places], upper=0)
            if any(larger % smaller for larger, smaller in pairwise(rates)):
                self._pack_by_patterns(link, {rate: numbers[rate] for rate in rates})

    def _pack_by_patterns(self, link: int, numbers: Mapping[int, int]) -> None:
        program, trunks, packed = self._program, self.trunks[link], []
        every = [
            list(islice(_patterns(each.carrier.capacity, list(numbers.items())), _MOST_PATTERNS + 1))
            for each in trunks
        ]
        if any(len(patterns) > _MOST_PATTERNS for patterns in every):
            return
        for trunk, patterns in zip(trunks, every):
            own = [Bought(program.column(0, sum(numbers.values())), trunk.carrier, each) for each in patterns]
            program.row([*((each.column, 1) for each in own), (trunk.column, -1)], upper=0)
            packed += own
        for rate in numbers:
            places = ((each.column, -each.pattern[rate]) for each in packed if each.pattern)
            program.row(
                [*((flow.column, 1) for flow in self._flows.on_link[link] if flow.unit == rate), *places],
                upper=0,
            )
        self.packed[link] = packed

    def _limit_slots(self) -> None:
        loading, program = self._loading, self._program
        used: list[Terms] = [[] for _ in loading.fibres]
        unrouted = defaultdict[int, dict[int, Terms]](lambda: defaultdict(list))
        for link, trunks in zip(loading.links, self.trunks):
            slots = [] if link.trunk else [(each.column, float(each.carrier.slots)) for each in trunks]
            for number in link.lit_fibres():
                used[number] += slots
            if slots and not link.routes:
                routes = 2 if link.protection in (ONE_PLUS_ONE, OPTICAL) else 1
                unrouted[link.source][link.target] += [(column, width * routes) for column, width in slots]
        if 2 * len(unrouted) * len(loading.fibres) <= _MOST_FIBRE_COLUMNS:
            for source, targets in unrouted.items():
                self._route_slots(source, targets, used)
        bought = [program.column(cost, 1) for cost in loading.upgrade_costs]
        for fibre, terms in zip(loading.fibres, used):
            for more, upgrades in fibre.dark:
                terms.append((is_lit := program.column(0, 1), -more))
                for upgrade in upgrades:
                    program.row([(is_lit, 1), (bought[upgrade], -1)], upper=0)
            program.row(terms, upper=fibre.slots)

    def _route_slots(self, source: int, targets: Mapping[int, Terms], used: Sequence[Terms]) -> None:
        """The slots of the trunks from one site, which have no routes, as a flow over the fibres."""
        balance = defaultdict(
            list, {site: [(column, -width) for column, width in terms] for site, terms in targets.items()}
        )
        for fibre, terms in zip(self._loading.fibres, used):
            most = fibre.slots + sum(slots for slots, _ in fibre.dark)
            directions = [(fibre.source, fibre.target), (fibre.target, fibre.source)]
            for start, end in directions[: 1 + fibre.is_two_way]:
                terms.append((column := self._program.column(0, most, is_whole=False), 1))
                balance[start].append((column, -1))
                balance[end].append((column, 1))
        for terms in (terms for site, terms in balance.items() if site != source):
            self._program.row(terms, 0, math.inf)


def _patterns(room: int, numbers: Sequence[tuple[int, int]]) -> Iterator[dict[int, int]]:
    """Ways to fill a trunk from so many clients of each rate. Every other way is part of one of them."""
    (rate, number), rest = numbers[0], numbers[1:]
    most = min(number, room // rate)
    if not rest:
        yield {rate: most}
        return
    for count in range(most, -1, -1):
        for pattern in _patterns(left := room - count * rate, rest):
            if count == most or sum(size * times for size, times in pattern.items()) + rate > left:
                yield {rate: count} | pattern
        if left >= sum(size * times for size, times in rest):
            return  # All the rest fits already, so fewer of this rate gains nothing.
