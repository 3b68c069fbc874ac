"""The fewest of the request's own rules to ease. Each is then eased no further than its new place needs."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import combinations

from spectrum_planner.model.documents import Json
from spectrum_planner.model.rows import BY_LINK, ONE_PLUS_ONE, OPTICAL, UNPROTECTED, Request
from spectrum_planner.study.explain.applying import Change, remedy_of
from spectrum_planner.study.explain.phrases import named
from spectrum_planner.study.explain.remedies.attempt import Attempt
from spectrum_planner.study.explain.search.effort import Effort
from spectrum_planner.study.explain.search.ways import Way, cheapest, widened
from spectrum_planner.study.explain.situation import Situation
from spectrum_planner.words import amount, in_words, sentence

# Each rule with the value that lifts it. Of two remedies with as many rules, the one with the earlier rules wins.
RULES: dict[str, Json] = {
    **dict.fromkeys(("max_hops", "max_km", "max_ms", "avoid", "via", "route", "links", "modes", "grid_ghz")),
    "disjoint": BY_LINK,
    "diverse": None,
    "protection": UNPROTECTED,
}


def relax(situation: Situation, effort: Effort) -> Attempt:
    tries, proved = list(_tries(situation.request, situation.rules or RULES)), True
    for done, (rules, request) in enumerate(tries):
        room = situation.room_for(request)
        way, is_settled = cheapest(
            situation.demands(request), room, effort.share(2 / (len(tries) - done + 2))
        )
        if way:
            way = widened(way, room, effort)
            request = replace(request, **dict(_needed(situation, rules, way)))
            action = in_words(_in_words(rule, situation.request, request) for rule in rules)
            change, action = Change(way=way, request=request), f"{sentence(action)}."
            if remedy := remedy_of(situation, change, "relax", rules, action, proved):
                return Attempt(remedy)
        proved &= is_settled and not way
    return Attempt(proved_none=proved)


def _without(request: Request, rules: Collection[str]) -> Request:
    lifted = {rule: RULES[rule] for rule in rules}
    return replace(
        request, **lifted, grid_offset_ghz=None if "grid_ghz" in rules else request.grid_offset_ghz
    )


def _tries(request: Request, rules_to_try: Collection[str]) -> Iterator[tuple[tuple[str, ...], Request]]:
    """Every set of its rules, the smallest first. Optical protection is eased to 1+1 before it is given up."""
    own = [rule for rule in rules_to_try if getattr(request, rule) not in (RULES[rule], ())]
    for count in range(1, len(own) + 1):
        for rules in sorted(combinations(own, count), key=lambda rules: own.index(rules[-1])):
            if "protection" in rules and request.protection == OPTICAL:
                yield rules, replace(_without(request, rules), protection=ONE_PLUS_ONE)
            yield rules, _without(request, rules)


def _needed(situation: Situation, rules: tuple[str, ...], way: Way) -> Iterator[tuple[str, Json]]:
    """The strictest value of each of these rules that this way keeps."""
    request, network = situation.request, situation.scenario.network
    routes = [way.route(protects) for protects in (False, True)]
    passed = {name for route in routes for name in network.sites_along(request.source, route)}
    passed |= {network.links[link].id for route in routes for link in route}
    used = (situation.scenario.modes[size.mode].name for size in way.sizes if size.mode is not None)
    values = {
        "max_hops": max(map(len, routes)),
        "max_km": math.ceil(max(network.km_along(route) or 0 for route in routes)),
        "max_ms": math.ceil(100 * max(network.ms_along(route) or 0 for route in routes)) / 100,
        "avoid": tuple(name for name in request.avoid or () if name not in passed) or None,
        "modes": tuple(dict.fromkeys((*(request.modes or ()), *used))),
    }
    for rule in (rule for rule in rules if rule in values):
        # A limit may bind without being exceeded, where it decides which routes are candidates.
        if not rule.startswith("max_") or values[rule] > getattr(request, rule):
            yield rule, values[rule]


def _in_words(rule: str, before: Request, after: Request) -> str:
    old, new = getattr(before, rule), getattr(after, rule)
    if rule == "avoid" and (passed := [name for name in old if name not in (new or ())]):
        return f"take {named(passed)} out of its avoid"
    if rule == "modes" and new != old:
        return f"add {named(name for name in new if name not in old)} to its modes"
    if rule == "diverse":
        return f"take it out of the diverse group{'s' * (len(old) > 1)} {named(old)}"
    if rule in ("route", "links"):
        return f"unpin its {rule}"
    if new is None or new == UNPROTECTED:
        return f"remove its {rule}"
    if isinstance(new, str):
        return f"change its {rule} from {old} to {new}"
    return f"raise its {rule} from {amount(old)} to {amount(new)}"
