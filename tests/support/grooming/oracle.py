"""The best groomed plan of a tiny scenario with no moves, by trying every chain of every trunk for each client in turn.

It works from the scenario alone, and from the verifier's word on what is live.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise, permutations
from typing import NamedTuple

from spectrum_planner import Request
from spectrum_planner.scenario.scenario import with_parts
from spectrum_planner.verify.earlier import Earlier, earlier_of
from tests.support import brute_force
from tests.support.oracle import Channel, TooHard, route_sets, shared_risks, sites_on, ways_of

_KINDS = ["none", "shared", "1+1", "optical"]
_MOST_STEPS = 60_000
CARRYING = 10_000  # What a Gb/s is worth where no request states a profit.


class Trunk(NamedTuple):
    request: Request
    routes: tuple
    cost: float
    channels: list


class GroomingOracle:
    def __init__(self, scenario, objective, start=None):
        self._scenario, self._for_cost = scenario, objective == "cost"
        self._links, self._modes = (
            {each.id: each for each in scenario.links},
            {each.name: each for each in scenario.modes},
        )
        self._clients = [each for each in scenario.requests if scenario.is_client(each)]
        self._weight = 0 if self._for_cost else 1 if scenario.states_profit else CARRYING
        self._earlier = earlier_of(scenario, start) if start else Earlier()
        self._reserved = [
            (Channel([scenario.links[link].id for link in links], []), (first, slots))
            for _, links, first, slots in scenario.holds
        ]
        self._trunks_between = cache(self._trunks_between)
        self._upgrades = [each for each in scenario.upgrades if each.id not in self._earlier.plan.upgrades]

    def best(self, at_least):
        """The most income less cost, or None if no plan has at least this much."""
        self._best, self._floor, self._steps = None, at_least, 0
        earlier, requests = self._earlier, {each.id: each for each in self._scenario.requests}
        trunks = {name: self._lit(self._as_request(each), each) for name, each in earlier.trunks.items()}
        lit = [self._lit(requests[name], each) for name, each in earlier.live.items() if name in requests]
        loads, ways = dict.fromkeys(trunks, 0), [(each.request, list(each.routes[0])) for each in lit]
        value = sum(self._income(each.request) for each in lit) - sum(
            each.cost for each in (*lit, *trunks.values())
        )
        for name, chain in earlier.clients.items():
            client = requests[name]
            loads |= {each: loads[each] + client.max_gbps for each in chain}
            ways.append((client, self._way(client, [trunks[each] for each in chain])))
            value += self._income(client) - self._switching(client, len(chain))
        waiting = [each for each in requests.values() if each.id not in {*earlier.live, *earlier.clients}]
        waiting.sort(key=lambda each: (not each.is_protected, -self._income(each)))
        channels = [channel for each in (*lit, *trunks.values()) for channel in each.channels]
        self._serve(waiting, list(zip(trunks.values(), loads.values())), channels, ways, value)
        return self._best

    def _serve(self, waiting, trunks, channels, ways, value, upgrades=None):
        self._step()
        hope = value + sum(map(self._income, waiting))
        if hope - (upgrades or 0) < self._floor:
            return
        if (upgrades := self._least_upgrades(channels) if upgrades is None else upgrades) == math.inf:
            return
        if not waiting:
            if value - upgrades >= self._floor:
                self._best, self._floor = value - upgrades, value - upgrades + 1e-6
            return
        request, *rest = waiting
        choices = self._chains if self._scenario.is_client(request) else self._own_carriers
        for way, cost, after, more in choices(request, trunks, lambda: hope - upgrades - self._floor):
            if all(self._is_apart(request, way, *other) for other in ways):
                gain = self._income(request) - cost
                self._serve(
                    rest,
                    after,
                    channels + more,
                    [*ways, (request, way)],
                    value + gain,
                    None if more else upgrades,
                )
        if not (request.required or self._for_cost):
            self._serve(rest, trunks, channels, ways, value, upgrades)

    def _own_carriers(self, request, trunks, allowance):
        return (
            (list(way.working), way.cost, trunks, way.channels) for way in ways_of(self._scenario, request, 1)
        )

    def _chains(self, client, trunks, allowance):
        hubs = [
            each.name
            for each in self._scenario.sites
            if each.switch and each.name not in (client.source, client.target)
        ]
        for count in range(1 if client.is_protected and client.disjoint == "node" else len(hubs) + 1):
            for stops in permutations(hubs, count):
                legs = list(pairwise((client.source, *stops, client.target)))
                yield from self._legs(
                    client, legs, [], self._switching(client, len(legs)), trunks, [], allowance
                )

    def _legs(self, client, legs, chain, cost, trunks, channels, allowance):
        self._step()
        if cost > allowance():
            return
        if not legs:
            if self._keeps_rules(client, chain):
                yield self._way(client, chain), cost, trunks, channels
            return
        for at, (trunk, load) in enumerate(trunks):
            if self._may_ride(client, trunk, load, legs[0]):
                after = [*trunks[:at], (trunk, load + client.max_gbps), *trunks[at + 1 :]]
                yield from self._legs(client, legs[1:], [*chain, trunk], cost, after, channels, allowance)
        for trunk in (
            each for each in self._trunks_between(*legs[0]) if self._may_ride(client, each, 0, legs[0])
        ):
            after, more = [*trunks, (trunk, client.max_gbps)], channels + trunk.channels
            yield from self._legs(
                client, legs[1:], [*chain, trunk], cost + trunk.cost, after, more, allowance
            )

    def _trunks_between(self, source, target):
        """Of any protection that a client asks for, or 1+1."""
        free, found = with_parts(self._scenario, max_detour=None), []
        asked = {
            "none",
            *(kind for each in self._clients if each.is_protected for kind in (each.protection, "1+1")),
        }
        for mode in self._modes.values():
            for protection in (each for each in _KINDS if each in asked):
                sizes = {"min_gbps": mode.gbps, "max_gbps": mode.gbps, "modes": (mode.name,)}
                request = Request("", source, target, protection=protection, **sizes)
                for routes in route_sets(free, request):
                    by_node = replace(request, disjoint="node")
                    sites = [shared_risks(free, by_node, each, by_node) for each in routes]
                    # Shared protection that need not be disjoint by node can share more.
                    kinds = [request, by_node] if len(routes) > 1 and not sites[0] & sites[1] else [request]
                    for each in kinds[: 1 + any(client.disjoint == "node" for client in self._clients)]:
                        found += [
                            Trunk(each, routes, way.cost, way.channels)
                            for way in ways_of(free, each, 1, [routes])
                        ]
        return sorted(found, key=lambda each: each.cost)

    def _may_ride(self, client, trunk, load, leg):
        own = trunk.request
        is_two_way = not any(self._links[name].one_way for route in trunk.routes for name in route)
        return (
            ((own.source, own.target) == leg or (is_two_way and (own.target, own.source) == leg))
            and load + client.max_gbps <= own.max_gbps
            and own.modes[0] in (client.modes or own.modes)
            and _KINDS.index(own.protection) >= _KINDS.index(client.protection)
            and (not client.is_protected or client.disjoint in ("link", own.disjoint))
        )

    def _way(self, client, chain):
        way, site = [], client.source
        for trunk in chain:
            is_forward = trunk.request.source == site
            way += trunk.routes[0][:: 1 if is_forward else -1]
            site = trunk.request.target if is_forward else trunk.request.source
        return way

    def _keeps_rules(self, client, chain):
        way = self._way(client, chain)
        sites = sites_on(self._scenario, client, way)
        passed = iter([name for step in zip(sites, [*way, None]) for name in step])
        if client.route not in (None, sites) or client.links not in (None, tuple(way)):
            return False
        unpinned = replace(client, route=None, links=None, via=None)
        return (
            all(name in passed for name in client.via or ())
            and self._is_within_limits(client, [[way]])
            and (not client.is_protected or self._is_within_limits(unpinned, [each.routes for each in chain]))
        )

    def _is_within_limits(self, client, legs):
        """With the worse of each leg's routes."""
        links = [[[self._links[name] for name in route] for route in routes] for routes in legs]
        touched = {
            name
            for routes in links
            for route in routes
            for each in route
            for name in (each.id, each.source, each.target)
        }
        measures = (
            lambda each: each.km,
            lambda each: 1,
            lambda each: each.km * 0.0049 if each.ms is None else each.ms,
        )
        km, hops, ms = (
            sum(max(sum(map(measure, route)) for route in routes) for routes in links) for measure in measures
        )
        longest = math.inf
        if self._scenario.max_detour:
            routes = brute_force.routes(
                with_parts(self._scenario, max_detour=None), replace(client, max_km=None)
            )
            shortest = min(
                (sum(self._links[name].km for name in route) for route in routes), default=math.inf
            )
            longest = self._scenario.max_detour * shortest
        limits = zip((km, km, hops, ms), (longest, client.max_km, client.max_hops, client.max_ms))
        return touched.isdisjoint(client.avoid or ()) and all(
            value <= (most or math.inf) + 1e-9 for value, most in limits
        )

    def _is_apart(self, request, way, other, its_way):
        in_a_group = not set(request.diverse or ()).isdisjoint(other.diverse or ())
        return not (in_a_group and self._meet(request, way, other, its_way))

    def _meet(self, request, way, other, its_way):
        scenario = self._scenario
        return bool(
            shared_risks(scenario, request, way, other) & shared_risks(scenario, other, its_way, request)
        )

    def _least_upgrades(self, channels, placed=(), below=math.inf):
        """The least that the upgrades for some placing of the channels cost. Infinite if they do not fit."""
        self._step()
        used = {
            (link, span.name)
            for each, (first, _) in placed
            for link in each.links
            for span in self._scenario.spans
            if first in span.slots
        }
        cost = sum(
            each.cost for each in self._upgrades if any((link, each.band) in used for link in each.links)
        )
        if len(placed) == len(channels) or cost >= below:
            return min(cost, below)
        channel = channels[len(placed)]
        for (block,) in channel.choices:
            if below > cost and not any(
                self._clash(channel, block, *other) for other in (*self._reserved, *placed)
            ):
                below = self._least_upgrades(channels, (*placed, (channel, block)), below)
        return below

    def _clash(self, channel, block, other, its_block):
        guard = self._scenario.guard_slots
        if (
            set(channel.links).isdisjoint(other.links)
            or block[0] >= sum(its_block) + guard
            or its_block[0] >= sum(block) + guard
        ):
            return False
        return not (channel.backs_up and other.backs_up) or self._meet(*channel.backs_up, *other.backs_up)

    def _lit(self, request, given):
        routes = [
            [name for path in given.in_role(role) for name in path.links]
            for role in ("working", "protection")
        ]
        channels = [Channel(path.links, [[(path.blocks[0].first_slot, path.slots)]]) for path in given.paths]
        equipped = given.paths[:1] if request.protection == "shared" else given.paths
        if request.protection == "shared":
            channels[1] = channels[1]._replace(backs_up=(request, routes[0]))
        modes = [
            (path.slots, self._modes[path.transceiver_mode]) for path in equipped if path.transceiver_mode
        ]
        return Trunk(
            request,
            tuple(filter(None, routes)),
            sum(2 * slots // mode.slots * mode.cost for slots, mode in modes),
            channels,
        )

    def _as_request(self, trunk):
        rules = {
            "modes": (trunk.transceiver_mode,),
            "protection": trunk.protection,
            "disjoint": trunk.disjoint,
        }
        return Request(trunk.id, trunk.route[0], trunk.route[-1], max_gbps=trunk.gbps, **rules)

    def _income(self, request):
        return self._weight * request.profit * (request.max_gbps or request.max_slots)

    def _switching(self, client, legs):
        return (legs - 1) * client.max_gbps * self._scenario.switch_cost

    def _step(self):
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise TooHard
