"""Make virtual links: on given routes, in each mode that can light them, or of a trunk that has its slots."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache

from spectrum_planner.algorithms.loading.problem import Carrier, Clients, VirtualLink
from spectrum_planner.grooming.problem.kinds import Kinds
from spectrum_planner.grooming.problem.situation import Situation
from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.places import ROLES, end_to_end
from spectrum_planner.model.plan import Trunk
from spectrum_planner.model.rows import BY_LINK, BY_NODE, OPTICAL, SHARED, TrunkRequest
from spectrum_planner.routing.regenerators import Carriers
from spectrum_planner.routing.route_set import Route

Ends = tuple[int, int]


class VirtualLinks:
    def __init__(self, situation: Situation, kinds: Kinds) -> None:
        self._situation, self._kinds, self.context = situation, kinds, situation.context
        self._scenario, self._graph = situation.scenario, situation.context.finder.graph
        self._rates = [as_fraction(mode.gbps) for mode in self._scenario.modes]
        # The modes that can hold a client.
        self.modes = [at for at, rate in enumerate(self._rates) if kinds.capacity(rate)]
        self.switches = [site.switch for site in self._scenario.sites]
        self._lightpaths = cache(self._fewest_lightpaths)
        self.carrier = cache(self._carrier)
        # A client that may use only some modes rides a link that has no other.
        is_restricted = any(each.modes for each in kinds.examples)
        self._mode_sets = [self.modes, *([each] for each in self.modes if is_restricted)]
        self._live_loads: dict[str, Fraction] = defaultdict(Fraction)
        for name, chain in situation.earlier.clients.items():
            for trunk in chain:
                self._live_loads[trunk] += as_fraction(situation.requests[name].max_gbps)
        self.live = self.of_trunks(situation.earlier.trunks.values())

    def on(self, source: int, routes: Sequence[Route], protection: str) -> list[VirtualLink]:
        """The links on a working route and any protection route. There are none if no mode can light those."""
        carriers = {}
        for mode in self.modes:
            counts = [self._lightpaths(source, tuple(route), mode) for route in routes]
            if all(counts) and (protection not in (OPTICAL, SHARED) or max(counts) == 1):
                carriers[mode] = self.carrier(mode, 1 if protection == SHARED else sum(counts))
        sites = [set(self._graph.sites_along(source, route)[1:-1]) for route in routes]
        by_node = len(routes) > 1 and sites[0].isdisjoint(sites[1])
        offers = dict.fromkeys(
            tuple(carriers[each] for each in modes if each in carriers) for modes in self._mode_sets
        )
        return [self._link(source, routes, each, protection, by_node) for each in offers if each]

    def of_trunks(self, trunks: Iterable[Trunk]) -> list[VirtualLink]:
        """A link for each that has room beside its live clients. A live trunk costs nothing more."""
        network, links = self._scenario.network, []
        for trunk in trunks:
            mode = list(self._situation.modes).index(trunk.transceiver_mode or "")
            equipped = 1 if trunk.protection == SHARED else len(trunk.paths)
            carrier = self.carrier(mode, equipped * (trunk.id not in self._situation.earlier.trunks))
            if room := self._kinds.capacity(max(Fraction(0), self._rates[mode] - self._live_loads[trunk.id])):
                named = (end_to_end(trunk.in_role(role))[1] for role in ROLES)
                routes = [[network.link_number[name] for name in each] for each in named if each]
                source, carriers = network.site_number[trunk.route[0]], (carrier._replace(capacity=room),)
                link = self._link(source, routes, carriers, trunk.protection, trunk.disjoint == BY_NODE)
                links.append(link._replace(trunk=trunk.id))
        return links

    def request(self, ends: Ends, protection: str, disjoint: str = BY_LINK) -> TrunkRequest:
        """One for a single carrier of any mode, under no rules."""
        source, target = (self._scenario.sites[site].name for site in ends)
        least = min(mode.gbps for mode in self._scenario.modes)
        return TrunkRequest(
            "", source, target, min_gbps=least, max_gbps=least, protection=protection, disjoint=disjoint
        )

    def pairs(self, kinds: Sequence[Clients], hubs: Mapping[int, Sequence[int]] | None = None) -> list[Ends]:
        """The pairs of sites between which these kinds could ride a trunk. `hubs` has those to try from each site."""
        every = [site for site, switches in enumerate(self.switches) if switches]
        changing = [kind for kind in kinds if kind.may_change]
        pairs = [(kind.source, kind.target) for kind in kinds]
        for site in dict.fromkeys((*(kind.source for kind in changing), *every * bool(changing))):
            pairs += [(site, hub) for hub in (hubs[site] if hubs else every)]
        for site in dict.fromkeys(kind.target for kind in changing):
            pairs += [(hub, site) for hub in (hubs[site] if hubs else every)]
        is_directed = self._scenario.network.has_one_way
        return list(
            dict.fromkeys(
                each if is_directed else (min(each), max(each)) for each in pairs if each[0] != each[1]
            )
        )

    def unlit_modes(self, source: int, route: Route) -> Iterator[int]:
        return (mode for mode in self.modes if not self._lightpaths(source, tuple(route), mode))

    def _carrier(self, mode: int, lightpaths: int) -> Carrier:
        row, guard = self._scenario.modes[mode], self._scenario.guard_slots
        return Carrier(
            self._kinds.capacity(self._rates[mode]), 2 * lightpaths * row.cost, row.slots + guard, mode
        )

    def _link(
        self,
        source: int,
        routes: Sequence[Route],
        carriers: tuple[Carrier, ...],
        protection: str,
        by_node: bool,
    ) -> VirtualLink:
        sums = [self._graph.sums_along(route)[:3] for route in routes]
        return VirtualLink(
            source=source,
            target=self._graph.sites_along(source, routes[0])[-1],
            is_two_way=not any(self._scenario.network.one_way[link] for route in routes for link in route),
            carriers=carriers,
            traits=self._kinds.traits.of_trunk(routes, (each.mode for each in carriers), protection, by_node),
            protection=protection,
            routes=tuple(map(tuple, routes)),
            sums=(*sums[0], *map(max, zip(*sums))),
        )

    def _fewest_lightpaths(self, source: int, route: Route, mode: int) -> int:
        """0 if the mode cannot light the route, even with regenerators, or if the reserved spectrum leaves no room."""
        regenerators, by_length = self.context.regenerators, self.context.finder.by_length
        one = Carriers(mode, self._scenario.modes[mode].slots, 1)
        chains = regenerators.cheapest_chains(source, route, [one], by_length)
        # A lightpath costs 1 and a little for its slots, unless it has no room.
        return min(
            (len(each) for each in chains if regenerators.cost(each, by_length) < len(each) + 1e6), default=0
        )
