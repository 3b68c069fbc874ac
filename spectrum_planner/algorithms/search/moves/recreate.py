"""Recreate: insert the queued requests in a noisy order, then let blocks grow into what is left."""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import bit, count_set, next_clear, next_set, run_start
from spectrum_planner.algorithms.runtime.compiling import inner, signed
from spectrum_planner.algorithms.runtime.random_numbers import below, fraction, happens
from spectrum_planner.algorithms.search.bookkeeping import (
    add_block,
    add_to_list,
    flip,
    former_route,
    is_listed,
    is_off_grid,
    load_route,
    members,
    missed_surplus,
    remove,
    route,
    save_for_undo,
    slots_cost,
    surplus,
    value,
)
from spectrum_planner.algorithms.search.features.coupling import (
    bar_conflicting_links,
    is_blocked,
    is_complete,
    is_paired,
    next_secondary,
    secondary_width,
    within_secondaries,
)
from spectrum_planner.algorithms.search.features.free_routing import reroute, tries_rerouting
from spectrum_planner.algorithms.search.features.live_channels import is_live, restore_queued, widens_in_place
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    CLEARS_LIVE,
    COUNT,
    LOGGED,
    NEARBY,
    OPTION,
    QUEUED,
    WIDTH,
    Routing,
    SearchData,
    SearchState,
)


@inner
def recreate(data: SearchData, state: SearchState, routing: Routing, seed: int, temperature: float) -> bool:
    """Insert the queued requests and grow their neighbours. The `seed` sometimes goes first.

    Most moves are rejected, so this gives up and returns False as soon as one is hopeless. That is when a required
    request is left out, or when more surplus is lost than the seed could bring in.
    """
    first = seed if happens(state.random, data.tuning.seed_first) or state.counts[CLEARS_LIVE] else -1
    sort_queue(data, state, first)
    narrow = happens(state.random, data.tuning.narrow_move)
    tolerance = data.tuning.give_up * temperature
    lost, promised = 0.0, promise_of(data, state, seed) if tolerance else 0.0
    for turn, request in enumerate(members(state, QUEUED)):
        restore_queued(data, state, turn, first)
        if not is_complete(data, state, request):
            is_bystander = request != seed and not is_listed(state, LOGGED, request)
            serve(data, state, routing, request, narrow, is_bystander)
        add_to_list(state, NEARBY, request)
        if tolerance:
            lost += lost_surplus(data, state, request)
            promised = 0.0 if request == seed else promised
        is_required = data.options[data.first_option[request]].required
        if state.plan[request, OPTION] < 0 and (is_required or lost > promised + tolerance):
            return False
    for request in members(state, NEARBY):
        grow(data, state, request)
    return True


@inner
def promise_of(data: SearchData, state: SearchState, seed: int) -> float:
    """About the most surplus that the seed can add in this move."""
    if seed < 0 or not is_listed(state, QUEUED, seed):
        return 0.0
    return max(0.0, missed_surplus(data, state, data.first_option[seed]) - lost_surplus(data, state, seed))


@inner
def lost_surplus(data: SearchData, state: SearchState, request: int) -> float:
    """How much less surplus a request has than before this move."""
    if not is_listed(state, LOGGED, request):
        return 0.0
    before, now = state.log[request], state.plan[request]
    return surplus(data, before[OPTION], before[WIDTH]) - surplus(data, now[OPTION], now[WIDTH])


@inner
def sort_queue(data: SearchData, state: SearchState, first: int) -> None:
    """Sort the queued requests by a randomly chosen priority, with `first` at the front.

    It sorts by insertion, since the queue is short.
    """
    order = fraction(state.random)
    for at in range(state.counts[QUEUED]):
        request = state.lists[QUEUED, at]
        key = np.inf if request == first else priority(data, state, data.first_option[request], order)
        while at and state.keys[at - 1] < key:
            state.keys[at], state.lists[QUEUED, at] = state.keys[at - 1], state.lists[QUEUED, at - 1]
            at -= 1
        state.keys[at], state.lists[QUEUED, at] = key, request


