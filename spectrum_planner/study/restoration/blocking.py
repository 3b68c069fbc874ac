"""The links whose spectrum keeps a request down, or short, after the others are restored.

They lie on one of its shortest remaining routes. With room on them it would fit, and none of them can be left out.
Such links exist also where every link has free slots, but those do not line up.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from spectrum_planner.findings.restoration import size
from spectrum_planner.findings.room import fits
from spectrum_planner.model.plan import NO_SPECTRUM, Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.problem.build.builder import build_problem
from spectrum_planner.problem.build.masks import folding_of, reserved_masks
from spectrum_planner.problem.option import Option
from spectrum_planner.routing.allowed import AllowedRoutes, on_candidates
from spectrum_planner.scenario.movable import holding
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.scenario.upgrades import dark_holds

_ROUTES_TRIED = 5


def blocking_links(scenario: Scenario, plan: Plan) -> dict[str, tuple[str, ...]]:
    """The ids of the links, for each request that lacks spectrum."""
    short = [pair for pair in zip(scenario.requests, plan.assignments) if _lacks_spectrum(*pair)]
    if not short:
        return {}
    blockers = _Blockers(scenario, plan)
    return {request.id: blockers.of(request, given) for request, given in short}


def _lacks_spectrum(request: Request, given: Assignment) -> bool:
    if given.blocks:
        return size(given) < (request.max_gbps or request.max_slots or 0)
    return given.reason == NO_SPECTRUM


class _Blockers:
    """Slots are numbered as in the problem, and a block takes the guard above it."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        self._scenario, self._plan, self._folding = scenario, plan, folding_of(scenario)
        self._allowed = AllowedRoutes(scenario)
        # What no retuning could free: the bands that are lacking or dark, and the ranges that lie on every link.
        everywhere = tuple(hold for hold in scenario.holds if len(hold.links) == len(scenario.links))
        self._empty = with_parts(scenario, holds=(*everywhere, *dark_holds(scenario)))
        self._closed = reserved_masks(self._empty, self._folding, 0)
        self._taken = reserved_masks(holding(scenario, plan.assignments), self._folding, 0)
        self._options = cache(self._options_of)

    def of(self, request: Request, given: Assignment) -> tuple[str, ...]:
        """For the minimum of a request that stays down, and for all of one that came back in part."""
        taken, request = self._taken, replace(request, id="", profit=1, diverse=None)
        if given.blocks:
            own = reserved_masks(holding(with_parts(self._empty, holds=()), [given]), self._folding, 0)
            taken = [every & ~its | closed for every, its, closed in zip(taken, own, self._closed)]
        options = self._options(request, bool(given.blocks))
        found = (self._on_option(option, taken) for option in options)
        fewest = min((links for links in found if links is not None), key=len, default=[])
        return tuple(self._scenario.links[link].id for link in fewest)

    def _options_of(self, request: Request, in_full: bool) -> Sequence[Option]:
        count = self._scenario.k_routes if on_candidates(self._scenario) else _ROUTES_TRIED
        if in_full:
            request = replace(request, min_slots=request.max_slots, min_gbps=request.max_gbps)
        alone = with_parts(self._empty, requests=(request,))
        options = build_problem(alone, routes=[self._allowed.shortest(request, count)]).options[0]
        return [least for option in options if (least := option.at_minimum())]

    def _on_option(self, option: Option, taken: Sequence[int]) -> list[int] | None:
        """None if it would not fit even on empty links."""
        links: list[int] = []
        for lightpath in (option, *option.secondaries):
            if (own := self._on_lightpath(lightpath, taken)) is None:
                return None
            links += own
        return links

    def _on_lightpath(self, option: Option, taken: Sequence[int]) -> list[int] | None:
        """Start from empty links, and fill them again one by one, the emptiest first, for as long as it fits."""
        guard, mode = self._scenario.guard_slots, self._plan.mode
        free, blocking = (1 << self._folding.slots + guard) - 1, set()
        route = option.route
        for link in route:
            free &= ~self._closed[link]
        if not fits(option, free, guard, mode):
            return None
        for link in sorted(route, key=lambda link: taken[link].bit_count()):
            if fits(option, free & ~taken[link], guard, mode):
                free &= ~taken[link]
            else:
                blocking.add(link)
        return [link for link in route if link in blocking]
