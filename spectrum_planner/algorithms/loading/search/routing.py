"""A client's cheapest chain: Dijkstra's method over the sites that switch, where spare room is free.

It tries only the sites near the client's way, and each keeps one label, which may hide a chain that keeps the client's
limits. So a client that finds no chain at any price looks again everywhere, and for the shortest if it has limits.
"""

import math

import numpy as np

from spectrum_planner.algorithms.loading.problem import SUMS
from spectrum_planner.algorithms.loading.search.state import NONE, Network, State
from spectrum_planner.algorithms.loading.search.trunks import cheapest_trunk
from spectrum_planner.algorithms.runtime.compiling import inner


@inner
def cheapest_chain(network: Network, state: State, kind: int, below: float) -> tuple[float, int]:
    """The price and the legs of the chain, whose links are then in `state.route`. 0 legs if none is `below`."""
    if network.kinds[kind].has_barred:
        _bar(network, state, kind)
    own = network.kinds[kind]
    price, legs = _search(network, state, kind, below, own.far if state.steps[0].looks_far else own.near, 0.0)
    if not legs and below == math.inf and (own.ahead != NONE or own.near < math.inf):
        return _search(network, state, kind, below, math.inf, 1e3 * network.dearest)
    return price, legs


@inner
def first_arc_to(network: Network, site: int, onward: int) -> int:
    """Where the arcs from one site to another begin, if there are any."""
    key = onward if network.switches[onward] else onward + len(network.switches)
    low, high = network.first_arc[site], network.first_arc[site + 1]
    while low < high:
        middle = (low + high) >> 1
        if network.arcs[middle].key < key:
            low = middle + 1
        else:
            high = middle
    return low


@inner
def _bar(network: Network, state: State, kind: int) -> None:
    """The traits that the kind always objects to, and those of the trunks of its diverse groups."""
    for word in range(len(state.barred_now)):
        barred = network.barred[kind, word]
        for at in range(network.kinds[kind].first_mate, network.kinds[kind].end_mate):
            mate = network.mates[at]
            for leg in range(state.legs[mate]):
                link = state.trunks[state.chains[mate, leg]].link
                barred |= network.traits[link, word] & network.mate_traits[at, word]
        state.barred_now[word] = barred


@inner
def _search(
    network: Network, state: State, kind: int, below: float, longest: float, length_price: float
) -> tuple[float, int]:
    own, labels = network.kinds[kind], state.labels
    site, target, reached = own.source, own.target, 2
    state.reached[0], state.reached[1] = site, target
    labels[site].price, labels[site].legs, labels[target].price, labels[target].legs = 0.0, 0, below, 0
    for at in range(SUMS):
        state.label_sums[site, at] = 0.0
    change = own.rate * network.change_cost
    while site != NONE:
        labels[site].is_open = 0
        price, end = labels[site].price + (change if labels[site].legs else 0.0), network.first_arc[site + 1]
        arc = first_arc_to(network, site, target)
        while arc < end and network.arcs[arc].site == target:
            _relax(network, state, kind, site, arc, price, labels[target].price, length_price)
            arc += 1
        if labels[site].legs + 1 < own.most_legs and price + change < labels[target].price:
            state.steps[0].visits += (end - network.first_arc[site]) >> 3
            for arc in range(network.first_arc[site], end):
                onward = network.arcs[arc].site
                if not network.switches[onward]:
                    break
                if (
                    longest < math.inf
                    and network.distances[own.source, onward] + network.distances[target, onward] > longest
                ):
                    continue
                known = labels[onward].price
                if onward != target and price < known:
                    useful = min(known, labels[target].price - change)
                    if (
                        _relax(network, state, kind, site, arc, price, useful, length_price)
                        and known == math.inf
                    ):
                        labels[onward].is_open, state.reached[reached] = 1, onward
                        reached += 1
        site = _cheapest_open(state, reached, labels[target].price - change)
    price, legs, site = labels[target].price, labels[target].legs, target
    for leg in range(legs - 1, -1, -1):
        state.route[leg], site = labels[site].link, labels[site].before
    for at in range(reached):
        labels[state.reached[at]].price = math.inf
    return price, legs


@inner
def _cheapest_open(state: State, reached: int, below: float) -> int:
    cheapest = NONE
    for at in range(2, reached):
        label = state.labels[state.reached[at]]
        if label.is_open and label.price < below:
            cheapest, below = state.reached[at], label.price
    return cheapest


@inner
def _relax(
    network: Network,
    state: State,
    kind: int,
    site: int,
    arc: int,
    price: float,
    below: float,
    length_price: float,
) -> bool:
    """Label the end of an arc, if the client may take it and then arrives for a price `below`."""
    own, step, link, onward = (
        network.kinds[kind],
        state.steps[0],
        network.arcs[arc].link,
        network.arcs[arc].site,
    )
    step.visits += 1
    if own.has_barred:
        for word in range(len(state.barred_now)):
            if network.traits[link, word] & state.barred_now[word] != np.uint64(0):
                return False
    if own.ahead != NONE:
        for at in range(SUMS):
            least = (
                state.label_sums[site, at]
                + network.sums[link, at]
                + network.least_sums[own.ahead, onward, at % 3]
            )
            if least > network.limits[kind, at]:
                return False
            price += length_price * network.sums[link, at] / network.limits[kind, at]
    # The noise of a link lasts for a whole step, so that like clients take the same chain.
    noise = 1 + step.noise * ((((link + 1) * step.salt) >> 20) & 1023) / 1024
    if link != step.favoured:
        price += step.averaging * own.rate * state.links[link].unit_cost * noise
    if price >= below:
        return False
    price += cheapest_trunk(network, state, link, own.rate, False)[0] * noise
    if price >= below:
        return False
    label = state.labels[onward]
    label.price, label.link, label.before, label.legs = price, link, site, state.labels[site].legs + 1
    if own.ahead != NONE:
        for at in range(SUMS):
            state.label_sums[onward, at] = state.label_sums[site, at] + network.sums[link, at]
    return True
