"""What ties lightpaths together: routes that must be disjoint, and teams that are served as a whole."""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import next_clear, next_set
from spectrum_planner.algorithms.runtime.compiling import inner, only_with, signed
from spectrum_planner.algorithms.runtime.random_numbers import happens
from spectrum_planner.algorithms.search.board import add_block, lift, load_route, route
from spectrum_planner.algorithms.search.state import BLOCKS, OPTION, WIDTH, Board, Catalog


@inner
def must_be_disjoint(catalog: Catalog, request: int) -> bool:
    return catalog.ties.first_peer[request] < catalog.ties.first_peer[request + 1]


@only_with("coupled")
def bar_links_of_peers(catalog: Catalog, board: Board, request: int) -> None:
    """Set `board.blocked` to the links that this request's served rivals bar to it."""
    ties = catalog.ties
    if must_be_disjoint(catalog, request):
        board.blocked[:] = False
    for at in range(ties.first_peer[request], ties.first_peer[request + 1]):
        peer = ties.disjoint_from[at]
        option = board.held[peer.request, OPTION]
        for place in range(working_hops(catalog, option) if option >= 0 else 0):
            link = route(catalog, option)[place]
            block(board, ties.at_risk, ties.first_at_risk[link], ties.first_at_risk[link + 1])
            for end in range(2 * peer.by_node):
                site = ties.ends[link, end]
                if site != peer.common_ends[0] and site != peer.common_ends[1]:
                    block(board, ties.at_site, ties.first_at_site[site], ties.first_at_site[site + 1])


@inner
def working_hops(catalog: Catalog, option: int) -> int:
    return len(route(catalog, option)) - catalog.options[option].protecting


@inner
def block(board: Board, links: np.ndarray, first: int, end: int) -> None:
    for at in range(first, end):
        board.blocked[links[at]] = True


@only_with("coupled", False)
def is_blocked(catalog: Catalog, board: Board, option: int) -> bool:
    """Whether an option crosses what `bar_links_of_peers` has found for its request.

    Now and then a member of a diverse group passes a free option over too, which may leave its rivals more.
    """
    sizes = catalog.options[option]
    if not must_be_disjoint(catalog, sizes.request):
        return False
    blocked = catalog.lead[sizes.request] == sizes.request and happens(board.random, catalog.tuning.courtesy)
    for place in range(working_hops(catalog, option)):
        blocked |= board.blocked[route(catalog, option)[place]]
    return blocked


@only_with("coupled", 0)
def room_on(catalog: Catalog, board: Board, option: int) -> int:
    """The most slots that an option could get on its route, if it may have any number of blocks or just one."""
    load_route(catalog, board, option)
    room, first = 0, next_clear(board.row, 0)
    while first >= 0:
        end = next_set(board.row, first)
        width = max(0, end - first - catalog.guard)
        width -= width % catalog.options[option].step
        room, first = (
            max(room, width) if catalog.max_blocks == 1 else room + width,
            next_clear(board.row, end),
        )
    return room


@inner
def within_secondaries(catalog: Catalog, board: Board, option: int, wanted: int) -> int:
    """The width up to `wanted` for which an option's further lightpaths have room on their listed routes, or 0."""
    secondary = catalog.options[option].next
    while secondary >= 0 and wanted:
        room = room_on(catalog, board, signed(secondary))
        wanted = (
            0
            if room < catalog.options[secondary].least
            else min(wanted, room)
            if catalog.options[secondary].mirrors
            else wanted
        )
        secondary = catalog.options[secondary].next
    return wanted


@only_with("coupled", -1)
def next_secondary(catalog: Catalog, board: Board, request: int, row: int) -> int:
    """The option to place after a team's lightpath `row`, or −1. If that one fell short, the team is lifted."""
    option, lead, width = board.held[row, OPTION], board.held[request], board.held[row, WIDTH]
    if row != request and option >= 0 and catalog.options[option].mirrors and width < lead[WIDTH]:
        own, first = lead[OPTION], lead[BLOCKS]
        lift(catalog, board, request if catalog.max_blocks == 1 else row)
        if catalog.max_blocks == 1:
            add_block(catalog, board, own, first, width)
    if board.held[row, OPTION] >= 0:
        return signed(catalog.options[option].next)
    while request != row:
        following = catalog.options[catalog.options[board.held[request, OPTION]].next].request
        lift(catalog, board, request)
        request = following
    return -1


@only_with("coupled", False)
def goes_alone(catalog: Catalog, board: Board, row: int) -> bool:
    """Whether a ruin lifts this lightpath without its team. A protection one does, and its working one waits."""
    return catalog.options[board.held[row, OPTION]].mirrors and catalog.max_blocks == 1


@only_with("coupled", False)
def awaits_its_twin(catalog: Catalog, board: Board, request: int) -> bool:
    return board.held[catalog.options[catalog.options[board.held[request, OPTION]].next].request, OPTION] < 0
