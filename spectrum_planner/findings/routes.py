"""How long each route is, and how much longer than it had to be."""

from collections.abc import Sequence
from typing import NamedTuple

from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import Request
from spectrum_planner.routing.allowed import AllowedRoutes
from spectrum_planner.routing.route_set import Route
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import dark_links


class RouteTaken(NamedTuple):
    """Lengths are in km, or in hops if the links have no km."""

    request: Request
    given: Assignment
    length: float
    shortest: float  # Of the lit routes that the request's rules allow.

    @property
    def extra(self) -> float:
        return max(0.0, round(self.length - self.shortest, 6))

    @property
    def extra_share(self) -> float | None:
        return self.extra / self.shortest if self.shortest else None


def routes_taken(
    scenario: Scenario, allowed: AllowedRoutes, pairs: Sequence[tuple[Request, Assignment]]
) -> list[RouteTaken]:
    graph, numbers = allowed.finder.graph, scenario.network.link_number
    dark = dark_links(scenario)

    def shortest(request: Request) -> Sequence[Route]:
        routes = allowed.shortest(request, 1)
        if all(map(dark.isdisjoint, routes)):
            return routes
        return allowed.finder.shortest(allowed.route_set(request).without(dark))

    return [
        RouteTaken(
            request,
            given,
            graph.sums_along(route)[graph.measure],
            # A client may pass a site twice, so its rules may leave it a way but no route.
            graph.sums_along(next(iter(shortest(request)), route))[graph.measure],
        )
        for request, given in pairs
        if given.is_served
        for route in [[numbers[name] for name in given.links]]
    ]
