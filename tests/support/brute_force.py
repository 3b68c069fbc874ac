"""Exact answers for tiny scenarios, worked out from the scenario alone."""

import math
import re
from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import chain, pairwise, product

import networkx as nx

from spectrum_planner.model.places import LitPath
from spectrum_planner.verify.rules.signal import received


def routes(scenario, request):
    """Every simple path that the request's rules allow, as link ids."""
    graph, km = nx.MultiDiGraph(), {link.id: link.km for link in scenario.links}
    for link in scenario.links:
        graph.add_edge(link.source, link.target, link.id)
        if not (scenario.one_way if link.one_way is None else link.one_way):
            graph.add_edge(link.target, link.source, link.id)
    allowed, via = [], list(request.via or ())
    delay = {link.id: 0.0049 * (link.km or 0) if link.ms is None else link.ms for link in scenario.links}
    for path in nx.all_simple_edge_paths(graph, request.source, request.target):
        _, sites, names = zip(*path)
        if (
            request.route in (None, (request.source, *sites))
            and request.links in (None, names)
            and len(names) <= (request.max_hops or math.inf)
            and (not request.max_km or sum(map(km.get, names)) <= request.max_km)
            and not {*sites, *names} & set(request.avoid or ())
            and [step for step in chain(*zip(names, sites)) if step in via] == via
            and (not request.max_ms or sum(map(delay.get, names)) <= request.max_ms + 1e-9)
        ):
            allowed.append(list(names))
    lengths = [length(scenario, route) for route in allowed]
    return [
        route
        for route, its in zip(allowed, lengths)
        if not scenario.max_detour or its <= scenario.max_detour * min(lengths)
    ]


def length(scenario, route):
    return sum(1 if link.km is None else link.km for link in scenario.links if link.id in route)


def sizes(scenario, request, route):
    """(step, slots, profit, mode) for each width that the request may have on this route."""
    profit = Fraction(str(request.profit))
    if request.max_slots:
        widths = range(request.min_slots, request.max_slots + 1)
        return [(request.step, width, profit * width, None) for width in widths if width % request.step == 0]
    return [
        (mode.slots, carriers * mode.slots, profit * min(carriers * mode.gbps, request.max_gbps), mode)
        for mode in scenario.modes
        if mode.name in (request.modes or [mode.name])
        for carriers in range(1, math.ceil(request.max_gbps / mode.gbps) + 1)
        if lights(scenario, request, route, mode) and carriers * mode.gbps >= (request.min_gbps or 0)
    ]


def lights(scenario, request, route, mode):
    """Whether a mode reaches over a route, by its km and by the verifier's verdict on the signal."""
    network = scenario.network
    sites = network.sites_along(request.source, [network.link_number[name] for name in route])
    signal = received(
        scenario, LitPath(route=sites, links=tuple(route), blocks=(), transceiver_mode=mode.name)
    )
    if signal and (signal.beyond or (signal.margin_db or 0) < 0):
        return False
    return not mode.reach_km or length(scenario, route) <= mode.reach_km


def in_a_band(scenario, route, mode, first, end):
    low, high = (scenario.grid.thz(edge) for edge in (first, end))
    users = [mode and mode.bands, *(link.bands for link in scenario.links if link.id in route)]
    return (not mode or ((mode.low_thz or 0) <= low and high <= (mode.high_thz or math.inf))) and any(
        first in slots and end - 1 in slots and all(not bands or name in bands for bands in users)
        for name, slots in scenario.spans
    )


def on_its_grid(scenario, request, mode, first, end, slots):
    carrier = mode.slots if mode else request.step if request.step > 1 else request.max_slots
    grids = [(each.grid_ghz, each.grid_offset_ghz or 0) for each in (request, mode) if each and each.grid_ghz]
    return all(
        (end - first) % carrier == 0
        and (slots == carrier or carrier * scenario.slot_ghz % ghz == 0)
        and all(
            round((scenario.grid.thz(at + carrier / 2) - 193.1) * 1000 - offset, 3) % ghz == 0
            for at in range(first, end, carrier)
        )
        for ghz, offset in grids
    )


def choices(scenario, request, max_blocks, among=None):
    """(all slots held, guards included, as one integer; slots; profit; highest slot + 1)."""
    stride, guard = scenario.slots + scenario.guard_slots, scenario.guard_slots
    shift = {link.id: at * stride for at, link in enumerate(scenario.links)}
    for route, blocks, _, profit, _ in placements(scenario, request, max_blocks, among):
        padded = sum(((1 << slots + guard) - 1) << first for first, slots in blocks)
        yield (
            sum(padded << shift[name] for name in route),
            sum(each for _, each in blocks),
            profit,
            sum(blocks[-1]),
        )


