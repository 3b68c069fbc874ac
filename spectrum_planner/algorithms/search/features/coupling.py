"""Coupled lightpaths in the search: routes that must be disjoint, and requests that need several lightpaths."""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import next_clear, next_set
from spectrum_planner.algorithms.runtime.compiling import inner, only_with, signed
from spectrum_planner.algorithms.runtime.random_numbers import happens
from spectrum_planner.algorithms.search.bookkeeping import add_block, former_route, load_route, remove, route
from spectrum_planner.algorithms.search.state import BLOCKS, OPTION, WIDTH, SearchData, SearchState


@inner
def must_be_disjoint(data: SearchData, request: int) -> bool:
    return data.conflicts.first_conflict[request] < data.conflicts.first_conflict[request + 1]


@only_with("coupled")
def bar_conflicting_links(data: SearchData, state: SearchState, request: int) -> None:
    """Set `state.blocked` to the links that are barred to a request by the routes that it must avoid."""
    conflicts = data.conflicts
    if must_be_disjoint(data, request):
        state.blocked[:] = False
    for at in range(conflicts.first_conflict[request], conflicts.first_conflict[request + 1]):
        other = conflicts.disjoint_from[at]
        option = state.plan[other.request, OPTION]
        if option < 0:
            continue
        for place in range(working_hops(data, option)):
            link = route(data, option)[place]
            bar_group(state, conflicts.at_risk, conflicts.first_at_risk, link)
            if not other.by_node:
                continue
            for end in range(2):
                site = conflicts.ends[link, end]
                if site != other.common_ends[0] and site != other.common_ends[1]:
                    bar_group(state, conflicts.at_site, conflicts.first_at_site, site)


@inner
def working_hops(data: SearchData, option: int) -> int:
    return len(route(data, option)) - data.options[option].protecting


@inner
def bar_group(state: SearchState, links: np.ndarray, first: np.ndarray, group: int) -> None:
    for at in range(first[group], first[group + 1]):
        state.blocked[links[at]] = True


@only_with("coupled", False)
def is_blocked(data: SearchData, state: SearchState, option: int) -> bool:
    """Whether an option crosses what `bar_conflicting_links` has found for its request.

    Now and then a member of a diverse group passes a free option over too, which may leave the others more.
    """
    record = data.options[option]
    if not must_be_disjoint(data, record.request):
        return False
    is_primary = data.primary[record.request] == record.request
    blocked = is_primary and happens(state.random, data.tuning.skip_option)
    for place in range(working_hops(data, option)):
        blocked |= state.blocked[route(data, option)[place]]
    return blocked


@only_with("coupled", 0)
def room_on(data: SearchData, state: SearchState, option: int) -> int:
    """The most slots that an option could get on its route, if it may have any number of blocks or just one."""
    load_route(data, state, option)
    room, first = 0, next_clear(state.row, 0)
    while first >= 0:
        end = next_set(state.row, first)
        width = max(0, end - first - data.guard)
        width -= width % data.options[option].step
        room = max(room, width) if data.max_blocks == 1 else room + width
        first = next_clear(state.row, end)
    return room


@inner
def within_secondaries(data: SearchData, state: SearchState, option: int, wanted: int) -> int:
    """The width up to `wanted` for which an option's secondaries have room on their listed or former routes, or 0."""
    secondary = data.options[option].next
    while secondary >= 0 and wanted:
        room = room_on(data, state, signed(secondary))
        former = former_route(data, state, data.options[secondary].request, signed(secondary))
        if room < wanted and former >= 0:
            room = max(room, room_on(data, state, former))
        if room < data.options[secondary].least:
            return 0
        if data.options[secondary].same_width:
            wanted = min(wanted, room)
        secondary = data.options[secondary].next
    return wanted


@only_with("coupled", -1)
def next_secondary(data: SearchData, state: SearchState, request: int, row: int) -> int:
    """The option to place after the lightpath `row`, or −1. If that one did not fit, the request is removed."""
    option, primary, width = state.plan[row, OPTION], state.plan[request], state.plan[row, WIDTH]
    if row != request and option >= 0 and data.options[option].same_width and width < primary[WIDTH]:
        own, first = primary[OPTION], primary[BLOCKS]
        remove(data, state, request if data.max_blocks == 1 else row)
        if data.max_blocks == 1:
            add_block(data, state, own, first, width)
    if state.plan[row, OPTION] >= 0:
        return signed(data.options[option].next)
    while request != row:
        following = data.options[data.options[state.plan[request, OPTION]].next].request
        remove(data, state, request)
        request = following
    return -1


@only_with("coupled", False)
def is_removed_alone(data: SearchData, state: SearchState, row: int) -> bool:
    """Whether a ruin removes this lightpath alone. It does so with a protection one, and the working one stays."""
    return data.options[state.plan[row, OPTION]].same_width and data.max_blocks == 1


@inner
def is_complete(data: SearchData, state: SearchState, request: int) -> bool:
    """Whether a request has several lightpaths, and they are all in place."""
    option = state.plan[request, OPTION]
    secondary = data.options[option].next if option >= 0 else -1
    return secondary >= 0 and state.plan[data.options[secondary].request, OPTION] >= 0


@inner
def is_paired(data: SearchData, option: int) -> bool:
    """Whether another lightpath follows this one, or this one protects another. It may then not grow alone."""
    return data.options[option].same_width or data.options[option].next >= 0


@inner
def secondary_width(data: SearchData, state: SearchState, request: int, secondary: int) -> int:
    return state.plan[request, WIDTH] if data.options[secondary].same_width else data.options[secondary].most
