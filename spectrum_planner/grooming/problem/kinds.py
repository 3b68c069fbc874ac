"""The clients that are not live, grouped where they are alike, with their rules in the terms of network loading."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from fractions import Fraction
from functools import cache, cached_property
from itertools import zip_longest
from operator import attrgetter

from spectrum_planner.algorithms.loading.problem import NO_LIMITS, Clients, Design
from spectrum_planner.grooming.problem.anchors import Anchors
from spectrum_planner.grooming.problem.situation import Situation
from spectrum_planner.grooming.problem.traits import Traits
from spectrum_planner.model.decimals import as_fraction, common_divisor
from spectrum_planner.model.rows import BY_NODE, Request
from spectrum_planner.routing.allowed import as_protection, has_route_rules
from spectrum_planner.routing.graph import dijkstra
from spectrum_planner.routing.route_set import HOPS, KM, MS, Route

_OF_NO_ACCOUNT = ("id", "groom", "locked", "period", "until")
_all_but_id = attrgetter(*(field.name for field in fields(Request) if field.name not in _OF_NO_ACCOUNT))
_MOST_UNITS = 100_000  # In a carrier, for the rates that can fill it to be worked out.


class Kinds:
    def __init__(self, situation: Situation) -> None:
        self._situation, self._allowed = situation, situation.context.allowed
        self.traits, self.anchors, alike = Traits(situation.context), Anchors(situation), defaultdict(list)
        for client in situation.new_clients:
            alike[client.id if client.diverse else _all_but_id(client)].append(client)
        self.examples: list[Request] = [each[0] for each in alike.values()]
        # Every client, in a design's order.
        self.members: list[Request] = [client for each in alike.values() for client in each]
        # The Gb/s that a rate of 1 stands for.
        self.unit = common_divisor(as_fraction(each.max_gbps) for each in self.examples)
        self._numbers = {each.id: at for at, each in enumerate(self.examples)}
        self.capacity = cache(self._capacity)
        # With just the rules that hold in every plan.
        self.for_bound = [self._kind(each[0], len(each)) for each in alike.values()]

    def for_search(self, routes: Mapping[str, Route]) -> list[Clients]:
        """The kinds with every rule. One with a `via` is held to its route of these, which has that."""
        kinds = []
        for client, kind in zip(self.examples, self.for_bound):
            kind = kind._replace(barred=kind.barred | self._anchored(client, self.anchors.ways))
            if client.via:
                route = routes[client.id]
                limits = _with_hops(kind.limits, max(1, len(route)))
                kind = kind._replace(barred=kind.barred | self.traits.off(route), limits=limits)
            kinds.append(kind)
        return kinds

    def keeps_every_rule(self, design: Design) -> bool:
        """Whether a design for the kinds of `for_bound` keeps apart from the anchors, and has each `via` in order."""
        graph = self._allowed.finder.graph
        for client, chain in zip(self.members, design.chains):
            links, route_set = [design.trunks[each][0] for each in chain], self._allowed.route_set(client)
            if any(link.traits & self._anchored(client, self.anchors.ways) for link in links):
                return False
            way: list[int] = []
            for link in links:
                is_forward = graph.sites_along(route_set.source, way)[-1] == link.source
                way += link.routes[0] if is_forward else link.routes[0][::-1]
            steps = zip_longest(graph.sites_along(route_set.source, way), (~link for link in way))
            passed = (each for step in steps for each in step)
            if chain and not all(each in passed for each in route_set.via):
                return False
        return True

    @cached_property
    def least_sums(self) -> dict[int, list[tuple[float, ...]]]:
        """For the targets of the clients that have limits, the least km, hops and ms from each site."""
        graph = self._allowed.finder.graph
        targets = dict.fromkeys(
            kind.target for kind in self.for_bound if kind.limits != NO_LIMITS or kind.via
        )
        measures = [[sums[kind] * (1 - 1e-13) for sums in graph.sums] for kind in (KM, HOPS, MS)]
        return {
            site: list(zip(*(dijkstra(graph.arriving, each, site).costs for each in measures)))
            for site in targets
        }

    def _capacity(self, gbps: Fraction) -> int:
        """The most of so many Gb/s that whole clients can fill."""
        room = int(gbps / self.unit)
        return room if room > _MOST_UNITS else fullest(room, {kind.rate for kind in self.for_bound})

    def _kind(self, client: Request, number: int) -> Clients:
        route_set, situation = self._allowed.route_set(client), self._situation
        worst = self._allowed.route_set(as_protection(client)).limits if client.is_protected else NO_LIMITS
        limits = (*route_set.limits[:3], *worst[:3])
        if client.route or client.links:  # Only the links of the route are open, so the way can be no other.
            limits = _with_hops(limits, len(client.links or (client.route or ())[1:]))
        mates = self.anchors.mates(client)
        return Clients(
            source=route_set.source,
            target=route_set.target,
            rate=int(as_fraction(client.max_gbps) / self.unit),
            number=number,
            income=0 if situation.for_cost else client.profit * (client.max_gbps or 0),
            required=client.required or situation.for_cost,
            protection=client.protection,
            barred=self.traits.barred_to(client) | self._anchored(client, self.anchors.fixed),
            limits=limits,
            may_change=not (client.is_protected and client.disjoint == BY_NODE),
            # A way with a `via` may pass a site twice, so the lack of a route proves nothing.
            has_route=bool(client.via or not has_route_rules(client) or self._allowed.shortest(client)),
            via=self.traits.of_via(client),
            apart=tuple(
                (self._numbers[each.id], self.traits.between(client, each))
                for each in mates
                if each.id in self._numbers
            ),
        )

    def _anchored(self, client: Request, names: Iterable[str]) -> int:
        barred = 0
        for mate in (each for each in self.anchors.mates(client) if each.id in names):
            barred |= self.traits.of_way(self.anchors.ways[mate.id]) & self.traits.between(client, mate)
        return barred


def fullest(room: int, sizes: Iterable[int]) -> int:
    """The most of this room that any numbers of these sizes can fill."""
    sums = 1  # A bit for each that can be made.
    for size in sizes:
        while size <= room:
            sums, size = (sums | sums << size) & (2 << room) - 1, 2 * size
    return sums.bit_length() - 1


def _with_hops(limits: Sequence[float], hops: int) -> tuple[float, ...]:
    return (*limits[:HOPS], min(limits[HOPS], hops), *limits[HOPS + 1 :])
