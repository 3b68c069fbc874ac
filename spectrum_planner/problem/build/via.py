"""The options of an unprotected request that must pass certain sites or links, under free routing.

The compiled searches know nothing of `via`. So such a request has a few fixed routes, and the prices ask for more.
"""

from collections.abc import Iterable

from spectrum_planner.model.rows import Request
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.problem.option import Lightpath, Option
from spectrum_planner.problem.unlisted import UnlistedOptions
from spectrum_planner.routing.finder import PricedRoutes
from spectrum_planner.routing.route_set import Route

_LISTED, _VARIED = 6, 24  # Routes for each mode.


class ViaOptions:
    def __init__(self, context: BuildContext, request: Request) -> None:
        self._context, self._request = context, request
        self._route_set = context.allowed.route_set(request)
        modes = context.modes.usable(request) if request.max_gbps else [None]
        self._within_reach = {mode: context.modes.narrowed(self._route_set, mode) for mode in modes}
        self._shortest = {
            mode: context.finder.shortest(each, _LISTED) for mode, each in self._within_reach.items()
        }

    @property
    def routes(self) -> list[Route]:
        """The shortest few that each mode can light."""
        every = dict.fromkeys(route for routes in self._shortest.values() for route in routes)
        return sorted(every, key=self._context.finder.graph.length)

    def unlisted(self, regenerated: UnlistedOptions | None) -> UnlistedOptions | None:
        """What stands for its other routes, and for any `regenerated` options too."""
        context, request = self._context, self._request
        has_more = context.allowed.may_have_missed(request)
        modes = [mode for mode, routes in self._shortest.items() if has_more or len(routes) == _LISTED]
        sizes = tuple(
            filter(None, (context.valuation.option(request, Lightpath((), mode)) for mode in modes))
        )
        if not sizes:
            return regenerated
        others = regenerated or UnlistedOptions((self._route_set,), context.modes.within_reach)

        def on(routes: Iterable[Route]) -> list[Option]:
            candidates = context.modes.candidates(
                request, list(dict.fromkeys(filter(None, routes))), free_routing=False
            )
            return [option for each in candidates if (option := context.valuation.option(request, *each))]

        def at_prices(priced: PricedRoutes) -> list[Option]:
            return [*on(priced.route(self._within_reach[mode]) for mode in modes), *others.at_prices(priced)]

        def varied() -> list[Option]:
            routes = (
                route
                for mode in modes
                for route in context.finder.shortest(self._within_reach[mode], _VARIED)
            )
            return [*on(routes), *others.varied()]

        return others._replace(unregenerated=sizes, at_prices=at_prices, varied=varied)
