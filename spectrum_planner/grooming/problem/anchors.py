"""The ways that clients must keep apart from, which are settled before any trunk is chosen.

Those are the ways of the live clients, and of each ungroomed request that shares a diverse group with a client. The
planner knows nothing of clients, so such a request is pinned to a route that leaves them one.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from spectrum_planner.grooming.problem.situation import Situation
from spectrum_planner.model.rows import ONE_PLUS_ONE, Request
from spectrum_planner.problem.build.request_options import OptionFactory
from spectrum_planner.problem.build.route_choice import RouteChoice
from spectrum_planner.routing.route_set import Route, RouteSet

_ROUTES_TRIED = 12


class Anchors:
    def __init__(self, situation: Situation) -> None:
        self._situation, self._context, self._groups = situation, situation.context, defaultdict(list)
        scenario, earlier = situation.scenario, situation.earlier
        for request in (each for each in scenario.requests if each.diverse):
            for group in request.diverse or ():
                self._groups[group].append(request)
        lit = {name: given.links for name, given in earlier.live.items()}
        lit |= {
            name: tuple(link for each in chain for link in lit[each])
            for name, chain in earlier.clients.items()
        }
        members = {each.id: each for group in self._groups.values() for each in group}
        self.ways: dict[str, Route] = {
            name: [scenario.network.link_number[link] for link in lit[name]]
            for name in members
            if name in lit
        }
        # Those of `ways` that are the same in every plan.
        self.fixed = {
            name for name in self.ways if name in earlier.clients or not situation.options.max_moves
        }
        # By id, with no links if no route was found.
        self.pinned: dict[str, tuple[str, ...]] = {}
        for request in sorted(situation.ungroomed, key=lambda each: not each.required):
            if any(map(scenario.is_client, self.mates(request))):
                way = self.ways.get(request.id) or self._route_for(request)
                self.pinned[request.id] = tuple(scenario.links[link].id for link in way)
                self.ways[request.id] = way

    def mates(self, request: Request) -> list[Request]:
        """The others of its diverse groups."""
        others = (
            each for group in request.diverse or () for each in self._groups[group] if each.id != request.id
        )
        return list({each.id: each for each in others}.values())

    def routes_left(self, request: Request) -> RouteSet:
        """Its routes that keep apart from the ways so far."""
        allowed = self._context.allowed
        route_set = allowed.route_set(request)
        for mate in (each for each in self.mates(request) if each.id in self.ways):
            route_set = allowed.finder.disjoint_from(
                self.ways[mate.id], route_set, allowed.disjointness(request, mate)
            )
        return route_set

    def _route_for(self, request: Request) -> Route:
        """The shortest of those that leave a route to the most of its groups."""
        finder, allowed = self._context.finder, self._context.allowed
        waiting = [(each, self.routes_left(each)) for each in self.mates(request) if each.id not in self.ways]

        def blocked(route: Route) -> int:
            left = (
                finder.disjoint_from(route, routes, allowed.disjointness(request, each))
                for each, routes in waiting
            )
            return sum(not finder.shortest(each) for each in left)

        return min(self._lightable(request), key=blocked, default=())

    def _lightable(self, request: Request) -> Iterator[Route]:
        context, route_set = self._context, self.routes_left(request)
        factory = OptionFactory(context, False, True)
        pairs = RouteChoice(context, replace(request, protection=ONE_PLUS_ONE)).pairs
        routes = (
            *context.finder.shortest(route_set, _ROUTES_TRIED),
            *(route for pair in pairs for route in pair),
        )
        for route in (
            each for each in dict.fromkeys(routes) if context.finder.graph.keeps_rules(each, route_set)
        ):
            pinned = replace(request, links=tuple(context.scenario.links[link].id for link in route))
            if factory.for_new(pinned, [route], required=True).listed:
                yield route
