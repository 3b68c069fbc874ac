"""From a scenario to a problem: routes and modes become options, and profits become exact integers."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import permutations
from operator import and_

from spectrum_planner.model.decimals import as_fraction
from spectrum_planner.model.rows import SHARED, Request
from spectrum_planner.model.settings import ANY_ROUTE
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.problem.build.masks import band_masks, folding_of, reserved_masks
from spectrum_planner.problem.build.request_options import OptionFactory
from spectrum_planner.problem.line.recognition import as_lines
from spectrum_planner.problem.live import LiveNetwork
from spectrum_planner.problem.option import Option, SharedSlots, block_mask
from spectrum_planner.problem.problem import Problem
from spectrum_planner.problem.upgrades import Offer
from spectrum_planner.routing.allowed import AddedProtection, AllowedRoutes, candidate_routes, on_candidates
from spectrum_planner.routing.route_set import Route
from spectrum_planner.routing.shared_risks import Disjointness
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.scenario.upgrades import lit_by


def build_problem(
    scenario: Scenario,
    max_blocks: int | None = 1,
    routes: Sequence[Sequence[Route]] | None = None,
    live: LiveNetwork | None = None,
    objective: str = "profit",
) -> Problem:
    """Turn a scenario into the problem that the algorithms solve, on these `routes` or else those of its routing.

    `max_blocks` is 1 for a contiguous plan, and None for any number of blocks. Where the routes are too
    many to list, the problem has free routing. The `live` channels must not be among the scenario's holds.
    """
    context, live, requests = BuildContext(scenario, objective), live or LiveNetwork(), scenario.requests
    is_narrowed = routes is not None or on_candidates(scenario)
    if routes is None:
        routes = context.allowed.in_full() if scenario.routing == ANY_ROUTE else candidate_routes(scenario)
    factory = OptionFactory(context, free_routing := routes is None, is_narrowed)
    if routes is None:
        routes = list(map(context.allowed.shortest, requests))
    required = {at for at, each in enumerate(requests) if each.required or objective == "cost"}
    made = [
        factory.for_live(request, listed, live.requests[at])
        if at in live.requests
        else factory.for_new(request, listed, at in required)
        for at, (request, listed) in enumerate(zip(requests, routes))
    ]
    made += [factory.for_retuning(*each) for each in live.retunable]
    options = [_numbered(each.listed) for each in made]
    unlisted = {at: each.unlisted for at, each in enumerate(made) if each.unlisted}
    working = (None if channel.lightpaths[0].protects else request for request, channel in live.retunable)
    disjoint_from = _diverse_pairs(context.allowed, [*requests, *working])
    closed = {each.closed for own in options for option in own for each in (option, *option.secondaries)}
    folding, worth = folding_of(scenario), context.valuation.worth
    problem = Problem(
        slots=folding.slots,
        guard=scenario.guard_slots,
        link_numbers=range(len(scenario.links)),
        reserved=reserved_masks(scenario, folding, 0 if unlisted else reduce(and_, closed or [0])),
        options=options,
        required=frozenset({*required, *live.requests, *range(len(requests), len(options))}),
        routes=[*routes, *([own[-1].route] for own in options[len(routes) :])],
        max_blocks=max_blocks,
        worth=worth,
        base=-sum(each.offset for each in made) * worth,
        finder=context.finder,
        free_routing=free_routing or bool(unlisted),
        reasons={at: each.reason for at, each in enumerate(made) if each.reason and not each.listed},
        bands=band_masks(scenario, folding),
        max_moves=live.max_moves,
        channels=sum(request is None for request, _ in live.retunable),
        unlisted=unlisted,
        disjoint_from=disjoint_from,
        added_protection={
            at: made[at].offset for at, each in enumerate(requests) if isinstance(each, AddedProtection)
        },
        shared_reserved=_shared_reserved(context, live),
        upgrades=_offers(context),
    )
    return as_lines(problem)


def _offers(context: BuildContext) -> list[Offer]:
    scenario, links = context.scenario, context.scenario.network.link_number
    bands = {band.name: at for at, band in enumerate(scenario.bands)} or {"": 0}
    return [
        Offer(
            context.valuation.value_of_cost(as_fraction(each.cost)),
            tuple((links[link], bands[band]) for link, band in lit_by(scenario, each)),
        )
        for each in sorted(scenario.upgrades, key=lambda each: -each.cost)
    ]


def _shared_reserved(context: BuildContext, live: LiveNetwork) -> list[SharedSlots] | None:
    scenario, folding = context.scenario, folding_of(context.scenario)
    if not any(channel.backs_up for _, channel in live.retunable) and not any(
        each.protection == SHARED or (isinstance(each, AddedProtection) and each.backs_up)
        for each in scenario.requests
    ):
        return None
    return [
        SharedSlots(
            channel.lightpaths[0].route,
            block_mask(
                ((folding.folded(first), slots) for first, slots in channel.blocks), scenario.guard_slots
            ),
            context.allowed.exposure(request, channel.backs_up),
        )
        for request, channel in live.shared_holds
    ]


def _numbered(options: Iterable[Option]) -> tuple[Option, ...]:
    return tuple([each if each.number == at else each._replace(number=at) for at, each in enumerate(options)])


def _diverse_pairs(
    allowed: AllowedRoutes, requests: Sequence[Request | None]
) -> dict[int, dict[int, Disjointness]]:
    groups = defaultdict(list)
    for row, request in enumerate(requests):
        if request:
            for name in request.diverse or ():
                groups[name].append((row, request))
    pairs: dict[int, dict[int, Disjointness]] = {}
    for members in groups.values():
        for (row, one), (its, other) in permutations(members, 2):
            if one.id != other.id:
                pairs.setdefault(row, {})[its] = allowed.disjointness(one, other)
    return pairs
