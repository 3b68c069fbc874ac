"""Exact answers for tiny scenarios, worked out from the scenario alone."""

import math
import re
from fractions import Fraction
from itertools import product

import networkx as nx


def routes(scenario, request):
    graph = nx.MultiGraph((link.source, link.target, link.id, {}) for link in scenario.links)
    for path in nx.all_simple_edge_paths(graph, request.source, request.target):
        if not request.route or request.route[1:] == tuple(site for _, site, _ in path):
            yield [name for _, _, name in path]


def sizes(scenario, request, route):
    """(step, slots, profit) for each width that the request may have on this route."""
    profit = Fraction(str(request.profit))
    if request.max_slots:
        widths = range(request.min_slots, request.max_slots + 1)
        return [(request.step, width, profit * width) for width in widths if width % request.step == 0]
    km = sum(link.km for link in scenario.links if link.id in route)
    return [
        (mode.slots, carriers * mode.slots, profit * min(carriers * mode.gbps, request.max_gbps))
        for mode in scenario.modes
        for carriers in range(1, math.ceil(request.max_gbps / mode.gbps) + 1)
        if km <= mode.reach_km and carriers * mode.gbps >= (request.min_gbps or 0)
    ]


def choices(scenario, request, max_blocks):
    """(all slots held, guards included, as one integer; slots; profit; highest slot + 1)."""
    stride = scenario.slots + scenario.guard_slots
    shift = {link.id: at * stride for at, link in enumerate(scenario.links)}
    for route, mask in product(list(routes(scenario, request)), range(1, 1 << scenario.slots)):
        blocks = [found.span() for found in re.finditer("1+", f"{mask:b}"[::-1])]
        padded = [((1 << end - first + scenario.guard_slots) - 1) << first for first, end in blocks]
        if len(blocks) > max_blocks or sum(padded).bit_count() < sum(each.bit_count() for each in padded):
            continue
        for step, slots, profit in sizes(scenario, request, route):
            if slots == mask.bit_count() and all((end - first) % step == 0 for first, end in blocks):
                yield sum(sum(padded) << shift[name] for name in route), slots, profit, mask.bit_length()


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
