"""The kernels of the search: route every client for the first time, and take steps of ruin and recreate."""

import math

import numpy as np

from spectrum_planner.algorithms.loading.search.routing import cheapest_chain
from spectrum_planner.algorithms.loading.search.ruin import ruin, take
from spectrum_planner.algorithms.loading.search.state import NONE, Network, State
from spectrum_planner.algorithms.loading.search.trunks import (
    add_leg,
    cheapest_trunk,
    close_if_empty,
    open_trunk,
    remove_legs,
)
from spectrum_planner.algorithms.runtime.compiling import inner, kernel, short_loops
from spectrum_planner.algorithms.runtime.numba_internals import by_reference
from spectrum_planner.algorithms.runtime.random_numbers import fraction, happens, next_bits


@kernel
@short_loops
def design_trunks(
    fixed: Network, changing: State, first: np.ndarray, links: np.ndarray, visits: int, temperature: float
) -> None:
    """Route the `first` clients in that order, and then anneal until so many more arcs and trunks are visited.

    A first client rides the `links` of its row, up to a NONE. If it has none, it takes its cheapest chain.
    """
    network, state, step = by_reference(fixed), by_reference(changing), changing.steps[0]
    if len(first):
        _begin(state)
        step.daring = math.inf
        for at in range(len(first)):
            for leg in range(links.shape[1]):
                if links[at, leg] != NONE:
                    _ride(network, state, first[at], links[at, leg])
            if not state.legs[first[at]]:
                take(network, state, first[at])
        _recreate(network, state, math.inf)
        _end(state)
    visits += step.visits
    while step.visits < visits:
        _begin(state)
        _choose_prices(network, state)
        ruin(network, state)
        _sort(network, state)
        if not _recreate(network, state, -temperature * math.log(fraction(state.random))):
            _undo(network, state)
        _end(state)


@inner
def _begin(state: State) -> None:
    step = state.steps[0]
    step.taken, step.opened, step.favoured, step.banned = 0, 0, NONE, NONE
    step.cost, step.lost, step.noise, step.salt = 0.0, 0.0, 0.0, next_bits(state.random) | 1


@inner
def _choose_prices(network: Network, state: State) -> None:
    step, random = state.steps[0], state.random
    step.averaging = 0.9 * fraction(random) ** 2
    step.looks_far = happens(random, 0.1)
    step.noise = 0.3 * fraction(random)
    # A client that cannot pay for a trunk alone may still be the first of many that can.
    step.daring = 2 * network.dearest if happens(random, 0.3) else 0.0


@inner
def _sort(network: Network, state: State) -> None:
    """Like clients together, and most often the largest or the most valuable first."""
    step, by = state.steps[0], fraction(state.random)
    for at in range(step.taken):
        client = state.taken[at]
        kind = network.kind_of[client]
        own, chance = network.kinds[kind], ((((kind + 1) * step.salt) >> 12) & 0xFFFFF) / 0x100000
        key = (1 + chance) * (own.rate if by < 0.6 else (own.worth / own.rate if by < 0.8 else 1.0))
        place = at
        while place and state.order[place - 1] < key:
            state.order[place], state.taken[place] = state.order[place - 1], state.taken[place - 1]
            place -= 1
        state.order[place], state.taken[place] = key, client
    step.visits += 20 + 4 * step.taken


@inner
def _recreate(network: Network, state: State, allowed: float) -> bool:
    """Route the clients that were taken off. False as soon as the loss has grown by more than is `allowed`."""
    step, last_kind, legs = state.steps[0], NONE, 0
    for at in range(step.taken):
        client = state.taken[at]
        kind = network.kind_of[client]
        own = network.kinds[kind]
        if kind != last_kind or (legs and not _has_room(network, state, legs, own.rate)):
            is_sure = own.worth > network.overflow_cost * 1e2 or step.daring == math.inf
            price, legs = cheapest_chain(
                network, state, kind, math.inf if is_sure else own.worth + step.daring
            )
            own.is_routable |= legs > 0
            if price >= own.worth + min(step.daring, network.overflow_cost / 2):
                legs = 0
        for leg in range(legs):
            _ride(network, state, client, state.route[leg])
        if not legs:
            step.lost += own.worth
        if step.cost + step.lost > allowed:
            return False
        last_kind = kind
    return True


@inner
def _has_room(network: Network, state: State, legs: int, rate: int) -> bool:
    """Whether the last chain still has spare room on every leg."""
    for leg in range(legs):  # noqa: SIM110, as a kernel has no generators.
        if cheapest_trunk(network, state, state.route[leg], rate, False)[0] > 0:
            return False
    return True


@inner
def _ride(network: Network, state: State, client: int, link: int) -> None:
    trunk = cheapest_trunk(network, state, link, network.kinds[network.kind_of[client]].rate, True)[1]
    add_leg(network, state, client, open_trunk(state, link) if trunk == NONE else trunk)


@inner
def _undo(network: Network, state: State) -> None:
    for at in range(state.steps[0].taken):
        remove_legs(network, state, state.taken[at])
    for at in range(state.steps[0].taken):
        client = state.taken[at]
        for leg in range(state.old_legs[client]):
            add_leg(network, state, client, state.old_chains[client, leg])


@inner
def _end(state: State) -> None:
    for at in range(state.steps[0].taken):
        client = state.taken[at]
        state.is_taken[client] = 0
        for leg in range(state.old_legs[client]):
            close_if_empty(state, state.old_chains[client, leg])
    for at in range(state.steps[0].opened):
        close_if_empty(state, state.opened[at])
