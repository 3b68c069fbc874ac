"""From a scenario to a problem: routes and modes become options, and profits become exact integers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce
from itertools import chain, permutations
from operator import and_
from typing import NamedTuple

from spectrum_planner.model.plan import NO_ROUTE, NO_SPECTRUM, OUT_OF_REACH, UNPROFITABLE
from spectrum_planner.model.rows import ONE_PLUS_ONE, Request
from spectrum_planner.model.settings import ANY_ROUTE
from spectrum_planner.problem.build.masks import folding_of, reserved_masks
from spectrum_planner.problem.build.modes import Way
from spectrum_planner.problem.build.multi_lightpath import Ways, Workshop
from spectrum_planner.problem.line.recognition import as_lines
from spectrum_planner.problem.live import Lit, Live, channel_options, homed
from spectrum_planner.problem.option import Blocks, Option
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.unlisted import UnlistedOptions
from spectrum_planner.routing.allowed import AllowedRoutes
from spectrum_planner.routing.route_set import Route
from spectrum_planner.routing.shared_risks import Disjointness
from spectrum_planner.scenario.scenario import Scenario

# The ways of a protected or regenerated request are listed in full if they are within its share of these.
_WAYS_IN_ALL, _WAYS_EACH = 2_400, 12
_ROUTES_IN_ALL, _ROUTES_EACH = 400, 3


def on_candidates(scenario: Scenario) -> bool:
    """Whether the scenario narrows the choice of routes, so that proofs cover only its candidates."""
    return scenario.routing != ANY_ROUTE and scenario.network.has_loops


def candidate_routes(scenario: Scenario) -> list[Sequence[Route]]:
    """The `k_routes` shortest routes of each request."""
    allowed = AllowedRoutes(scenario)
    return [allowed.shortest(request, scenario.k_routes) for request in scenario.requests]


class _Offer(NamedTuple):
    options: Sequence[Option]
    reason: str | None = None
    unlisted: UnlistedOptions | None = None
    lift: int = 0  # Added to each value, so that a required request that makes a loss has none below 0.


def build_problem(
    scenario: Scenario,
    max_blocks: int | None = 1,
    routes: Sequence[Sequence[Route]] | None = None,
    live: Live | None = None,
    objective: str = "profit",
) -> Problem:
    """Turn a scenario into the problem that the algorithms solve, on these `routes` or else those of its routing.

    `max_blocks` is 1 for a contiguous plan, and None for any number of blocks. Where the routes are too
    many to list, the problem roams. The `live` channels must not be among the scenario's holds.
    """
    shop, live = Workshop(scenario, objective), live or Live()
    narrow = routes is not None or on_candidates(scenario)
    if routes is None:
        routes = shop.allowed.in_full() if scenario.routing == ANY_ROUTE else candidate_routes(scenario)
    free_routing = routes is None
    if routes is None:
        routes = [shop.allowed.shortest(request, 1) for request in scenario.requests]
    required = {at for at, each in enumerate(scenario.requests) if each.required or objective == "cost"}
    sharing, offers = sum(map(shop.has_ways, scenario.requests)), []
    for number, (request, listed) in enumerate(zip(scenario.requests, routes)):
        if lit := live.requests.get(number):
            offers.append(_live_offer(shop, request, listed, free_routing, lit))
            continue
        offer = (
            _Offer([], OUT_OF_REACH)
            if request.is_protected
            else _plain_offer(shop, request, listed, free_routing)
        )
        if free_routing and request.diverse and offer.options and not (request.route or request.links):
            offer = _with_pair_routes(shop, request, offer)
        if listed and shop.has_ways(request):
            offer = _with_ways(offer, Ways(shop, request, listed if narrow else None), request, sharing)
        offers.append(_without_losses(offer, number in required) if any(shop.tariff.fees) else offer)
    options = [_numbered(offer.options) for offer in offers]
    options += [_retunable(shop, request, lit) for request, lit in live.lightpaths]
    options += [
        channel_options(lit.lightpaths[0].route, _folded(scenario, lit.blocks)) for lit in live.channels
    ]
    unlisted = {number: offer.unlisted for number, offer in enumerate(offers) if offer.unlisted}
    working = (None if lit.lightpaths[0].protects else request for request, lit in live.lightpaths)
    disjoint_from, folding = _disjoint_from(shop, [*scenario.requests, *working]), folding_of(scenario)
    closed = {leg.closed for own in options for each in own for leg in (each, *each.secondaries)}
    problem = Problem(
        slots=folding.slots,
        guard=scenario.guard_slots,
        link_numbers=range(len(scenario.links)),
        reserved=reserved_masks(scenario, folding, 0 if unlisted else reduce(and_, closed or [0])),
        options=options,
        required=frozenset({*required, *live.requests, *range(len(scenario.requests), len(options))}),
        routes=[*routes, *([own[-1].route] for own in options[len(routes) :])],
        max_blocks=max_blocks,
        worth=shop.tariff.worth,
        base=-sum(offer.lift for offer in offers) * shop.tariff.worth,
        router=shop.router if free_routing or unlisted else None,
        reasons={
            number: offer.reason for number, offer in enumerate(offers) if offer.reason and not offer.options
        },
        max_moves=live.max_moves,
        channels=len(live.channels),
        unlisted=unlisted,
        disjoint_from=disjoint_from,
        shared_risks=shop.shared_risks if disjoint_from or unlisted else None,
    )
    return as_lines(problem)


def narrows_to_candidates(scenario: Scenario) -> bool:
    """Whether first fit, which tries only the candidate routes, has fewer than the scenario allows."""
    return scenario.routing == ANY_ROUTE and scenario.network.has_loops


def why_unserved(problem: Problem, request: int) -> str:
    """The reason to report if this request gets nothing."""
    if not problem.routes[request]:
        return NO_ROUTE
    return NO_SPECTRUM if problem.options[request] else problem.reasons.get(request, NO_SPECTRUM)


def _numbered(options: Iterable[Option]) -> tuple[Option, ...]:
    return tuple(
        each if each.number == number else each._replace(number=number) for number, each in enumerate(options)
    )


def _folded(scenario: Scenario, blocks: Blocks) -> Blocks:
    folding = folding_of(scenario)
    return tuple(sorted((folding.folded(first), slots) for first, slots in blocks))


def _plain_offer(shop: Workshop, request: Request, routes: Sequence[Route], free_routing: bool) -> _Offer:
    ways = list(shop.lighting.ways(request, routes, free_routing))
    return _Offer(
        [option for way in ways if (option := shop.tariff.option(request, *way))],
        None if ways else OUT_OF_REACH,
    )


def _with_pair_routes(shop: Workshop, request: Request, plain: _Offer) -> _Offer:
    """The shortest route may leave a rival with the same ends no good one. The routes of a disjoint pair do."""
    pairs = Ways(shop, replace(request, protection=ONE_PLUS_ONE)).pairs
    routes = list(dict.fromkeys(chain.from_iterable(pairs)))
    return plain._replace(options=[*plain.options, *_plain_offer(shop, request, routes, False).options])


def _live_offer(
    shop: Workshop, request: Request, routes: Sequence[Route], free_routing: bool, lit: Lit
) -> _Offer:
    (own,), width = lit.lightpaths, sum(slots for _, slots in lit.blocks)
    ways = list(shop.lighting.ways(request, routes, free_routing)) if lit.may_move else []
    # It may always be retuned on its own route, even if that is no candidate.
    ways += [Way(own)] * (
        lit.may_move and all(not way.route_set and way.lightpath.route != own.route for way in ways)
    )
    options = [option for way in (*ways, Way(own)) if (option := shop.tariff.option(request, *way, width))]
    lift = max(0, -options[-1].cap)  # It has one mode, so at a loss all its options have one width.
    options = [each.worth(0) for each in options] if lift else options
    return _Offer(homed(options, _folded(shop.scenario, lit.blocks)), lift=lift)


def _retunable(shop: Workshop, request: Request, lit: Lit) -> tuple[Option, ...]:
    """A live lightpath of a protected or regenerated request keeps its route and its width."""
    option = shop.tariff.leg(request, lit.lightpaths[0], sum(slots for _, slots in lit.blocks))
    option = option._replace(
        lightpaths=lit.lightpaths, links=tuple(link for each in lit.lightpaths for link in each.route)
    )
    return homed([option] * (1 + lit.may_move), _folded(shop.scenario, lit.blocks))


def _with_ways(plain: _Offer, ways: Ways, request: Request, sharing: int) -> _Offer:
    more = ways.every(max(_ROUTES_EACH, _ROUTES_IN_ALL // sharing), max(_WAYS_EACH, _WAYS_IN_ALL // sharing))
    unlisted = ways.unlisted() if more is None else None
    options = [
        *plain.options,
        *{
            each.identity: each
            for each in (ways.first(_ROUTES_IN_ALL // sharing) if unlisted else more or ())
        }.values(),
    ]
    return _Offer(
        options, ways.why_none() if request.is_protected and not options else plain.reason, unlisted
    )


def _without_losses(offer: _Offer, required: bool) -> _Offer:
    """No solver takes a value below 0. An optional request loses such options, and a required one is paid more."""
    lift, unlisted = -min((each.cap for each in offer.options), default=0) * required, offer.unlisted
    if lift <= 0 and not (required and unlisted):
        kept = [each for each in offer.options if each.cap >= 0]
        return _Offer(kept, UNPROFITABLE if offer.options else offer.reason, unlisted and unlisted.lifted(0))
    # The ways that are found later may cost more.
    lift = 2 * max(lift, 0) if unlisted else lift
    options = [each for option in offer.options for each in option.lifted(lift)]
    return _Offer(options, offer.reason, unlisted and unlisted.lifted(lift), lift)


def _disjoint_from(shop: Workshop, requests: Sequence[Request | None]) -> dict[int, dict[int, Disjointness]]:
    groups = defaultdict(list)
    for row, request in enumerate(requests):
        for name in (request and request.diverse) or ():
            groups[name].append((row, request))
    disjoint_from: dict[int, dict[int, Disjointness]] = {}
    for members in groups.values():
        for (row, one), (its, other) in permutations(members, 2):
            if one and other and one.id != other.id:
                disjoint_from.setdefault(row, {})[its] = shop.disjointness(one, other)
    return disjoint_from
