"""Put clients on trunks and take them off, and keep the cost and the fibres' free slots in step."""

import math

from spectrum_planner.algorithms.loading.search.state import NONE, Network, State
from spectrum_planner.algorithms.runtime.compiling import inner


@inner
def carrier_for(network: Network, state: State, link: int, load: int) -> int:
    """The cheapest carrier of a link that holds this load, or NONE."""
    for carrier in range(state.links[link].first_carrier, state.links[link].end_carrier):
        if network.carriers[carrier].capacity >= load:
            return carrier
    return NONE


@inner
def overflow_cost(network: Network, state: State, link: int, slots: int) -> float:
    """What so many more slots, or fewer, on the fibres of a link add to the cost of the slots that those lack."""
    lacking = 0
    for at in range(state.links[link].first_fibre, state.links[link].end_fibre):
        free = state.free_slots[network.fibres[at]]
        lacking += max(0, slots - free) - max(0, -free)
    return lacking * network.slot_penalty


@inner
def price_of_change(network: Network, state: State, link: int, old: int, load: int) -> float:
    """The price of going from one carrier, or from none, to one that holds this load."""
    new, step = carrier_for(network, state, link, load), state.steps[0]
    if new == NONE:
        return math.inf
    cost, slots = network.carriers[new].cost, network.carriers[new].slots
    if old != NONE:
        cost, slots = cost - network.carriers[old].cost, slots - network.carriers[old].slots
    weight = 0.01 if link == step.favoured else 4.0 if link == step.banned else 1 - step.averaging
    return cost * weight + max(0.0, overflow_cost(network, state, link, slots))


@inner
def cheapest_trunk(
    network: Network, state: State, link: int, rate: int, is_choosing: bool
) -> tuple[float, int]:
    """The least price of room on a link, and the trunk that has it. NONE stands for a new trunk.

    Of the trunks with room, the fullest is taken. A caller that is not choosing needs only the price.
    """
    best, chosen, least_room = math.inf, NONE, 1 << 62
    trunk = state.links[link].first_trunk
    while trunk != NONE:
        carrier, load = state.trunks[trunk].carrier, state.trunks[trunk].load + rate
        room = -1 if carrier == NONE else network.carriers[carrier].capacity - load
        if 0 <= room < least_room:
            best, chosen, least_room = 0.0, trunk, room
            if not is_choosing:
                break
        elif best > 0:
            price = price_of_change(network, state, link, carrier, load)
            if price < best:
                best, chosen = price, trunk
        trunk = state.trunks[trunk].next
        state.steps[0].visits += 1
    may_open = not state.links[link].is_single or state.links[link].first_trunk == NONE
    price = price_of_change(network, state, link, NONE, rate) if best > 0 and may_open else math.inf
    return (price, NONE) if price < best else (best, chosen)


@inner
def open_trunk(state: State, link: int) -> int:
    step, trunk = state.steps[0], state.steps[0].unused
    if trunk == NONE:
        trunk, step.top = step.top, step.top + 1
    else:
        step.unused = state.trunks[trunk].next
    new = state.trunks[trunk]
    new.link, new.load, new.carrier, new.first_rider = link, 0, NONE, NONE
    new.next, state.links[link].first_trunk = state.links[link].first_trunk, trunk
    state.opened[step.opened] = trunk
    step.opened += 1
    return trunk


@inner
def close_if_empty(state: State, trunk: int) -> None:
    own = state.trunks[trunk]
    if own.load or own.link == NONE:
        return
    before = state.links[own.link].first_trunk
    if before == trunk:
        state.links[own.link].first_trunk = own.next
    else:
        while state.trunks[before].next != trunk:
            before = state.trunks[before].next
        state.trunks[before].next = own.next
    own.link, own.next, state.steps[0].unused = NONE, state.steps[0].unused, trunk


@inner
def add_load(network: Network, state: State, trunk: int, rate: int) -> None:
    own = state.trunks[trunk]
    own.load += rate
    old, new = own.carrier, carrier_for(network, state, own.link, own.load) if own.load else NONE
    if old == new:
        return
    cost, slots = 0.0, 0
    if old != NONE:
        cost, slots = -network.carriers[old].cost, -network.carriers[old].slots
    if new != NONE:
        cost, slots = cost + network.carriers[new].cost, slots + network.carriers[new].slots
    own.carrier = new
    state.steps[0].cost += cost
    state.steps[0].lost += overflow_cost(network, state, own.link, slots)
    for at in range(state.links[own.link].first_fibre, state.links[own.link].end_fibre):
        state.free_slots[network.fibres[at]] -= slots


@inner
def add_leg(network: Network, state: State, client: int, trunk: int) -> None:
    leg, rate = state.legs[client], network.kinds[network.kind_of[client]].rate
    rider, first = client * state.chains.shape[1] + leg, state.trunks[trunk].first_rider
    state.next_rider[rider], state.last_rider[rider] = first, NONE
    if first != NONE:
        state.last_rider[first] = rider
    state.trunks[trunk].first_rider = rider
    state.chains[client, leg], state.legs[client] = trunk, leg + 1
    add_load(network, state, trunk, rate)
    if leg:
        state.steps[0].cost += rate * network.change_cost


@inner
def remove_legs(network: Network, state: State, client: int) -> None:
    rate = network.kinds[network.kind_of[client]].rate
    for leg in range(state.legs[client]):
        trunk, rider = state.chains[client, leg], client * state.chains.shape[1] + leg
        before, after = state.last_rider[rider], state.next_rider[rider]
        if before == NONE:
            state.trunks[trunk].first_rider = after
        else:
            state.next_rider[before] = after
        if after != NONE:
            state.last_rider[after] = before
        add_load(network, state, trunk, -rate)
        if leg:
            state.steps[0].cost -= rate * network.change_cost
    state.legs[client] = 0
