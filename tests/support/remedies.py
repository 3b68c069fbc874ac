"""Tiny crowded plans that mix every feature, and the best remedy of each kind by trying everything."""

import random
import warnings
from dataclasses import replace
from itertools import combinations, permutations, product
from typing import NamedTuple

from spectrum_planner import solve
from spectrum_planner.model.plan import Assignment
from spectrum_planner.verify.restating import restated
from tests.support import brute_force, protected
from tests.support.oracle import shared_risks, ways_of
from tests.support.scenarios import with_lasers, with_rules, with_signal, with_via

LIFTED = {
    **dict.fromkeys(
        ("max_hops", "max_km", "max_ms", "avoid", "via", "route", "links", "modes", "grid_ghz", "diverse")
    ),
    "disjoint": "link",
    "protection": "none",
}
NETWORKS = (
    lambda seed: with_rules(seed, 8, 5, 4),
    lambda seed: protected.with_protection(seed, 7, 4, 4),
    lambda seed: protected.with_protection(seed, 6, 3, 5),
    lambda seed: with_signal(seed, 8, 4),
    lambda seed: with_lasers(seed, 8, 6, 4),
    lambda seed: with_via(seed, count=8, slots=4, sites=4),
)


def crowded(seed, shares=False):
    """A scenario and a plan of it. First fit placed the requests among scattered channels, most of which have left."""
    with warnings.catch_warnings(action="ignore"):
        rng, plain = random.Random(seed), NETWORKS[seed % len(NETWORKS)](seed)
        requests = [_with_more_features(rng, plain, each) for each in plain.requests]
        if shares:
            requests = [
                replace(each, protection="shared") if rng.random() < 0.7 else each for each in requests
            ]
        slots = [slot for span in plain.spans for slot in span.slots]
        links = sorted({link.id for link in plain.links} - {row.link for row in plain.reserved})
        scatter = [
            {"id": f"c{link}", "link": link, "first_slot": rng.choice(slots), "slots": 1} for link in links
        ]
        before = plain.replace(
            requests=[_at_its_least(each) if rng.random() < 0.3 else each for each in requests],
            reserved=[*plain.reserved, *scatter],
        )
        mode = rng.choice(("contiguous", "contiguous", "non-contiguous"))
        plan = solve(before, mode=mode, algorithm="first-fit")
        served = {given.id: given for given in plan.assignments if given.blocks}
        requests = [replace(each, required=each.id in served and rng.random() < 0.15) for each in requests]
        kept = [each | {"movable": rng.random() < 0.8} for each in scatter if rng.random() < 0.5]
        scenario = plain.replace(requests=requests, reserved=[*plain.reserved, *kept])
    given = [
        restated(scenario, each, served[each.id]) if each.id in served else Assignment(id=each.id)
        for each in scenario.requests
    ]
    profit = sum(each.profit for each in given)
    return scenario, replace(
        plan, assignments=tuple(given), profit=profit, bound=1e6, optimal=False, cost=None
    )


def _with_more_features(rng, scenario, request):
    modes = [rng.choice(scenario.modes).name] if request.max_gbps and rng.random() < 0.3 else None
    protection = request.protection if rng.random() < 0.9 else rng.choice(("1+1", "optical"))
    diverse = request.diverse or ("group" if rng.random() < 0.2 else None)
    changes = {"modes": modes, "protection": protection, "diverse": diverse, "locked": rng.random() < 0.12}
    if request.max_slots and not request.grid_ghz and rng.random() < 0.5:
        changes["step"] = 1
    return replace(request, profit=request.profit or 1, **changes)


def _at_its_least(request):
    return replace(
        request, max_slots=request.min_slots, max_gbps=request.max_gbps and (request.min_gbps or 100)
    )


class Spot(NamedTuple):
    """One place for a request or a channel."""

    working: tuple  # The working route. None for a channel that keeps its links.
    slots: int  # A bit for each slot of each link, with the guards.
    blocks: int = 1
    shared: int = 0  # Those of its slots that shared protection holds.


