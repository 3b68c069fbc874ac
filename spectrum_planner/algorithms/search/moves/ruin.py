"""Ruin: clear windows of slots along a route, and list the requests that could use the space."""

import numpy as np

from spectrum_planner.algorithms.routing.labels import write_route
from spectrum_planner.algorithms.runtime.bit_rows import bit, next_clear, span_mask
from spectrum_planner.algorithms.runtime.compiling import inner, only_with, signed
from spectrum_planner.algorithms.runtime.numba_internals import ones
from spectrum_planner.algorithms.runtime.random_numbers import about, below, fraction, happens
from spectrum_planner.algorithms.search.board import enlist, is_home, lift, route
from spectrum_planner.algorithms.search.moves.clear_route import least_breach
from spectrum_planner.algorithms.search.moves.live_channels import may_leave
from spectrum_planner.algorithms.search.moves.reroute import free_spare
from spectrum_planner.algorithms.search.moves.ties import goes_alone, room_on
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    COUNT,
    LOGGED,
    NEARBY,
    OPTION,
    QUEUED,
    UPROOTS,
    WIDTH,
    Board,
    Catalog,
    Routing,
)


@inner
def ruin(catalog: Catalog, board: Board, routing: Routing) -> int:
    """Take the blocks in one or more windows off the board, and queue requests to fill the space.

    Returns the seed: the request along whose route the windows lie.
    """
    tuning, option = catalog.tuning, pick_seed(catalog, board)
    seed = catalog.options[option].request
    links, width = route(catalog, option), window_width(catalog, board, option)
    if happens(board.random, tuning.part_of_route):
        start = below(board.random, len(links))
        links = links[start : start + 1 + below(board.random, 3)]
    served = board.held[seed, OPTION] >= 0
    beside = served and happens(board.random, tuning.window_beside)
    if served and not beside and happens(board.random, tuning.lift_seed):
        take_off(catalog, board, seed)
    breached = (
        catalog.options[option].route_set >= 0
        and happens(board.random, tuning.breach)
        and breach(catalog, board, routing, option)
    )
    while not breached:
        if beside:
            first = board.held[seed, BLOCKS + below(board.random, 2)] - below(board.random, width + 1)
        else:
            first = pick_window(catalog, board, links, width)
        clear_window(catalog, board, links, first, width)
        beside = False
        if not happens(board.random, tuning.another_window):
            break
    make_way_for_team(catalog, board, option)
    if board.held[seed, OPTION] < 0:
        enlist(board, QUEUED, seed)
    if board.sizes[LOGGED]:
        invite(catalog, board)
    return seed


@only_with("coupled")
def make_way_for_team(catalog: Catalog, board: Board, option: int) -> None:
    """Lift some of an option's rivals, and clear a window for each further lightpath that has no room."""
    request, secondary, ties = catalog.options[option].request, catalog.options[option].next, catalog.ties
    for at in range(ties.first_peer[request], ties.first_peer[request + 1]):
        peer = signed(ties.disjoint_from[at].request)
        if below(board.random, 2) and gives_way(catalog, board, peer):
            take_off(catalog, board, peer)
    while secondary >= 0 and board.held[request, OPTION] < 0:
        sizes, links = catalog.options[secondary], route(catalog, secondary)
        if room_on(catalog, board, signed(secondary)) < (
            sizes.most if below(board.random, 2) else sizes.least
        ):
            width = min(catalog.band, sizes.most + catalog.guard)
            clear_window(catalog, board, links, pick_window(catalog, board, links, width), width)
        secondary = sizes.next


@only_with("free_routing", False)
def breach(catalog: Catalog, board: Board, routing: Routing, option: int) -> bool:
    """Clear the window and route that displace least for this option. False if none was found."""
    sizes, records, best, best_first, hops = catalog.options[option], routing[1].records, np.inf, 0, 0
    width = catalog.guard + (sizes.most if happens(board.random, catalog.tuning.breach_full) else sizes.least)
    if board.held[sizes.request, OPTION] >= 0:
        take_off(catalog, board, sizes.request)
    spare = catalog.options[free_spare(board, sizes.request)].first_link
    links, own = catalog.links[spare : spare + catalog.spare_links[sizes.request]], route(catalog, option)
    for _ in range(1 + int(catalog.tuning.breach_draws * 2 * fraction(board.random))):
        link, first = own[below(board.random, len(own))], below(board.random, catalog.band)
        while first and board.owner[link, first - 1] == board.owner[link, first]:
            first -= 1
        first = min(first, catalog.band - width)
        label = least_breach(catalog, board, routing, sizes.route_set, first, first + width, best)
        if label:
            best, best_first, hops = records[label].cost, first, write_route(records, label, links)
    clear_window(catalog, board, links[:hops], best_first, width)
    return hops > 0


@inner
def pick_seed(catalog: Catalog, board: Board) -> int:
    """Draw the option to ruin around, by preference a good one whose request has less than it could use."""
    option = -1
    for _ in range(1 + about(board.random, catalog.tuning.needy_draws)):
        option = board.seeds[below(board.random, len(board.seeds))]
        drawn = catalog.options[option]
        if board.held[drawn.request, WIDTH] < drawn.most and drawn.merit > catalog.tuning.needy_merit:
            break
    return option


