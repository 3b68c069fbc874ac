"""What keeps a request from being served even on an empty network, in words."""

from collections.abc import Iterable

from spectrum_planner.model.bands import slot_mask
from spectrum_planner.model.plan import NO_DISJOINT_ROUTE, NO_ROUTE, OUT_OF_REACH, UNPROFITABLE
from spectrum_planner.model.rows import Request
from spectrum_planner.problem.build.multi_lightpath import Ways, Workshop
from spectrum_planner.routing.disjoint_pairs import needed_by_both, without
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import listed, quoted


class Obstacles:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._shop = scenario, Workshop(scenario)
        self.allowed, self._lighting = self._shop.allowed, self._shop.lighting

    def against(self, request: Request, reason: str | None) -> str:
        """A phrase on why an unserved request cannot be served, or nothing if there is no more to say."""
        if reason == NO_ROUTE:
            rule = self.allowed.why_none(request)
            return rule and f"no route with {rule}"
        if reason == UNPROFITABLE:
            return "its transceivers would cost more than it earns"
        if reason and request.is_protected and (unpaired := self._unpaired(request, reason)):
            return unpaired
        if reason == NO_DISJOINT_ROUTE:
            return self.in_group(request, self._scenario.requests)
        if reason == OUT_OF_REACH:
            shortfall = self._lighting.shortfall(request)
            where = ", on the shortest route" * self._scenario.network.has_loops
            return (
                shortfall
                and shortfall
                + where
                + ", and no chain of regenerators was found" * self._shop.may_regenerate(request)
            )
        if reason and self._scenario.bands and not self._shop.may_regenerate(request):
            return self._no_common_band(request)
        return ""

    def in_group(self, request: Request, others: Iterable[Request]) -> str:
        """What every route of this request needs, and every route of one of these in a diverse group with it."""
        shop = self._shop
        for other in others if request.diverse else ():
            if other.id != request.id and not set(request.diverse or ()).isdisjoint(other.diverse or ()):
                route_sets = self.allowed.route_set(request), self.allowed.route_set(other)
                if risk := needed_by_both(
                    shop.router, shop.shared_risks, route_sets, shop.disjointness(request, other)
                ):
                    return f"it and {quoted(other.id)} are diverse, and both need {risk}"
        return ""

    def _unpaired(self, request: Request, reason: str) -> str:
        ways = Ways(self._shop, request)
        if ways.shortest_pair.pair:
            return "no two disjoint routes were found that are both within reach" * (reason == OUT_OF_REACH)
        if risk := ways.bottleneck:
            return f"every route{self._within_rules(request)} needs {risk}"
        if ways.shortest_pair.settled:
            return "every two of its allowed routes share a link, a risk or a site that they may not"
        return "no two disjoint routes were found, though they may exist"

    def _within_rules(self, request: Request) -> str:
        given = {name: getattr(request, name) for name in ("avoid", "max_km", "max_hops")}
        rules = [name for name, value in (given | {"max_detour": self._scenario.max_detour}).items() if value]
        return f" that is allowed by {' and '.join(rules)}" * bool(rules)

    def _no_common_band(self, request: Request) -> str:
        """Why no mode reaches over any route in a band that it and all those links support, if that is so."""
        scenario, router, route_set = self._scenario, self.allowed.router, self.allowed.route_set(request)
        has_band = has_mode = False
        for name, slots in scenario.spans:
            lacking = frozenset(
                at for at, link in enumerate(scenario.links) if link.bands and name not in link.bands
            )
            if router.shortest(within := without(route_set, lacking), 1):
                modes = [
                    each
                    for each in self._lighting.usable(request)
                    if self._lighting.open_slots[each] & slot_mask([slots])
                ]
                if request.max_gbps is None or any(
                    router.shortest(self._lighting.narrowed(within, each), 1) for each in modes
                ):
                    return ""
                has_band, has_mode = True, has_mode or bool(modes)
        if has_band:
            return (
                "the routes that have its modes' bands are beyond their reach"
                if has_mode
                else "its modes and its links share no band"
            )
        links = [scenario.links[link] for route in self.allowed.shortest(request, 1) for link in route]
        return f"the links {listed({link.bands: link.id for link in links if link.bands}.values())} share no band"