class BestRemedies:
    def __init__(self, scenario, plan, name):
        self.scenario, self.requests = scenario, {each.id: each for each in scenario.requests}
        self.served = {each.id: each for each in plan.assignments if each.blocks and each.id != name}
        self.request, self.given = (
            self.requests[name],
            next(each for each in plan.assignments if each.id == name),
        )
        self.max_blocks = 1 if plan.mode == "contiguous" else scenario.slots
        self.fixed = 0
        for row in (row for row in scenario.reserved if not row.movable):
            self.fixed |= self.mask([row.link], [(row.first_slot, row.slots)])

    def mask(self, links, blocks):
        guard, numbers = self.scenario.guard_slots, self.scenario.network.link_number
        stride = self.scenario.slots + guard
        return sum(
            (1 << slots + guard) - 1 << first + numbers[link] * stride
            for link in links
            for first, slots in blocks
        )

    def held(self, place):
        return self.mask(place.links, [(each.first_slot, each.slots) for each in place.blocks])

    def spots(self, scenario=None, request=None, max_blocks=None):
        """Every place in which the request would carry more, and earn no less."""
        scenario, request, given = scenario or self.scenario, request or self.request, self.given
        if given.blocks and request.locked:
            return [] if given.lightpaths else list(self._widenings(request, max_blocks or self.max_blocks))
        return [
            Spot(
                tuple(working),
                sum(map(self.mask, (each.links for each in paths), choice)),
                max(map(len, choice)),
                self.mask(paths[-1].links, choice[-1]) * bool(paths[-1].backs_up),
            )
            for working, income, cost, paths in ways_of(scenario, request, max_blocks or self.max_blocks)
            if income / request.profit > (given.gbps or given.slots) + 1e-9
            and income - cost >= given.profit - 1e-9
            for choice in product(*(each.choices for each in paths))
        ]

    def _widenings(self, request, max_blocks):
        given, costs = self.given, {mode.name: mode.cost for mode in self.scenario.modes}
        among = [each for each in brute_force.routes(self.scenario, request) if tuple(each) == given.links]
        for route, blocks, step, income, mode in brute_force.placements(
            self.scenario, request, max_blocks, among
        ):
            carriers = {at for first, slots in blocks for at in range(first, first + slots, step)}
            lit = {at for each in given.blocks for at in range(each.first_slot, each.end, step)}
            pays = income - 2 * len(carriers) * costs.get(mode, 0) >= given.profit - 1e-9
            if mode == given.transceiver_mode and lit < carriers and pays:
                yield Spot(tuple(route), self.mask(route, blocks), len(blocks))

    def are_diverse(self, one, route, other, its):
        if one.id == other.id or not set(one.diverse or ()) & set(other.diverse or ()):
            return True
        return not shared_risks(self.scenario, one, route, other) & shared_risks(
            self.scenario, other, its, one
        )

    def blockers(self, spot, request=None):
        """The requests in its way, or None if reserved spectrum is."""
        rows = self.scenario.reserved
        if any(spot.slots & self.mask([row.link], [(row.first_slot, row.slots)]) for row in rows):
            return None
        return {
            name
            for name, given in self.served.items()
            if any(self._clashes(spot, request or self.request, given, path) for path in given.paths)
            or not self.are_diverse(request or self.request, spot.working, self.requests[name], given.links)
        }

    def _clashes(self, spot, request, given, path):
        other = self.requests[given.id]
        may_share = (other.protection, path.role) == ("shared", "protection") and not (
            shared_risks(self.scenario, request, spot.working, other)
            & shared_risks(self.scenario, other, given.links, request)
        )
        return spot.slots & ~(spot.shared * may_share) & self.held(path.place)

    def free_spots(self, scenario=None, request=None, max_blocks=None):
        return [
            each
            for each in self.spots(scenario, request, max_blocks)
            if self.blockers(each, request) == set()
        ]

    def drop(self):
        """The least profit to give up."""
        kept = {name for name, each in self.requests.items() if each.locked or each.required}
        every = (self.blockers(spot) for spot in self.spots())
        losses = (
            sum(self.served[name].profit for name in each) for each in every if each and not each & kept
        )
        return min(losses, default=None)

    def split(self):
        """The fewest blocks."""
        return min((each.blocks for each in self.free_spots(max_blocks=self.scenario.slots)), default=None)

    def relax(self):
        """The fewest rules."""
        own = [rule for rule, lifted in LIFTED.items() if getattr(self.request, rule) != lifted]
        for rules in (each for count in range(len(own)) for each in combinations(own, count + 1)):
            if self.free_spots(request=replace(self.request, **{rule: LIFTED[rule] for rule in rules})):
                return len(rules)
        return None

    def regenerate(self):
        """The fewest further sites."""
        further = [site.name for site in self.scenario.sites if not site.regenerate] * bool(
            self.request.max_gbps
        )
        for names in (each for count in range(len(further)) for each in combinations(further, count + 1)):
            sites = [
                replace(site, regenerate=site.regenerate or site.name in names)
                for site in self.scenario.sites
            ]
            with warnings.catch_warnings(action="ignore"):
                if self.free_spots(self.scenario.replace(sites=sites)):
                    return len(names)
        return None

    def channels(self):
        """For each: its request, where it is, and every other place that one move could take it to."""
        scenario = self.scenario
        for row in (row for row in scenario.reserved if row.movable):
            firsts = [
                at
                for at in range(scenario.slots)
                if brute_force.in_a_band(scenario, [row.link], None, at, at + 1)
            ]
            others = [
                Spot(None, self.mask([row.link], [(at, 1)])) for at in firsts if row.first_slot in firsts
            ]
            yield None, Spot(None, self.mask([row.link], [(row.first_slot, 1)])), others
        for name, given in self.served.items():
            request, optical = self.requests[name], self.requests[name].protection == "optical"
            for path, place in zip(given.paths, given.channels(optical)):
                piece = replace(request, source=path.route[0], target=path.route[-1])
                among = [list(path.links)] if given.lightpaths else None
                others = [
                    Spot(given.links, self.mask(place.links, blocks))
                    if among
                    else Spot(tuple(route), self.mask(route, blocks))
                    for route, blocks, _, _, mode in brute_force.placements(
                        scenario, piece, self.max_blocks, among
                    )
                    if (mode, sum(slots for _, slots in blocks)) == (path.transceiver_mode, path.slots)
                    and all(
                        brute_force.in_a_band(scenario, place.links * optical, None, at, at + slots)
                        for at, slots in blocks
                    )
                ]
                yield request, Spot(given.links, self.held(place)), [] if request.locked else others

    def move(self):
        """The fewest channels to retune."""
        channels, spots = list(self.channels()), self.spots()
        movable = [at for at, (_, _, others) in enumerate(channels) if others]
        for moving in (each for count in range(len(movable)) for each in combinations(movable, count + 1)):
            staying = [each[:2] for at, each in enumerate(channels) if at not in moving]
            offers = [(self.request, spots), *((channels[at][0], channels[at][2]) for at in moving)]
            old = [channels[at][1].slots for at in moving]
            for new in self._together(staying, offers):
                steps = list(zip(old, (spot.slots for _, spot in new[len(staying) + 1 :])))
                for order in permutations(steps):
                    if not any(
                        to & later for at, (_, to) in enumerate(order) for later, _ in order[at + 1 :]
                    ):
                        return len(moving)
        return None

    def _together(self, placed, offers):
        if not offers:
            yield placed
            return
        (request, spots), *later = offers
        taken = self.fixed | sum(spot.slots for _, spot in placed)
        for spot in (each for each in spots if not each.slots & taken):
            if not request or all(
                self.are_diverse(request, spot.working, other, its.working) for other, its in placed if other
            ):
                yield from self._together([*placed, (request, spot)], later)
