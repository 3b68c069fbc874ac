"""The clients as flows over the virtual links.

A commodity goes from its sources to its targets either on one link, or by a first leg to a site that switches, legs
between such sites, and a last leg. With one kind of client in each commodity, whole flows are exactly the chains.
Merging commodities makes the program smaller and weaker, but leaves its bound true.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_
from typing import NamedTuple

from spectrum_planner.algorithms.loading.model.program import Program, Terms
from spectrum_planner.algorithms.loading.problem import NO_LIMITS, Loading


class Commodity(NamedTuple):
    kinds: Sequence[int]
    unit: int  # The rate that a flow of 1 stands for.
    number: int = 0  # If it has one kind: how many of those clients.


class Arc(NamedTuple):
    column: int
    link: int
    source: int
    target: int


class Flow(NamedTuple):
    column: int
    unit: int
    most: float  # The rate of all the clients that it could carry.


def each_kind(loading: Loading) -> list[Commodity]:
    """Limits and `via` bind each client's own chain, so such a client is a commodity by itself."""
    commodities = []
    for at, kind in enumerate(loading.clients):
        is_single = kind.limits != NO_LIMITS or bool(kind.via)
        commodities += (
            [Commodity([at], kind.rate, 1)] * kind.number
            if is_single
            else [Commodity([at], kind.rate, kind.number)]
        )
    return commodities


def by_source(loading: Loading, groups: int) -> list[Commodity]:
    """The clients of each protection, in at most so many groups of sources."""
    merged, sources = defaultdict(list), list(dict.fromkeys(kind.source for kind in loading.clients))
    group_of = {source: at % groups for at, source in enumerate(sources)}
    for at, kind in enumerate(loading.clients):
        merged[group_of[kind.source], kind.protection, kind.may_change, kind.has_route].append(at)
    unit = max(kind.rate for kind in loading.clients)
    return [Commodity(kinds, unit) for kinds in merged.values()]


