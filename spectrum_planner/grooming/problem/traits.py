"""A bit for each thing about a trunk that a client may object to, so that most of a client's rules are one mask.

From the lowest bit up: the links, shared risks and sites of the working route; the links of the protection route;
the modes; each strength of protection that the trunk lacks; and whether its two routes may share a site.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_

from spectrum_planner.model.rows import BY_NODE, PROTECTION_STRENGTH, Request
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.routing.allowed import as_protection
from spectrum_planner.routing.route_set import Route


class Traits:
    def __init__(self, context: BuildContext) -> None:
        self._allowed = context.allowed
        self._risks = context.finder.shared_risks
        self._scenario = context.scenario
        self._protection_links = len(self._risks.failures)
        self._sites = self._protection_links - len(self._scenario.sites)
        self._modes = self._protection_links + len(self._scenario.links)
        self._strengths = self._modes + len(self._scenario.modes)
        self._shares_sites = 1 << self._strengths + len(PROTECTION_STRENGTH)

    def of_trunk(self, routes: Sequence[Route], modes: Iterable[int], protection: str, by_node: bool) -> int:
        lacking = range(PROTECTION_STRENGTH[protection] + 1, len(PROTECTION_STRENGTH))
        return (
            (self.of_way(routes[0]) if routes else 0)
            | _bits(link for route in routes[1:] for link in route) << self._protection_links
            | _bits(modes) << self._modes
            | _bits(lacking) << self._strengths
            | self._shares_sites * (not by_node)
        )

    def of_way(self, links: Route) -> int:
        return reduce(or_, map(self._risks.failures_of.__getitem__, links), 0)

    def barred_to(self, client: Request) -> int:
        """By its `avoid`, its pinned route, its modes and its protection."""
        barred = _bits(self._allowed.route_set(client).barred)
        if client.modes:
            modes = enumerate(self._scenario.modes)
            barred |= _bits(at for at, mode in modes if mode.name not in client.modes) << self._modes
        if client.is_protected:
            barred |= _bits(self._allowed.route_set(as_protection(client)).barred) << self._protection_links
            barred |= 1 << self._strengths + PROTECTION_STRENGTH[client.protection]
            barred |= self._shares_sites * (client.disjoint == BY_NODE)
        return barred

    def off(self, route: Route) -> int:
        """The links that are not on a route."""
        return (1 << len(self._scenario.links)) - 1 & ~_bits(route)

    def of_via(self, client: Request) -> tuple[int, ...]:
        return tuple(
            1 << (self._sites + each if each >= 0 else ~each) for each in self._allowed.route_set(client).via
        )

    def between(self, one: Request, other: Request) -> int:
        """What two requests of a diverse group may not both have."""
        return self._risks.counted(self._allowed.disjointness(one, other))


def _bits(numbers: Iterable[int]) -> int:
    return sum(1 << number for number in set(numbers))