def placements(scenario, request, max_blocks, among=None):
    """(route; blocks as first slot and slots; step; profit; the mode's name) for every way to serve a request."""
    seams = tuple(sorted(slots.start for _, slots in scenario.spans if not scenario.guard_slots))
    by_width = _block_patterns(scenario.slots, scenario.guard_slots, seams, max_blocks)
    for route in routes(scenario, request) if among is None else among:
        for step, slots, profit, mode in sizes(scenario, request, route):
            for blocks in by_width[slots]:
                if all(
                    (end - first) % step == 0
                    and in_a_band(scenario, route, mode, first, end)
                    and on_its_grid(scenario, request, mode, first, end, slots)
                    for first, end in blocks
                ):
                    yield (
                        route,
                        [(first, end - first) for first, end in blocks],
                        step,
                        profit,
                        mode and mode.name,
                    )


@cache
def _block_patterns(slots, guard, seams, max_blocks):
    """By their total width: all blocks that keep the guard to each other. A block ends where two bands touch."""
    by_width = defaultdict(list)
    for mask in range(1, 1 << slots):
        blocks = [
            part
            for first, end in (found.span() for found in re.finditer("1+", f"{mask:b}"[::-1]))
            for part in pairwise([first, *(at for at in seams if first < at < end), end])
        ]
        if len(blocks) <= max_blocks and all(one[1] + guard <= other[0] for one, other in pairwise(blocks)):
            by_width[mask.bit_count()].append(blocks)
    return by_width


def best(scenario, mode, start, extend, max_blocks=None, serve_all=False):
    """The largest score of any plan, or None if there is none. `extend` must keep the order of scores."""
    stride, taken = scenario.slots + scenario.guard_slots, 0
    numbers = {link.id: at for at, link in enumerate(scenario.links)}
    for row in scenario.reserved:
        taken |= ((1 << row.slots + scenario.guard_slots) - 1) << row.first_slot + numbers[row.link] * stride
    limit = 1 if mode == "contiguous" else max_blocks or scenario.slots
    offers = [
        [*choices(scenario, request, limit), *[(0, 0, 0, 0)] * (not request.required and not serve_all)]
        for request in scenario.requests
    ]
    states = {taken: start}
    for at, offer in enumerate(offers):
        wanted_later = 0
        for held, *_ in (choice for later in offers[at + 1 :] for choice in later):
            wanted_later |= held
        before, states = states, {}
        for (busy, score), (held, *choice) in product(before.items(), offer):
            if not busy & held:
                state, extended = (busy | held) & wanted_later, extend(score, *choice)
                states[state] = max(extended, states.get(state, extended))
    return max(states.values(), default=None)


def most_profit(scenario, mode="contiguous", max_blocks=None):
    found = best(scenario, mode, 0, lambda total, slots, profit, top: total + profit, max_blocks)
    return None if found is None else float(found)


def least_slots(scenario, mode="contiguous"):
    found = best(scenario, mode, 0, lambda score, slots, profit, top: min(score, -top), serve_all=True)
    return None if found is None else -found


def fairest_widths(scenario, mode):
    return best(scenario, mode, [], lambda widths, slots, profit, top: sorted([*widths, slots]))


def needed(scenario, upgrades, links, blocks):
    """Those of these upgrades without which the blocks are dark."""
    bands = {name for name, slots in scenario.spans for first, _ in blocks if first in slots}
    return [each for each in upgrades if {*each.links} & {*links} and each.band in (None, *bands)]


def untidy(scenario, plan):
    """The new requests on one lightpath that could alone move to an earlier band, or in theirs to a shorter route."""
    guard, moved = scenario.guard_slots, {move.id: move.new.blocks[0].first_slot for move in plan.moves}
    spans, limit = dict(scenario.spans), 1 if plan.mode == "contiguous" else None

    def held(links, blocks):
        return {
            (link, at)
            for link in links
            for first, slots in blocks
            for at in range(first, first + slots + guard)
        }

    def rank(route, blocks):
        used = (
            at for at, band in enumerate(scenario.bands) for first, _ in blocks if first in spans[band.name]
        )
        return max(used, default=0), length(scenario, route)

    def blocks_of(path):
        return [(block.first_slot, block.slots) for block in path.blocks]

    busy = set().union(
        *(held(path.links, blocks_of(path)) for given in plan.assignments for path in given.paths),
        *(held([row.link], [(moved.get(row.id, row.first_slot), row.slots)]) for row in scenario.reserved),
    )
    # Where a request earns nothing, its mode is all that says how much it carries. So it keeps that.
    found, may_change_mode = [], plan.cost is None and not (scenario.bands and plan.objective == "spectrum")
    for request, given in zip(scenario.requests, plan.assignments):
        if given.lightpaths or request.diverse or given.change not in (None, "new"):
            continue
        own, others = blocks_of(given), busy - held(given.links, blocks_of(given))
        if any(
            rank(route, blocks) < rank(given.links, own)
            and sum(slots for _, slots in blocks) == given.slots
            and (mode == given.transceiver_mode or (may_change_mode and profit >= given.profit - 1e-9 > 0))
            and sum(blocks[-1]) <= (plan.slots_used or scenario.slots)
            and others.isdisjoint(held(route, blocks))
            and all(each.id in plan.owned for each in needed(scenario, scenario.upgrades, route, blocks))
            for route, blocks, _, profit, mode in placements(scenario, request, limit or len(own))
        ):
            found.append(given.id)
    return found
