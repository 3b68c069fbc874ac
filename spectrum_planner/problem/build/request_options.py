"""All the options of one request, new or live."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from spectrum_planner.model.plan import OUT_OF_REACH, UNPROFITABLE
from spectrum_planner.model.rows import ONE_PLUS_ONE, Request
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.problem.build.masks import folding_of
from spectrum_planner.problem.build.multi_lightpath import MultiLightpathOptions
from spectrum_planner.problem.build.route_choice import RouteChoice
from spectrum_planner.problem.build.via import ViaOptions
from spectrum_planner.problem.live import LiveChannel
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.unlisted import UnlistedOptions
from spectrum_planner.routing.allowed import AddedProtection
from spectrum_planner.routing.route_set import Route

# The options with several lightpaths are listed in full if a request's are within its share of these.
_OPTIONS_IN_ALL, _OPTIONS_EACH = 2_400, 12
_ROUTES_IN_ALL, _ROUTES_EACH = 400, 3


class RequestOptions(NamedTuple):
    listed: Sequence[Option]
    reason: str | None = None  # To report if it has routes, but no option.
    unlisted: UnlistedOptions | None = None
    offset: int = 0  # Added to each value, so that a required request that makes a loss has none below 0.


class OptionFactory:
    def __init__(self, context: BuildContext, free_routing: bool, on_candidates: bool) -> None:
        self._context, self._free_routing, self._on_candidates = context, free_routing, on_candidates
        self._valuation, self._folding = context.valuation, folding_of(context.scenario)
        self._sharing = sum(map(context.may_have_several_lightpaths, context.scenario.requests))

    def for_new(self, request: Request, routes: Sequence[Route], required: bool) -> RequestOptions:
        """`routes` are its listed ones: under free routing, just the shortest."""
        via = self._via_options(request) if request.via else None
        if request.is_protected:
            options = RequestOptions([], OUT_OF_REACH)
        else:
            options = self._single_lightpaths(
                request, via.routes if via else routes, self._free_routing and not via
            )
        if self._free_routing and request.diverse and options.listed and not (request.route or request.links):
            options = options._replace(listed=[*options.listed, *self._on_a_disjoint_pair(request)])
        may_have_routes = bool(routes) or self._context.allowed.may_have_missed(request)
        if may_have_routes and self._context.may_have_several_lightpaths(request):
            options = self._with_several_lightpaths(options, request, routes)
        if via:
            options = options._replace(unlisted=via.unlisted(options.unlisted))
        if isinstance(request, AddedProtection) and request.backs_up:
            options = options._replace(
                listed=[self._shared(each, request, request.backs_up) for each in options.listed]
            )
        return _without_losses(options, required) if any(self._valuation.carrier_costs) else options

    def for_live(self, request: Request, routes: Sequence[Route], channel: LiveChannel) -> RequestOptions:
        """A live request on one lightpath keeps its mode, and is never narrowed."""
        (own,), candidates, unlisted = channel.lightpaths, [], None
        if channel.may_move:
            via = self._via_options(request)
            candidates = self._context.modes.candidates(
                request, via.routes if via else routes, self._free_routing and not via
            )
            unlisted = via.unlisted(None) if via else None
            # It may always be retuned on its own route, even if that is no candidate.
            if all(not route_set and lightpath.route != own.route for lightpath, route_set in candidates):
                candidates.append((own, None))
        sized = (self._valuation.option(request, *each, channel.width) for each in (*candidates, (own, None)))
        options = list(filter(None, sized))
        offset = max(0, -options[-1].cap)  # It has one mode, so at a loss all its options have one width.
        options = [each.worth(0) for each in options] if offset else options
        if unlisted:
            # The bound covers its other routes, but it moves only to listed ones, as the staying option must stay last.
            unlisted = UnlistedOptions(
                unlisted.route_sets, unlisted.within_reach, unregenerated=(options[-1],)
            )
        return RequestOptions(self._staying_last(options, channel), None, unlisted, offset)

    def for_retuning(self, request: Request | None, channel: LiveChannel) -> RequestOptions:
        """A reserved channel, or one of a live request's several lightpaths, keeps its links and its width."""
        links: Route = tuple(link for each in channel.lightpaths for link in each.route)
        if request:
            option = self._valuation.of_fixed_width(request, channel.lightpaths[0], channel.width)
            option = option._replace(lightpaths=channel.lightpaths, links=links)
            option = self._shared(option, request, channel.backs_up) if channel.backs_up else option
        else:
            run, width = range(min(links), max(links) + 1), channel.width
            links = run if sorted(links) == list(run) else links
            option = Option(
                0, (channel.lightpaths[0]._replace(route=links),), links, width, width, width, 0, 0
            )
        return RequestOptions(self._staying_last([option] * (1 + channel.may_move), channel))

    def _shared(self, option: Option, request: Request, working: Route) -> Option:
        return option._replace(called_by=self._context.allowed.exposure(request, working))

    def _staying_last(self, options: Sequence[Option], channel: LiveChannel) -> list[Option]:
        """Make the last of a live channel's options the one that stays on its blocks."""
        blocks = tuple(sorted((self._folding.folded(first), slots) for first, slots in channel.blocks))
        return [*options[:-1], options[-1]._replace(lit_blocks=blocks)]

    def _via_options(self, request: Request) -> ViaOptions | None:
        has_choice = self._free_routing and not (request.is_protected or request.links)
        return ViaOptions(self._context, request) if request.via and has_choice else None

    def _single_lightpaths(
        self, request: Request, routes: Sequence[Route], free_routing: bool
    ) -> RequestOptions:
        candidates = self._context.modes.candidates(request, routes, free_routing)
        options = [option for each in candidates if (option := self._valuation.option(request, *each))]
        return RequestOptions(options, None if candidates else OUT_OF_REACH)

    def _on_a_disjoint_pair(self, request: Request) -> Iterable[Option]:
        """The shortest route may leave no good one for a diverse request with the same ends. Those of a pair do."""
        pairs = RouteChoice(self._context, replace(request, protection=ONE_PLUS_ONE)).pairs
        routes = [
            each
            for each in dict.fromkeys(chain.from_iterable(pairs))
            if self._context.allowed.allows(request, each)
        ]
        return self._single_lightpaths(request, routes, False).listed

    def _with_several_lightpaths(
        self, single: RequestOptions, request: Request, routes: Sequence[Route]
    ) -> RequestOptions:
        several = MultiLightpathOptions(self._context, request, routes if self._on_candidates else None)
        routes_share, options_share = _ROUTES_IN_ALL // self._sharing, _OPTIONS_IN_ALL // self._sharing
        more = several.every(max(_ROUTES_EACH, routes_share), max(_OPTIONS_EACH, options_share))
        unlisted = several.unlisted() if more is None else None
        distinct = {
            each.identity: each for each in (several.shortest(routes_share) if unlisted else more or ())
        }
        listed = [*single.listed, *distinct.values()]
        return RequestOptions(
            listed, several.why_none() if request.is_protected and not listed else single.reason, unlisted
        )


def _without_losses(options: RequestOptions, required: bool) -> RequestOptions:
    """No solver takes a value below 0. An optional request loses such options, and a required one is paid more."""
    listed, reason, unlisted, _ = options
    offset = -min((each.cap for each in listed), default=0) * required
    if offset <= 0 and not (required and unlisted):
        kept = [each for each in listed if each.cap >= 0]
        return RequestOptions(kept, UNPROFITABLE if listed else reason, unlisted and unlisted.offset_by(0))
    if unlisted:  # The options that are generated later may cost more.
        offset = 2 * max(offset, 0)
    listed = [each for option in listed for each in option.offset_by(offset)]
    return RequestOptions(listed, reason, unlisted and unlisted.offset_by(offset), offset)
