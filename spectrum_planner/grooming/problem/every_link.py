"""Virtual links that leave out no trunk of any plan, as a bound needs.

A small network has a link for each choice of routes. A larger one has a link for each pair of sites, which stands for
all its routes: no client's rules keep it off that, and it costs no more than the cheapest.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, reduce
from operator import le, or_

from spectrum_planner.algorithms.loading.problem import SUMS, Clients, VirtualLink
from spectrum_planner.grooming.problem.kinds import Kinds
from spectrum_planner.grooming.problem.virtual_links import Ends, VirtualLinks
from spectrum_planner.model.rows import ONE_PLUS_ONE, OPTICAL, PROTECTION_STRENGTH, SHARED, UNPROTECTED
from spectrum_planner.problem.build.route_choice import RouteChoice
from spectrum_planner.routing.finder import NO_PAIR

_MOST_PAIRS, _MOST_ROUTES, _MOST_CHOICES = 60, 70, 2_500  # To list them all.
_MOST_PAIRS_CHECKED = 600  # For whether a mode can light two disjoint routes.


def on_every_route(maker: VirtualLinks, kinds: Kinds, counts_slots: bool) -> list[VirtualLink] | None:
    """Without those that another makes needless. None if there are too many."""
    wanted, choices = list(_wanted(maker, kinds.for_bound)), 0
    by_ends: dict[Ends, list[VirtualLink]] = defaultdict(list)
    if len(wanted) > _MOST_PAIRS:
        return None
    for ends, protection in wanted:
        every = RouteChoice(maker.context, maker.request(ends, protection)).every(_MOST_ROUTES)
        if every is None or (choices := choices + len(every)) > _MOST_CHOICES:
            return None
        for routes in dict.fromkeys(each for found in every for each in (found, found[::-1])):
            by_ends[ends] += maker.on(ends[0], routes, protection)
    dominance = _Dominance(kinds.for_bound, counts_slots)
    return [link for links in by_ends.values() for link in dominance.undominated(links)]


def for_each_pair(maker: VirtualLinks, kinds: Kinds, most: int) -> list[VirtualLink] | None:
    """None if there would be over `most`."""
    if (
        sum(maker.switches) * len(maker.switches) > 4 * most
        or len(wanted := list(_wanted(maker, kinds.for_bound))) > most
    ):
        return None
    reach, links = _Reach(maker), []
    is_two_way = not all(maker.context.scenario.network.one_way)
    for ends, protection in wanted:
        may_regenerate = protection in (UNPROTECTED, ONE_PLUS_ONE)
        counts = {mode: reach.fewest_lightpaths(*ends, mode) for mode in maker.modes}
        modes = [mode for mode, count in counts.items() if count == 1 or (count and may_regenerate)]
        if protection != UNPROTECTED and len(wanted) <= _MOST_PAIRS_CHECKED:
            choice = RouteChoice(maker.context, maker.request(ends, protection))
            modes = [
                mode
                for mode in modes
                if choice.pair_by_mode.get(mode, NO_PAIR) != NO_PAIR
                or (choice.rates and choice.shortest_pair != NO_PAIR)
            ]
        routes = 2 if protection in (ONE_PLUS_ONE, OPTICAL) else 1
        if carriers := tuple(maker.carrier(mode, routes * counts[mode]) for mode in modes):
            traits = kinds.traits.of_trunk((), (), protection, by_node=True)
            links.append(VirtualLink(*ends, is_two_way, carriers, traits, protection))
    return links


def _wanted(maker: VirtualLinks, kinds: Sequence[Clients]) -> Iterator[tuple[Ends, str]]:
    """A trunk need be no better protected than its clients ask, but that shared protection cannot be regenerated.

    So each has the protection of one of its clients, and lies where that one could ride it.
    """
    for protection in PROTECTION_STRENGTH:
        stands_in = protection == ONE_PLUS_ONE and bool(maker.context.regenerator_sites)
        asking = [
            each
            for each in kinds
            if each.protection == protection or (stands_in and each.protection == SHARED)
        ]
        yield from ((ends, protection) for ends in maker.pairs(asking))


class _Reach:
    def __init__(self, maker: VirtualLinks) -> None:
        self._context, self._reaches = maker.context, cache(self._has_route)
        self._regenerated = cache(self._lightpaths_to_regenerators)

    def fewest_lightpaths(self, source: int, target: int, mode: int) -> int:
        """Even if the route could visit a site twice. 0 if there is no such chain."""
        return next(
            (
                count + 1
                for site, count in self._regenerated(source, mode)
                if self._reaches(site, target, mode)
            ),
            0,
        )

    def _lightpaths_to_regenerators(self, source: int, mode: int) -> list[tuple[int, int]]:
        """Each site at which a lightpath could begin, and how many come before it, the fewest first."""
        found, left = [(source, 0)], set(self._context.regenerator_sites) - {source}
        for site, count in found:
            reached = sorted(each for each in left if self._reaches(site, each, mode))
            found += [(each, count + 1) for each in reached]
            left.difference_update(reached)
        return found

    def _has_route(self, source: int, target: int, mode: int) -> bool:
        context = self._context
        shortest = context.finder.shortest(context.modes.within_reach(source, target, None))
        if not shortest or context.regenerators.reaches(source, target, shortest[0], mode):
            return bool(shortest)
        # Only where signal quality counts may a longer route do better.
        return bool(
            context.scenario.optics.modes
            and context.finder.shortest(context.modes.within_reach(source, target, mode))
        )


class _Dominance:
    """A link is needless if another between its sites is as cheap, and no worse in what matters to a client."""

    def __init__(self, kinds: Sequence[Clients], counts_slots: bool) -> None:
        self._counts_slots = counts_slots
        self._sought = reduce(or_, (trait for each in kinds for trait in each.via), 0)
        self._objected_to = reduce(
            or_, (traits for each in kinds for _, traits in (*each.apart, (0, each.barred))), 0
        )
        self._limited = [at for at in range(SUMS) if any(each.limits[at] < math.inf for each in kinds)]

    def undominated(self, links: Sequence[VirtualLink]) -> list[VirtualLink]:
        kept: list[VirtualLink] = []
        for link in links:
            if not any(self._dominates(other, link) for other in kept):
                kept = [*(other for other in kept if not self._dominates(link, other)), link]
        return kept

    def _dominates(self, one: VirtualLink, other: VirtualLink) -> bool:
        if one.traits & ~other.traits & self._objected_to or (one.traits ^ other.traits) & self._sought:
            return False
        costs = {each.mode: each.cost for each in one.carriers}
        return (
            one.is_two_way >= other.is_two_way
            and all(costs.get(each.mode, math.inf) <= each.cost for each in other.carriers)
            and all(map(le, *([link.sums[at] for at in self._limited] for link in (one, other))))
            and (not self._counts_slots or set(one.lit_fibres()) <= set(other.lit_fibres()))
        )
