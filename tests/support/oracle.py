"""Exact answers for tiny scenarios with any mix of features: every way to serve each request is listed for CP-SAT.

It works from the scenario alone, and from the verifier's word on which requests of an earlier plan are live.
"""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations, product
from typing import NamedTuple

from ortools.sat.python import cp_model

from spectrum_planner.verify.earlier import earlier_of
from tests.support import brute_force

_SCALE = 1_000
_MOST_WAYS, _MOST_WORK = 3_000, 2.0


class TooHard(Exception):
    """Two regenerated routes in split blocks can have too many ways, even on a tiny mesh."""


class Channel(NamedTuple):
    """What lies on one set of slots: a lightpath, or both under optical protection."""

    links: list
    choices: list  # Each is a list of blocks, as first slot and slots.
    lit: tuple = ()  # If it is live: its links and its blocks,
    staying: tuple = ()  # and those of its choices that are no move.
    backs_up: tuple = ()  # If it is shared protection: its request, and the links of the working route.


class Way(NamedTuple):
    working: list
    income: float
    cost: float
    channels: list


def sites_on(scenario, request, route):
    return scenario.network.sites_along(
        request.source, [scenario.network.link_number[name] for name in route]
    )


def shared_risks(scenario, request, route, other):
    """What a route may not share with one of the request `other`."""
    risks = {("risk", name) for link in scenario.links if link.id in route for name in link.risks or ()}
    ends = {request.source, request.target} & {other.source, other.target}
    sites = (
        set(sites_on(scenario, request, route)) - ends if "node" in (request.disjoint, other.disjoint) else ()
    )
    return {*risks, *(("link", name) for name in route), *(("site", name) for name in sites)}


def route_sets(scenario, request):
    working = brute_force.routes(scenario, request)
    if request.protection == "none":
        return [(route,) for route in working]
    return [
        (one, other)
        for one, other in product(
            working, brute_force.routes(scenario, replace(request, route=None, links=None, via=None))
        )
        if not shared_risks(scenario, request, one, request) & shared_risks(scenario, request, other, request)
    ]


def cuts_of(scenario, request, route):
    """Each way to cut a route at sites that regenerate, as the request and the links of each piece."""
    sites, hubs = (
        sites_on(scenario, request, route),
        {site.name for site in scenario.sites if site.regenerate},
    )
    inner = [
        at
        for at in range(1, len(route))
        if sites[at] in hubs and request.max_gbps and request.protection in ("none", "1+1")
    ]
    for count in range(len(inner) + 1):
        for stops in combinations(inner, count):
            yield [
                (replace(request, source=sites[a], target=sites[b]), route[a:b])
                for a, b in pairwise((0, *stops, len(route)))
            ]


def sizes_of(scenario, piece, route, max_blocks):
    """The possible blocks of one lightpath, by its mode and width."""
    found = defaultdict(list)
    for _, blocks, _, _, mode in brute_force.placements(scenario, piece, max_blocks, [route]):
        found[mode, sum(slots for _, slots in blocks)].append(blocks)
    return found