@inner
def priority(data: SearchData, state: SearchState, option: int, order: float) -> float:
    tuning, record, noise = data.tuning, data.options[option], fraction(state.random)
    if order < tuning.order_by_merit:
        key = record.merit + tuning.merit_noise * noise
    elif order < tuning.order_by_merit + tuning.order_by_length:
        key = (record.end_link - record.first_link) * (1 + tuning.order_noise * noise)
    elif order < tuning.order_by_merit + tuning.order_by_length + tuning.order_by_value:
        key = record.cap * (1 + tuning.order_noise * noise)
    else:
        key = record.rate * (1 + tuning.order_noise * noise)
    return (key + 1 + noise) * 1e40 if record.required else key


@inner
def serve(
    data: SearchData, state: SearchState, routing: Routing, request: int, narrow: bool, is_bystander: bool
) -> None:
    """Place each lightpath of a request in turn. For a secondary one, `most` is the width that it needs."""
    row, secondary, most = request, signed(-1), signed(0)
    while True:
        if state.plan[row, OPTION] < 0:
            insert(data, state, routing, row, narrow, is_bystander and secondary < 0, secondary, most)
        option = state.plan[row, OPTION]
        if data.max_blocks > 1 and option >= 0:
            if secondary < 0:
                most = within_secondaries(data, state, option, data.options[option].most)
            add_more_blocks(data, state, option, max(most, data.options[option].least))
        secondary = next_secondary(data, state, request, row)
        if secondary < 0:
            return
        row = data.options[secondary].request
        most = secondary_width(data, state, request, secondary)


@inner
def insert(
    data: SearchData,
    state: SearchState,
    routing: Routing,
    request: int,
    narrow: bool,
    is_bystander: bool,
    secondary: int,
    most: int,
) -> None:
    """Take the option whose best block earns most, less a random share of what its slots cost.

    Before the listed options comes a turn for the route that it has just left, if that is not listed. After them comes
    one for a route that `reroute` finds.
    """
    best_score, best, best_first, best_width = -np.inf, -1, 0, 0
    cost_weight = fraction(state.random) * data.tuning.cost_weight
    first_option, end = data.first_option[request], data.first_option[request + 1]
    if secondary >= 0:
        first_option, end = secondary, secondary + 1
    if is_live(data, request):
        end -= 1  # The option that stays is no place to look for a free block.
    if widens_in_place(data, state, request):
        grow(data, state, request)
        return
    reroutes = end > first_option and tries_rerouting(data, state, first_option, is_bystander)
    bar_conflicting_links(data, state, request)
    former = former_route(data, state, request, secondary)
    for turn in range(first_option - (former >= 0), end + reroutes):
        option = turn if turn < end else first_option + below(state.random, end - first_option)
        option = former if turn < first_option else option
        record = data.options[option]
        if record.worthwhile and not (turn < end and is_blocked(data, state, option)):
            wanted = narrow_width(data, state, option) if narrow else record.most
            if secondary >= 0:
                wanted = most
            if turn < end:
                wanted = within_secondaries(data, state, option, wanted)
            else:
                earned = value(data, best, best_width) if best >= 0 else -1.0
                option = reroute(data, state, routing, option, earned, wanted)
                if option < 0:
                    break
            if wanted == 0:
                continue
            smallest = record.least if data.max_blocks == 1 else record.step
            first, width = best_block(data, state, option, smallest, wanted)
            cost = data.options[option].cost + record.secondary_cost
            score = value(data, option, width) - cost_weight * cost * (width + data.guard)
            if width and score > best_score:
                best_score, best, best_first, best_width = score, option, first, width
    if best >= 0:
        add_block(data, state, best, best_first, best_width)


