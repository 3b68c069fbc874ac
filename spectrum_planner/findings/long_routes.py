"""The routes that are over twice as long as the shortest between their ends, and what makes them so.

A cause is named only after it was checked against the plan. The routes that are open to the request are narrowed
step by step: by its own rules, by its other route, and by its diverse group. A step that makes the shortest of them
longer is a cause. Any that are then still shorter than the route taken are tried for reach and for free spectrum.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from spectrum_planner.findings.room import Room
from spectrum_planner.model.places import KEPT, PROTECTION, ROLES, WIDENED, WORKING, end_to_end
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.routing.allowed import ROUTE_RULES, as_protection
from spectrum_planner.routing.route_set import Route, RouteSet
from spectrum_planner.scenario.upgrades import dark_links
from spectrum_planner.words import in_words, listed, quoted

NO_CAUSE = "no cause was found"
_LONG = 2  # Times the shortest.
_MOST_TRIED = 4  # Of the shorter routes.


class LongRoute(NamedTuple):
    """Lengths are in km, or in hops if the links have no km."""

    request: Request
    given: Assignment
    role: str
    length: float
    shortest: float  # Of all lit routes between its ends, whatever its rules.


class LongRoutes:
    """Finding the long routes is quick. A cause takes some route searches, so it is worked out when asked for."""

    def __init__(
        self, context: BuildContext, plan: Plan, pairs: Sequence[tuple[Request, Assignment]]
    ) -> None:
        self._room = Room(context, plan)
        self._scenario, self._allowed, self._finder = context.scenario, context.allowed, context.finder
        self._served = [pair for pair in pairs if pair[1].is_served]
        self._dark = dark_links(context.scenario)
        self._causes: dict[tuple[str, str], str] = {}

    @cached_property
    def found(self) -> list[LongRoute]:
        """The working routes and then the protection routes, each with the longest detour first."""
        every = (
            LongRoute(request, given, role, self._length(route), self._shortest(self._unruled(request)))
            for request, given in (self._served if self._scenario.network.has_loops else ())
            for role in ROLES
            if (route := self._route(given, role))
        )
        long = (each for each in every if each.length > _LONG * each.shortest)
        return sorted(long, key=lambda each: (each.role != WORKING, each.shortest - each.length))

    def cause(self, long: LongRoute) -> str:
        """A phrase such as "its route is pinned"."""
        key = long.request.id, long.role
        if key not in self._causes:
            self._causes[key] = "; ".join(self._checked_causes(long)) or NO_CAUSE
        return self._causes[key]

    def _checked_causes(self, long: LongRoute) -> Iterator[str]:
        shortest, open_routes = long.shortest, self._allowed.route_set(long.request).without(self._dark)
        for cause, narrowed in self._narrowings(long):
            open_routes = narrowed.without(self._dark)
            if (now := self._shortest(open_routes)) > shortest:
                shortest = now
                yield cause
            if shortest >= long.length:
                return
        if long.given.change in (KEPT, WIDENED):
            yield "it is live, and stays where it is lit"
        elif trunks := long.given.trunks:
            yield f"it rides the trunk{'s' * (len(trunks) > 1)} {in_words(map(quoted, trunks))}"
        elif lack := self._lack_on_shorter(long, open_routes):
            yield lack

    def _narrowings(self, long: LongRoute) -> Iterator[tuple[str, RouteSet]]:
        """Ever fewer routes, each time with the words for what took some away."""
        request = long.request if long.role == WORKING else as_protection(long.request)
        if self._dark:
            yield "the shortest crosses a link that is dark", self._unruled(request)
        if request.route or request.links:
            yield "its route is pinned", self._allowed.route_set(request)
        rules = [name for name in ROUTE_RULES if getattr(request, name)]
        for at, name in enumerate(rules):
            without_later = replace(request, **dict.fromkeys(rules[at + 1 :]))  # type: ignore[arg-type]
            yield _rule_in_words(request, name), self._allowed.route_set(without_later)
        routes = self._allowed.route_set(request)
        other_role = PROTECTION if long.role == WORKING else WORKING
        if other := self._route(long.given, other_role):
            routes = self._finder.disjoint_from(other, routes, self._allowed.disjointness(request, request))
            yield f"it must be disjoint from its {other_role} route", routes
        for member, given in self._served if request.diverse and long.role == WORKING else ():
            if member.id != request.id and set(request.diverse or ()) & set(member.diverse or ()):
                apart = self._allowed.disjointness(request, member)
                routes = self._finder.disjoint_from(self._route(given, WORKING), routes, apart)
                yield f"it must be diverse from {quoted(member.id)}", routes

    def _lack_on_shorter(self, long: LongRoute, open_routes: RouteSet) -> str:
        """What the shorter routes lack, or nothing if one of them would do."""
        tried = self._finder.shortest(open_routes, _MOST_TRIED + 1)
        shorter = [route for route in tried if self._length(route) < long.length]
        lacks = dict.fromkeys(
            self._room.lack(long.request, long.given, long.role, route) for route in shorter[:_MOST_TRIED]
        )
        if not lacks or None in lacks:
            return ""
        full = [lack.full_link for lack in lacks if lack and lack.full_link]
        causes = [f"{in_words(full)} {'has' if len(full) == 1 else 'have'} no room for it"] if full else []
        causes += [lack.cause for lack in lacks if lack and lack.cause]
        which = "the shorter route" if len(shorter) == 1 else "the shorter routes"
        which = f"the {_MOST_TRIED} shortest routes" if len(shorter) > _MOST_TRIED else which
        return f"on {which}, {', or '.join(causes)}"

    def _unruled(self, request: Request) -> RouteSet:
        return RouteSet(*self._allowed.ends(request), self._finder.graph.no_limits).without(self._dark)

    def _route(self, given: Assignment, role: str) -> list[int]:
        links = given.links if given.trunks and role == WORKING else end_to_end(given.in_role(role))[1]
        return [self._scenario.network.link_number[name] for name in links]

    def _shortest(self, routes: RouteSet) -> float:
        return min(map(self._length, self._finder.shortest(routes)), default=0)

    def _length(self, route: Route) -> float:
        graph = self._finder.graph
        return round(graph.sums_along(route)[graph.measure], 6)


def _rule_in_words(request: Request, rule: str) -> str:
    value = getattr(request, rule)
    if rule in ("via", "avoid"):
        return f"it must {'pass' if rule == 'via' else 'avoid'} {listed(value, 3)}"
    return f"it has {rule} = {value:g}"