@inner
def window_width(catalog: Catalog, board: Board, option: int) -> int:
    width = catalog.options[option].most + catalog.guard
    if not happens(board.random, catalog.tuning.full_window):
        width = 1 + below(board.random, width)
    return min(catalog.band, max(1, int(width * catalog.tuning.window_scale)))


@inner
def pick_window(catalog: Catalog, board: Board, links: np.ndarray, width: int) -> int:
    """The first slot of the emptiest of a few random windows, since holes are where there is most to gain."""
    best, fewest = 0, 1 << 60
    for _ in range(1 + int(catalog.tuning.window_draws * 2 * fraction(board.random))):
        first = max(0, min(draw_window(catalog, board, links, width), catalog.band - width))
        taken = 0
        for word in range(first >> 6, ((first + width - 1) >> 6) + 1):
            mask = span_mask(word, first, first + width)
            for link in links:
                taken += ones(board.busy[link, word] & mask)
        if taken < fewest:
            best, fewest = first, taken
    return best


@inner
def draw_window(catalog: Catalog, board: Board, links: np.ndarray, width: int) -> int:
    slot = below(board.random, catalog.band)
    if happens(board.random, catalog.tuning.window_at_hole):
        hole = next_clear(board.busy[links[below(board.random, len(links))]], slot)
        if hole >= 0:
            return hole - below(board.random, width + 1)
    return slot - below(board.random, width)


@inner
def clear_window(catalog: Catalog, board: Board, links: np.ndarray, first: int, width: int) -> None:
    first = max(0, min(first, catalog.band - width))
    for link in links:
        last = -1
        for slot in range(first, first + width):
            request = signed(board.owner[link, np.uint64(slot)])
            if request != last:
                last = request
                if request >= 0 and board.movable[request] and gives_way(catalog, board, request):
                    take_off(catalog, board, request)


@inner
def gives_way(catalog: Catalog, board: Board, request: int) -> bool:
    """Whether a ruin lifts this request. One at home is lifted to leave, or to give back what it has grown."""
    holding = board.held[request]
    if not is_home(catalog, holding):
        return holding[OPTION] >= 0
    return holding[WIDTH] > catalog.homes[request, WIDTH] or (
        board.sizes[UPROOTS] > 0 and may_leave(catalog, request)
    )


@inner
def take_off(catalog: Catalog, board: Board, request: int) -> None:
    """Lift a request with its team, and queue it again. Its neighbours are listed, as they may grow into the space."""
    row = catalog.lead[request]
    enlist(board, QUEUED, row)
    if goes_alone(catalog, board, request):
        row = request
    while board.held[row, OPTION] >= 0:
        holding = board.held[row]
        secondary = catalog.options[holding[OPTION]].next
        for at in range(BLOCKS, BLOCKS + 2 * holding[COUNT], 2):
            for link in route(catalog, holding[OPTION]):
                if holding[at] > 0:
                    note_neighbour(catalog, board, board.owner[link, holding[at] - 1])
                if holding[at + 1] < catalog.band:
                    note_neighbour(catalog, board, board.owner[link, holding[at + 1]])
        lift(catalog, board, row)
        if secondary < 0:
            return
        row = catalog.options[secondary].request


@inner
def note_neighbour(catalog: Catalog, board: Board, request: int) -> None:
    if request >= 0 and board.movable[request]:
        option = board.held[request, OPTION]
        if option >= 0 and board.held[request, WIDTH] < catalog.options[option].most:
            enlist(board, NEARBY, request)


@inner
def invite(catalog: Catalog, board: Board) -> None:
    """Queue unserved requests that could use a slot which a lifted block has left."""
    lifted = board.sizes[LOGGED]
    for _ in range(about(board.random, catalog.tuning.invitations)):
        gone = board.log[board.lists[LOGGED, below(board.random, lifted)]]
        links = route(catalog, gone[OPTION])
        at = BLOCKS + 2 * below(board.random, gone[COUNT])
        invite_at(catalog, board, links[below(board.random, len(links))], (gone[at] + gone[at + 1]) >> 1)


@inner
def invite_at(catalog: Catalog, board: Board, link: int, slot: int) -> None:
    """Queue a few unserved requests that cross this link and might find this slot free on their route.

    One AND tells whether an option crosses a nearby link on which the slot is busy.
    """
    blocked = np.uint64(0)
    for place in range(64):
        companion = catalog.companions[link, place]
        if companion < 0:
            break
        blocked |= np.uint64(bit(board.busy[companion], slot)) << np.uint64(place)
    first, end = catalog.first_crossing[link], catalog.first_crossing[link + 1]
    at, room = first + below(board.random, end - first), about(board.random, catalog.tuning.guests)
    for _ in range(min(end - first, 200)):
        at = at + 1 if at + 1 < end else first
        entry = catalog.crossing[at]
        if (
            not entry.elsewhere & blocked
            and board.held[entry.request, OPTION] < 0
            and board.movable[entry.request]
        ):
            room -= enlist(board, QUEUED, signed(entry.request))
            if room <= 0:
                return