@inner
def random_width(data: SearchData, state: SearchState, option: int) -> int:
    record = data.options[option]
    return record.least + record.step * below(state.random, (record.most - record.least) // record.step + 1)


@inner
def narrow_width(data: SearchData, state: SearchState, option: int) -> int:
    """The width to ask for in a narrow move: a request of low merit sometimes starts below its most."""
    tuning, record = data.tuning, data.options[option]
    if record.merit >= tuning.narrow_merit or not happens(state.random, tuning.narrow_request):
        return record.most
    if happens(state.random, tuning.narrow_at_random):
        return random_width(data, state, option)
    return record.least


@inner
def add_more_blocks(data: SearchData, state: SearchState, option: int, most: int) -> None:
    """Give a request further blocks, up to `most` slots. It is removed again if it stays under its least."""
    record = data.options[option]
    placement = state.plan[record.request]
    while placement[COUNT] < data.max_blocks and placement[WIDTH] < most:
        first, width = best_block(data, state, option, record.step, most - placement[WIDTH])
        if not width:
            break
        add_block(data, state, option, first, width)
    if placement[WIDTH] < record.least:
        remove(data, state, record.request)


@inner
def best_block(
    data: SearchData, state: SearchState, option: int, smallest: int, wanted: int
) -> tuple[int, int]:
    """Find the widest free block on the route, from `smallest` to `wanted` slots, as (first slot, slots).

    It lies at whichever end of a free run touches most other blocks. Its width is 0 if there is none.
    """
    load_route(data, state, option)
    best_score, best_first, best_width = -np.inf, 0, 0
    first = next_clear(state.row, 0)
    while first >= 0:
        end = next_set(state.row, first)
        if data.options[option].off_grid:
            first = next_clear(data.closed[data.options[option].off_grid], first)
        width = min(end - first - data.guard, wanted)
        if width >= smallest and width >= best_width:
            width -= width % data.options[option].step
            padded = width + data.guard
            for start in (first, end - padded):
                score = 1e6 * width + contact(data, state, option, start, start + padded)
                if len(data.price_sums):
                    score -= data.tuning.price_weight * slots_cost(data, option, start, start + padded)
                if score > best_score and not is_off_grid(data, option, start):
                    best_score, best_first, best_width = score, start, width
                if padded == end - first:
                    break
        first = next_clear(state.row, end)
    return best_first, best_width


@inner
def contact(data: SearchData, state: SearchState, option: int, first: int, end: int) -> float:
    """How much of a block's outline would touch others. Carriers that line up leave reusable holes."""
    tuning, links, touching = data.tuning, route(data, option), 0
    for link in links:
        touching += bit(state.busy[link], end) + (bit(state.busy[link], first - 1) if first else 1)
    score = touching / len(links) + tuning.contact_noise * fraction(state.random)
    if data.is_line:
        sides = busy_beside(state, links[0] - 1, first, end) + busy_beside(state, links[-1] + 1, first, end)
        score += tuning.side_weight * sides / (end - first)
    return score + tuning.alignment_weight * (first % data.options[option].step == 0)


@inner
def busy_beside(state: SearchState, link: int, first: int, end: int) -> int:
    """How many of these slots are busy on a link. Beyond the ends of the line, all count as busy."""
    return count_set(state.busy[link], first, end) if 0 <= link < len(state.busy) else end - first


@inner
def grow(data: SearchData, state: SearchState, request: int) -> None:
    """Widen a request's blocks into the free slots beside them, up to its most."""
    placement = state.plan[request]
    option = placement[OPTION]
    for at in range(BLOCKS, BLOCKS + 2 * placement[COUNT], 2):
        if placement[WIDTH] == data.options[option].most or is_paired(data, option):
            return
        load_route(data, state, option)
        first, end = placement[at], placement[at + 1]
        under, over = first - run_start(state.row, first), next_set(state.row, end) - end
        extra = min(under + over, data.options[option].most - placement[WIDTH])
        if extra >= data.options[option].step:
            extra -= extra % data.options[option].step
            down = min(under, extra) if below(state.random, 2) else extra - min(over, extra)
            if data.options[option].off_grid or data.options[option].stays:
                down -= down % data.options[option].step
                extra = min(extra, down + over - over % data.options[option].step)
            save_for_undo(state, request)
            flip(data, state, option, first, end)
            placement[at], placement[at + 1] = first - down, end + extra - down
            placement[WIDTH] += extra
            flip(data, state, option, placement[at], placement[at + 1])