def _way(scenario, request, working, sizes, channels):
    """`sizes` has the mode and the width of each lightpath."""
    modes = {mode.name: mode for mode in scenario.modes}
    carriers = [(width // modes[mode].slots, modes[mode]) for mode, width in sizes if mode]
    carried = min([request.max_gbps or sizes[0][1], *(count * mode.gbps for count, mode in carriers)])
    if request.protection == "shared" and len(channels) == 2:
        carriers, channels = carriers[:1], [channels[0], _shared(channels[1], request, working)]
    return Way(
        working, request.profit * carried, sum(2 * count * mode.cost for count, mode in carriers), channels
    )


def _shared(channel, request, working):
    return channel._replace(backs_up=(request, tuple(working)))


def ways_of(scenario, request, max_blocks, among=None):
    """Every way to serve a request that is not live, on any routes or on those `among` which it must choose."""
    for routes in route_sets(scenario, request) if among is None else among:
        for cuts in product(*(cuts_of(scenario, request, route) for route in routes)):
            pieces = [
                (route, sizes_of(scenario, piece, route, max_blocks)) for cut in cuts for piece, route in cut
            ]
            for sizes in product(*(its for _, its in pieces)):
                if len(pieces) == len(routes) and len(set(sizes)) > 1:
                    continue
                channels = [Channel(route, its[size]) for (route, its), size in zip(pieces, sizes)]
                if request.protection == "optical":
                    both = [each for each in channels[0].choices if each in channels[1].choices]
                    channels = [Channel(routes[0] + routes[1], both)]
                yield _way(scenario, request, routes[0], sizes, channels)


def _blocks_of(path):
    return sorted((block.first_slot, block.slots) for block in path.blocks)


def _live_ways(scenario, request, before, max_blocks):
    """A request on one lightpath keeps its mode and gets no narrower. It stays if every carrier does."""
    old = _blocks_of(before)
    for route in brute_force.routes(scenario, request):
        for (mode, width), choices in sizes_of(scenario, request, route, max_blocks).items():
            if mode == before.transceiver_mode and width >= before.slots:
                step = next((each.slots for each in scenario.modes if each.name == mode), request.step)
                lit = _carriers(old, step)
                staying = [
                    each for each in choices if tuple(route) == before.links and lit <= _carriers(each, step)
                ]
                channel = Channel(route, staying if request.locked else choices, (before.links, old), staying)
                yield _way(scenario, request, route, [(mode, width)], [channel])


def _carriers(blocks, step):
    return {at for first, slots in blocks for at in range(first, first + slots, step)}


def _retuned_way(scenario, request, before, max_blocks, is_pinned=False):
    """A request with several lightpaths keeps their routes, modes and widths."""
    channels = []
    for path in before.paths:
        piece, old = replace(request, source=path.route[0], target=path.route[-1]), _blocks_of(path)
        choices = sizes_of(scenario, piece, list(path.links), max_blocks)[path.transceiver_mode, path.slots]
        channels.append(
            Channel(
                list(path.links), [old] if request.locked or is_pinned else choices, (path.links, old), [old]
            )
        )
    if request.protection == "optical" and len(channels) == 2:
        links, (one, other) = channels[0].links + channels[1].links, channels
        both = [each for each in one.choices if each in other.choices]
        channels = [Channel(links, both, (links, one.lit[1]), one.staying)]
    sizes = [(path.transceiver_mode, path.slots) for path in before.paths]
    return _way(scenario, request, list(before.links), sizes, channels)


def _ways_with_added_protection(scenario, request, before, max_blocks):
    """The working lightpaths stay, and the protection carries as much. Beside one lightpath it has that one's mode."""
    if request.protection == "shared" and before.lightpaths:
        return
    kept = _retuned_way(scenario, request, before, max_blocks, request.protection == "optical")
    modes = {mode.name: mode for mode in scenario.modes}
    second = replace(request, protection="none", route=None, links=None, via=None)
    if request.max_gbps and before.lightpaths:
        second = replace(second, min_gbps=before.gbps, max_gbps=before.gbps)
    elif request.max_gbps:
        gbps = before.slots // modes[before.transceiver_mode].slots * modes[before.transceiver_mode].gbps
        second = replace(second, min_gbps=gbps, max_gbps=gbps, modes=(before.transceiver_mode,))
    else:
        second = replace(second, min_slots=before.slots, max_slots=before.slots)
    barred = shared_risks(scenario, request, kept.working, request)
    routes = [
        (each,)
        for each in brute_force.routes(scenario, second)
        if not barred & shared_risks(scenario, request, each, request)
    ]
    for way in ways_of(scenario, second, max_blocks, routes):
        if request.protection == "optical":
            links, choices, *_ = way.channels[0]
            if len(way.channels) > 1 or _blocks_of(before) not in choices:
                continue
            way = way._replace(channels=[Channel(links, [_blocks_of(before)])])
        if request.protection == "shared":
            if len(way.channels) > 1:
                continue
            way = way._replace(cost=0, channels=[_shared(way.channels[0], request, kept.working)])
        yield kept._replace(cost=kept.cost + way.cost, channels=kept.channels + way.channels)


class Oracle:
    """A model of every plan, with its `income`, `cost`, `top` slot and `moves`.

    The live requests that gain protection all get it, but for those that are named as `unprotected`.
    """

    def __init__(
        self, scenario, max_blocks=1, serve_all=False, start=None, max_moves=0, unprotected=(), gives_up=True
    ):
        self._gives_up = gives_up
        self._scenario, self._model, self._max_moves = scenario, cp_model.CpModel(), max_moves
        self._holders, self._takers, self._movers = defaultdict(list), defaultdict(list), defaultdict(list)
        self._sharers = defaultdict(lambda: defaultdict(list))
        self._may_overlap = cache(self._may_overlap)
        self.income, self.cost, self.top = 0, 0, self._model.new_int_var(0, scenario.slots, "")
        owned = earlier_of(scenario, start).plan.upgrades if start else ()
        self.buys = {each: self._model.new_bool_var("") for each in scenario.upgrades if each.id not in owned}
        self.cost += sum(scaled(each.cost) * bought for each, bought in self.buys.items())
        self._add_reserved()
        live, max_blocks = earlier_of(scenario, start).live if start else {}, max_blocks or scenario.slots
        for request in scenario.requests:
            if (before := live.get(request.id)) is None:
                ways = ways_of(scenario, request, max_blocks)
            elif request.is_protected and not before.in_role("protection") and request.id not in unprotected:
                ways = _ways_with_added_protection(scenario, request, before, max_blocks)
            elif before.lightpaths or request.is_protected:
                ways = [
                    _retuned_way(
                        scenario,
                        request,
                        before,
                        max_blocks,
                        request.protection == "optical" and not before.lightpaths,
                    )
                ]
            else:
                ways = _live_ways(scenario, request, before, max_blocks)
            self._add_request(request, ways, bool(before) or request.required or serve_all)
        for each in (*self._holders.values(), *self._takers.values()):
            self._model.add(sum(each) <= 1)
        for cell, sharers in self._sharers.items():
            for one, other in combinations([*sharers, ()], 2):
                if not self._may_overlap(one, other):
                    self._model.add(sum([*self._holders[cell], *sharers[one], *sharers.get(other, ())]) <= 1)
        self.moves = sum(pick for picks in self._movers.values() for pick, _ in picks)
        self._model.add(self.moves <= max_moves)
        self._order_moves()

    def most(self, measure, *limits):
        """The most that a measure can be under these further limits, or None if no plan keeps them."""
        model = self._model.clone()
        for limit in limits:
            model.add(limit)
        model.maximize(measure)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        # On models this small, preparing takes longer than solving.
        solver.parameters.cp_model_presolve = False
        solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
        solver.parameters.max_deterministic_time = _MOST_WORK if self._gives_up else 1e9
        if (status := solver.solve(model)) not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            raise TooHard
        return None if status == cp_model.INFEASIBLE else round(solver.objective_value)

    def measure(self, objective):
        """What an objective makes as large as it can, in the units of `scaled`."""
        return {"profit": self.income - self.cost, "cost": -self.cost, "spectrum": -_SCALE * self.top}[
            objective
        ]

    def _may_overlap(self, one, other):
        """Two channels, each by what it backs up."""
        return bool(one and other) and not (
            shared_risks(self._scenario, *one, other[0]) & shared_risks(self._scenario, *other, one[0])
        )

    def _cells(self, links, blocks):
        guard = self._scenario.guard_slots
        return frozenset(
            (link, at)
            for link in links
            for first, slots in blocks
            for at in range(first, first + slots + guard)
        )

    def _add_reserved(self):
        scenario, fixed = self._scenario, set()
        for row in scenario.reserved:
            lit = [(row.first_slot, row.slots)]
            if row.movable and not brute_force.needed(scenario, self.buys, [row.link], lit):
                firsts = range(scenario.slots - row.slots + 1)
                choices = [
                    [(at, row.slots)]
                    for at in firsts
                    if brute_force.in_a_band(scenario, [row.link], None, at, at + row.slots)
                ]
                self._add_channel(
                    Channel([row.link], choices if lit in choices else [lit], ([row.link], lit), [lit]),
                    1,
                    False,
                )
            else:
                fixed |= self._cells([row.link], lit)
        for cell in fixed:
            self._holders[cell].append(1)

    def _add_request(self, request, ways, is_required):
        group = [
            each
            for each in self._scenario.requests
            if each != request and {*(each.diverse or ())} & {*(request.diverse or ())}
        ]
        uses = []
        for working, income, cost, channels in ways:
            if len(uses) == _MOST_WAYS and self._gives_up:
                raise TooHard
            uses.append(used := self._model.new_bool_var(""))
            self.income += scaled(income) * used
            self.cost += scaled(cost) * used
            for other in group:
                for risk in shared_risks(self._scenario, request, working, other):
                    self._takers[frozenset((request.id, other.id)), risk].append(used)
            for channel in channels:
                self._add_channel(channel, used, True)
        (self._model.add_exactly_one if is_required else self._model.add_at_most_one)(uses)

    def _add_channel(self, channel, used, counts_to_top):
        choices = channel.staying if channel.lit and not self._max_moves else channel.choices
        picks = [self._model.new_bool_var("") for _ in choices]
        self._model.add(sum(picks) == used)
        for pick, blocks in zip(picks, choices):
            self._model.add(self.top >= sum(blocks[-1]) * counts_to_top * pick)
            for upgrade in brute_force.needed(self._scenario, self.buys, channel.links, blocks):
                self._model.add_implication(pick, self.buys[upgrade])
            for cell in (cells := self._cells(channel.links, blocks)):
                (self._sharers[cell][channel.backs_up] if channel.backs_up else self._holders[cell]).append(
                    pick
                )
            if channel.lit and blocks not in channel.staying:
                self._movers[self._cells(*channel.lit), channel.backs_up].append((pick, cells))

    def _order_moves(self):
        """A channel, known by its old place, moves after each one whose old place it takes."""
        turn = {old: self._model.new_int_var(0, len(self._movers), "") for old in self._movers}
        for one, other in permutations(self._movers, 2):
            for pick, cells in self._movers[one]:
                if cells & other[0] and not self._may_overlap(one[1], other[1]):
                    self._model.add(turn[one] > turn[other]).only_enforce_if(pick)


def scaled(amount):
    return round(_SCALE * amount)


def exact(scenario, mode="contiguous", objective="profit"):
    """The most profit, the least cost or the fewest slots. None if the required requests cannot be served."""
    oracle = Oracle(scenario, 1 if mode == "contiguous" else None, objective != "profit", gives_up=False)
    best = oracle.most(oracle.measure(objective))
    return None if best is None else best / _SCALE * (1 if objective == "profit" else -1)
