"""Choose the clients that a step takes off their trunks: those of one trunk, and of a few near it.

The step may also ban that trunk's link, so that its clients try spare room elsewhere. Or it favours a link that would
shorten a chain, so that a trunk is bought there which no single client would pay for.
"""

import numpy as np

from spectrum_planner.algorithms.loading.search.routing import first_arc_to
from spectrum_planner.algorithms.loading.search.state import NONE, Network, State
from spectrum_planner.algorithms.loading.search.trunks import remove_legs
from spectrum_planner.algorithms.runtime.compiling import inner
from spectrum_planner.algorithms.runtime.random_numbers import below, fraction, happens

MOST_TAKEN = 400
_FROM_CLIENT, _BANS, _FAVOURS, _WHOLE, _ONE_MORE = 0.5, 0.5, 0.3, 0.35, 0.45


@inner
def ruin(network: Network, state: State) -> None:
    step, random = state.steps[0], state.random
    trunk = NONE if happens(random, _FROM_CLIENT) else _loose_trunk(network, state)
    if trunk == NONE:
        link = _around_client(network, state, below(random, len(state.legs)))
    else:
        link = state.trunks[trunk].link
        step.banned = link if happens(random, _BANS) else NONE
        smaller = state.trunks[trunk].carrier - 1
        shrinks = smaller >= state.links[link].first_carrier and not happens(random, _WHOLE)
        _unload(network, state, trunk, network.carriers[smaller].capacity if shrinks else 0)
    while step.taken and happens(random, _ONE_MORE):
        kind = network.kinds[network.kind_of[state.taken[below(random, step.taken)]]]
        site = kind.source if happens(random, 0.5) else kind.target
        if link != NONE and happens(random, 0.5):
            site = state.links[link].source if happens(random, 0.5) else state.links[link].target
        if link != NONE and len(network.fibres) and happens(random, 0.5):
            _unload_rival(network, state, link)
        else:
            _unload_at(network, state, site)
        if step.favoured == NONE and happens(random, _FAVOURS / 3):
            step.favoured = _any_link(network, state, site)


@inner
def take(network: Network, state: State, client: int) -> None:
    step = state.steps[0]
    if state.is_taken[client]:
        return
    state.is_taken[client], state.taken[step.taken], state.old_legs[client] = 1, client, state.legs[client]
    step.taken += 1
    for leg in range(state.legs[client]):
        state.old_chains[client, leg] = state.chains[client, leg]
    if not state.legs[client]:
        step.lost -= network.kinds[network.kind_of[client]].worth
    remove_legs(network, state, client)


@inner
def _loose_trunk(network: Network, state: State) -> int:
    """The less full of two trunks."""
    chosen, least = NONE, 2.0
    for _ in range(2 * min(1, state.steps[0].top)):
        trunk = below(state.random, state.steps[0].top)
        own = state.trunks[trunk]
        fill = own.load / network.carriers[own.carrier].capacity if own.load else least
        if fill < least:
            chosen, least = trunk, fill
    return chosen


@inner
def _unload(network: Network, state: State, trunk: int, load: int) -> None:
    """Take clients off a trunk until it has at most this load. Like clients tend to go together."""
    while state.trunks[trunk].load > load and state.steps[0].taken < MOST_TAKEN:
        rider = state.trunks[trunk].first_rider
        while load and state.next_rider[rider] != NONE and happens(state.random, 0.9):
            rider = state.next_rider[rider]
        while rider != NONE and state.trunks[trunk].load > load:
            client, rider = rider // state.chains.shape[1], state.next_rider[rider]
            take(network, state, client)


@inner
def _unload_some(network: Network, state: State, trunk: int) -> None:
    share = 0.0 if happens(state.random, _WHOLE) else fraction(state.random)
    _unload(network, state, trunk, int(share * state.trunks[trunk].load))


@inner
def _take_alike(network: Network, state: State, client: int) -> None:
    """A client, and its neighbours in the list that are of its kind and have as many legs."""
    legs, kind = state.legs[client], network.kind_of[client]
    for other in range(max(0, client - 20), min(len(state.legs), client + 21)):
        if network.kind_of[other] == kind and state.legs[other] == legs:
            take(network, state, other)
    for at in range(network.kinds[kind].first_mate, network.kinds[kind].end_mate):
        take(network, state, network.mates[at])


@inner
def _around_client(network: Network, state: State, client: int) -> int:
    """Take a client off with those of its trunks. Returns a link that it might ride, or NONE."""
    kind, legs = network.kinds[network.kind_of[client]], state.legs[client]
    site, arc = kind.source, first_arc_to(network, kind.source, kind.target)
    if legs > 2 and happens(state.random, 0.5):  # Go past the first change only.
        second = state.links[state.trunks[state.chains[client, 1]].link]
        first = state.links[state.trunks[state.chains[client, 0]].link]
        arc = first_arc_to(
            network, site, second.source + second.target - (first.source + first.target - site)
        )
    end = network.first_arc[site + 1]
    while (
        arc + 1 < end and network.arcs[arc + 1].site == network.arcs[arc].site and happens(state.random, 0.6)
    ):
        arc += 1
    link = network.arcs[arc].link if arc < end else _any_link(network, state, site)
    if legs != 1 and happens(state.random, 2 * _FAVOURS):
        state.steps[0].favoured = link
    _take_alike(network, state, client)
    for leg in range(legs):
        if happens(state.random, 0.6):
            _unload_some(network, state, state.old_chains[client, leg])
    return link


@inner
def _unload_at(network: Network, state: State, site: int) -> None:
    """Unload a trunk of some client that ends at this site, or give that client another chance if it has none."""
    first, count = network.first_client[site], network.first_client[site + 1] - network.first_client[site]
    for _ in range(3 * min(1, count)):
        client = network.clients_at[first + below(state.random, count)]
        if state.is_taken[client]:
            continue
        if state.legs[client] and happens(state.random, 0.8):
            _unload_some(network, state, state.chains[client, below(state.random, state.legs[client])])
        else:
            _take_alike(network, state, client)
        return


@inner
def _unload_rival(network: Network, state: State, link: int) -> None:
    """Empty a trunk that shares the fullest fibre of a link."""
    fullest = NONE
    for at in range(state.links[link].first_fibre, state.links[link].end_fibre):
        if fullest == NONE or state.free_slots[network.fibres[at]] < state.free_slots[fullest]:
            fullest = network.fibres[at]
    for _ in range(40 if fullest != NONE and state.steps[0].top else 0):
        trunk = below(state.random, state.steps[0].top)
        own = state.trunks[trunk]
        if own.load and (network.traits[own.link, fullest >> 6] >> np.uint64(fullest & 63)) & np.uint64(1):
            _unload(network, state, trunk, 0)
            return


@inner
def _any_link(network: Network, state: State, site: int) -> int:
    count = network.first_arc[site + 1] - network.first_arc[site]
    return network.arcs[network.first_arc[site] + below(state.random, count)].link if count else NONE