class Flows:
    def __init__(self, program: Program, loading: Loading, commodities: Sequence[Commodity]) -> None:
        self._program, self._loading, self.commodities = program, loading, commodities
        self.on_link: list[list[Flow]] = [[] for _ in loading.links]
        # The rate of each kind that is not served.
        self.left_out: list[Terms] = [[] for _ in loading.clients]
        self.arcs: list[list[Arc]] = []  # Of each commodity.
        self._leaving = defaultdict(list)
        for number, link in enumerate(loading.links):
            for source, target in link.directions():
                self._leaving[source].append((target, number))
        for commodity in commodities:
            self.arcs.append([])
            self._route(commodity)
        self._keep_rules()

    def _route(self, commodity: Commodity) -> None:
        program, kinds, unit = self._program, self._loading.clients, commodity.unit
        demands: dict[tuple[int, int], float] = defaultdict(float)
        met: dict[tuple[int, int], Terms] = defaultdict(list)  # Without a change of trunks, or not at all.
        for at in commodity.kinds:
            kind = kinds[at]
            demands[kind.source, kind.target] += (
                size := (commodity.number or kind.number) * kind.rate / unit
            )
            if not kind.required:
                column = program.column(kind.income * unit / kind.rate, size, bool(commodity.number))
                met[kind.source, kind.target].append((column, 1))
                self.left_out[at].append((column, unit))
        sent, received = _totals(demands, 0), _totals(demands, 1)
        leaving, arriving, passing = (defaultdict[int, Terms](list) for _ in range(3))
        for source, target, link in self._usable(commodity, sent):
            if (source, target) in demands:
                met[source, target].append(
                    (self._flow(commodity, link, source, target, demands[source, target]), 1)
                )
        hubs = self._hubs(commodity, sent, received)
        for source, hub, link in self._usable(commodity, sent):
            if hub in hubs:
                leaving[source].append((column := self._flow(commodity, link, source, hub, sent[source]), 1))
                passing[hub].append((column, 1))
        total = sum(sent.values())
        for hub, onward, link in self._usable(commodity, hubs):
            if onward in received:
                arriving[onward].append(
                    (column := self._flow(commodity, link, hub, onward, received[onward], True), 1)
                )
                passing[hub].append((column, -1))
            if onward in hubs:
                passing[onward].append((column := self._flow(commodity, link, hub, onward, total, True), 1))
                passing[hub].append((column, -1))
        for (source, target), size in demands.items():
            leaving[source] += met[source, target]
            arriving[target] += met[source, target]
            if len(demands) > 1 and len(met[source, target]) > 1:
                program.row(met[source, target], upper=size)
        for terms, sizes in ((leaving, sent), (arriving, received), (passing, dict.fromkeys(hubs, 0.0))):
            for site, size in sizes.items():
                program.row(terms[site], size, size)

    def _hubs(self, commodity: Commodity, *ends: dict[int, float]) -> dict[int, float]:
        """The sites at which it may change trunks. None does so at an end that all its clients have."""
        if not self._loading.clients[commodity.kinds[0]].may_change:
            return {}
        own = {site for sites in ends if len(sites) == 1 for site in sites}
        return {
            site: 0 for site, switches in enumerate(self._loading.switches) if switches and site not in own
        }

    def _usable(self, commodity: Commodity, sources: dict[int, float]) -> Iterator[tuple[int, int, int]]:
        kinds, links = [self._loading.clients[at] for at in commodity.kinds], self._loading.links
        barred, least_rate = reduce(and_, (kind.barred for kind in kinds)), min(kind.rate for kind in kinds)
        for source in sources if kinds[0].has_route else ():
            for target, number in self._leaving[source]:
                link = links[number]
                if not link.traits & barred and any(each.capacity >= least_rate for each in link.carriers):
                    yield source, target, number

    def _flow(
        self, commodity: Commodity, link: int, source: int, target: int, most: float, changes: bool = False
    ) -> int:
        cost = changes * self._loading.change_cost * commodity.unit
        column = self._program.column(cost, most, bool(commodity.number))
        self.on_link[link].append(Flow(column, commodity.unit, most * commodity.unit))
        self.arcs[-1].append(Arc(column, link, source, target))
        return column

    def _keep_rules(self) -> None:
        """The limits, `via` and diverse groups of single clients. The order of a `via` is not kept."""
        kinds, links = self._loading.clients, self._loading.links
        single = {each.kinds[0]: arcs for each, arcs in zip(self.commodities, self.arcs) if each.number == 1}
        for commodity, arcs in zip(self.commodities, self.arcs):
            if commodity.number != 1:
                continue
            kind = kinds[at := commodity.kinds[0]]
            for place, limit in enumerate(kind.limits):
                if limit < math.inf:
                    self._program.row(
                        ((arc.column, links[arc.link].sums[place]) for arc in arcs), upper=limit
                    )
            first_legs = {arc.column: -1.0 for arc in arcs if arc.source == kind.source}
            for trait in kind.via:
                passing = {arc.column: first_legs.get(arc.column, 0) + 1 for arc in self._with(arcs, trait)}
                self._program.row((first_legs | passing).items(), lower=0)
            for mate, traits in (each for each in kind.apart if each[0] > at):
                self._keep_apart(arcs, single[mate], traits)

    def _keep_apart(self, arcs: Sequence[Arc], others: Sequence[Arc], traits: int) -> None:
        """Each thing that can fail goes to one of the two clients. Either may pass it on several of its trunks."""
        for trait in (1 << bit for bit in range(traits.bit_length()) if traits >> bit & 1):
            own, its = self._with(arcs, trait), self._with(others, trait)
            if own and its:
                is_own = self._program.column(0, 1)
                for site in {arc.source for arc in own}:
                    self._program.row(
                        [*((arc.column, 1) for arc in own if arc.source == site), (is_own, -1)], upper=0
                    )
                for site in {arc.source for arc in its}:
                    self._program.row(
                        [*((arc.column, 1) for arc in its if arc.source == site), (is_own, 1)], upper=1
                    )

    def _with(self, arcs: Sequence[Arc], trait: int) -> list[Arc]:
        return [arc for arc in arcs if self._loading.links[arc.link].traits & trait]


def _totals(demands: dict[tuple[int, int], float], end: int) -> dict[int, float]:
    totals: dict[int, float] = defaultdict(float)
    for ends, size in demands.items():
        totals[ends[end]] += size
    return dict(totals)
