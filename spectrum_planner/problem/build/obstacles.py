"""What keeps a request from being served even on an empty network, in words."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from spectrum_planner.model.bands import slot_mask
from spectrum_planner.model.optics import IMPAIRMENT_WORDS
from spectrum_planner.model.plan import NO_DISJOINT_ROUTE, NO_ROUTE, OUT_OF_REACH, UNPROFITABLE
from spectrum_planner.model.rows import Request
from spectrum_planner.problem.build.context import BuildContext
from spectrum_planner.problem.build.route_choice import RouteChoice
from spectrum_planner.routing.allowed import ROUTE_RULES
from spectrum_planner.routing.receiver import FIRST_IMPAIRMENT
from spectrum_planner.routing.route_set import KM
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import amount, join_names, listed, quoted


class Obstacles:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._context = scenario, BuildContext(scenario)
        self.allowed = self._context.allowed
        self._finder = self._context.finder
        self._modes = self._context.modes

    def against(self, request: Request, reason: str | None) -> str:
        """A phrase on why an unserved request cannot be served, or nothing if there is no more to say."""
        if reason == NO_ROUTE:
            rule = self._rules_against(request)
            unproved = " was found, though one may exist" * self.allowed.may_have_missed(request)
            return rule and f"no route with {rule}{unproved}"
        if reason == UNPROFITABLE:
            return "its transceivers would cost more than it earns"
        if reason and request.is_protected and (unpaired := self._unpaired(request, reason)):
            return unpaired
        if reason == NO_DISJOINT_ROUTE:
            return self.in_group(request, self._scenario.requests)
        if reason == OUT_OF_REACH:
            return self._out_of_reach(request)
        if reason and self._scenario.bands and not self._context.may_regenerate(request):
            return self._no_common_band(request)
        return ""

    def in_group(self, request: Request, others: Iterable[Request]) -> str:
        """What every route of this request needs, and every route of one of these in a diverse group with it."""
        for other in others if request.diverse else ():
            if other.id != request.id and not set(request.diverse or ()).isdisjoint(other.diverse or ()):
                route_sets = self.allowed.route_set(request), self.allowed.route_set(other)
                if risk := self._finder.unavoidable_risk(
                    route_sets, self.allowed.disjointness(request, other)
                ):
                    return f"it and {quoted(other.id)} are diverse, and both need {risk}"
        return ""

    def _rules_against(self, request: Request) -> str:
        """The rules that leave a request no route, or nothing if no rule is to blame."""

        def has_route(*rules: str) -> bool:
            dropped = dict.fromkeys(name for name in ROUTE_RULES if name not in rules)
            return bool(self.allowed.shortest(replace(request, **dropped)))  # type: ignore[arg-type]

        given = [name for name in ROUTE_RULES if getattr(request, name)]
        if has_route(*given):
            return ""
        if not has_route():
            return "the one-way links" if self._scenario.network.joins(request.source, request.target) else ""
        blamed = next(([name] for name in given if not has_route(name)), given)
        return " and ".join(f"{name} = {_shown(getattr(request, name))}" for name in blamed)

    def _unpaired(self, request: Request, reason: str) -> str:
        routes = RouteChoice(self._context, request)
        if routes.shortest_pair.pair:
            return (
                "no two disjoint routes were found that are both within reach"
                if reason == OUT_OF_REACH
                else ""
            )
        if risk := routes.unavoidable_risk:
            rules = [name for name in ROUTE_RULES if getattr(request, name)]
            rules += ["max_detour"] if self._scenario.max_detour else []
            allowed = f" that is allowed by {' and '.join(rules)}" if rules else ""
            return f"every route{allowed} needs {risk}"
        if routes.shortest_pair.settled:
            return "every two of its allowed routes share a link, a risk or a site that they may not"
        return "no two disjoint routes were found, though they may exist"

    def _out_of_reach(self, request: Request) -> str:
        """By how much the most hopeful mode fails on the request's shortest route."""
        sums = self._finder.graph.sums_along(self.allowed.shortest(request)[0])
        ends = self.allowed.ends(request)
        _, words = min(
            (self._shortfall(mode, ends, sums) for mode in self._modes.usable(request)), default=(0, "")
        )
        if words and self._scenario.network.has_loops:
            words += ", on the shortest route"
        if words and self._context.may_regenerate(request):
            words += ", and no chain of regenerators was found"
        return words

    def _shortfall(self, number: int, ends: tuple[int, int], sums: Sequence[float]) -> tuple[float, str]:
        """How badly a mode fails, roughly in dB, and how to say so."""
        mode, receiver = self._scenario.modes[number], self._modes.receiver(number, ends)
        name = quoted(mode.name)
        if mode.reach_km and sums[KM] > mode.reach_km:
            over = amount(round(sums[KM] - mode.reach_km, 1))
            return 10 * math.log10(sums[KM] / mode.reach_km), f"{over} km beyond the reach of {name}"
        if receiver is None:
            return math.inf, ""
        limits, short = receiver.limits(), -receiver.margin_db(sums)
        for at, (total, (what, unit)) in enumerate(zip(receiver.impairments(sums), IMPAIRMENT_WORDS)):
            if sums[FIRST_IMPAIRMENT + at] > limits.get(FIRST_IMPAIRMENT + at, math.inf):
                most = receiver.penalties[at][-1][0]
                words = f"{what} of {amount(round(total, 2 * (total < 100)))} {unit}, over the {amount(most)} of {name}"
                return max(short, 0) + 10 * math.log10(total / (most or 1e-9)), words
        if short > 50:
            return short, f"no signal of {name} gets through"
        return short, f"{max(short, 0.01):.2f} dB short for {name}"

    def _no_common_band(self, request: Request) -> str:
        """Why no mode reaches over any route in a band that it and all those links support, if that is so."""
        scenario, route_set = self._scenario, self.allowed.route_set(request)
        has_band = has_mode = False
        for name, slots in scenario.spans:
            lacking = frozenset(
                at for at, link in enumerate(scenario.links) if link.bands and name not in link.bands
            )
            if self._finder.shortest(within := route_set.without(lacking)):
                modes = [
                    each
                    for each in self._modes.usable(request)
                    if self._modes.open_slots[each] & slot_mask([slots])
                ]
                reaching = (self._finder.shortest(self._modes.narrowed(within, each)) for each in modes)
                if request.max_gbps is None or any(reaching):
                    return ""
                has_band, has_mode = True, has_mode or bool(modes)
        if has_mode:
            return "the routes that have its modes' bands are beyond their reach"
        if has_band:
            return "its modes and its links share no band"
        links = [scenario.links[link] for route in self.allowed.shortest(request) for link in route]
        return f"the links {listed({link.bands: link.id for link in links if link.bands}.values())} share no band"


def _shown(rule: tuple[str, ...] | float) -> str:
    return join_names(rule) if isinstance(rule, tuple) else amount(rule)
