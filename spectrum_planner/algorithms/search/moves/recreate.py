"""Recreate: insert the queued requests in a noisy order, then let blocks grow into what is left."""

import numpy as np

from spectrum_planner.algorithms.runtime.bit_rows import bit, count_set, next_clear, next_set, run_start
from spectrum_planner.algorithms.runtime.compiling import inner, only_with, signed
from spectrum_planner.algorithms.runtime.random_numbers import below, fraction, happens
from spectrum_planner.algorithms.search.board import (
    add_block,
    enlist,
    flip,
    is_off_grid,
    lift,
    load_route,
    members,
    remember,
    route,
    slots_cost,
    value,
)
from spectrum_planner.algorithms.search.moves.live_channels import go_home, is_live, may_leave
from spectrum_planner.algorithms.search.moves.reroute import reroute
from spectrum_planner.algorithms.search.moves.ties import (
    awaits_its_twin,
    bar_links_of_peers,
    is_blocked,
    next_secondary,
    within_secondaries,
)
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    COUNT,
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
def recreate(catalog: Catalog, board: Board, routing: Routing, seed: int) -> None:
    """Live requests go home if they can. Only the seed of a move that uproots them comes sooner."""
    first = seed if happens(board.random, catalog.tuning.seed_first) or board.sizes[UPROOTS] else -1
    sort_queue(catalog, board, first)
    modest = happens(board.random, catalog.tuning.modest_move)
    for turn, request in enumerate(members(board, QUEUED)):
        if turn == (board.sizes[UPROOTS] and first >= 0):
            for other in members(board, QUEUED):
                if is_live(catalog, other) and board.held[other, OPTION] < 0:
                    go_home(catalog, board, other)
        option = board.held[request, OPTION]
        if option < 0 or catalog.options[option].next < 0 or awaits_its_twin(catalog, board, request):
            serve(catalog, board, routing, request, modest)
        enlist(board, NEARBY, request)
    for request in members(board, NEARBY):
        grow(catalog, board, request)


@inner
def sort_queue(catalog: Catalog, board: Board, first: int) -> None:
    """Sort the queued requests by a randomly chosen priority, with `first` at the front.

    It sorts by insertion, since the queue is short.
    """
    order = fraction(board.random)
    for at in range(board.sizes[QUEUED]):
        request = board.lists[QUEUED, at]
        key = np.inf if request == first else priority(catalog, board, catalog.first_option[request], order)
        while at and board.keys[at - 1] < key:
            board.keys[at], board.lists[QUEUED, at] = board.keys[at - 1], board.lists[QUEUED, at - 1]
            at -= 1
        board.keys[at], board.lists[QUEUED, at] = key, request


@inner
def priority(catalog: Catalog, board: Board, option: int, order: float) -> float:
    tuning, sizes, noise = catalog.tuning, catalog.options[option], fraction(board.random)
    if order < tuning.order_by_merit:
        key = sizes.merit + tuning.merit_noise * noise
    elif order < tuning.order_by_merit + tuning.order_by_length:
        key = (sizes.end_link - sizes.first_link) * (1 + tuning.order_noise * noise)
    elif order < tuning.order_by_merit + tuning.order_by_length + tuning.order_by_value:
        key = sizes.cap * (1 + tuning.order_noise * noise)
    else:
        key = sizes.rate * (1 + tuning.order_noise * noise)
    return (key + 1 + noise) * 1e40 if sizes.required else key


@inner
def serve(catalog: Catalog, board: Board, routing: Routing, request: int, modest: bool) -> None:
    """Place each lightpath of a request in turn. `secondary` is the option of a further one, and `most` its width."""
    row, secondary, most = request, signed(-1), signed(0)
    while True:
        if board.held[row, OPTION] < 0:
            insert(catalog, board, routing, row, modest, secondary, most)
        option = board.held[row, OPTION]
        if catalog.max_blocks > 1 and option >= 0:
            if secondary < 0:
                most = within_secondaries(catalog, board, option, catalog.options[option].most)
            add_more_blocks(catalog, board, option, max(most, catalog.options[option].least))
        secondary = next_secondary(catalog, board, request, row)
        if secondary < 0:
            return
        row = catalog.options[secondary].request
        most = (
            board.held[request, WIDTH]
            if catalog.options[secondary].mirrors
            else catalog.options[secondary].most
        )


@inner
def insert(
    catalog: Catalog, board: Board, routing: Routing, request: int, modest: bool, secondary: int, most: int
) -> None:
    """Take the option whose best block earns most, less a random share of what its slots cost.

    After the listed options comes one turn more, for a route that the scout finds.
    """
    best_score, best, best_first, best_width = -np.inf, -1, 0, 0
    thrift = fraction(board.random) * catalog.tuning.thrift
    first_option, end = catalog.first_option[request], catalog.first_option[request + 1]
    if secondary >= 0:
        first_option, end = secondary, secondary + 1
    if is_live(catalog, request):
        end -= 1  # Its home is no place to look for a free block.
        if (
            board.sizes[UPROOTS]
            and board.lists[QUEUED, 0] == request
            and widens_at_home(catalog, board, request)
        ):
            return
    reroutes = (
        end > first_option
        and catalog.options[first_option].route_set >= 0
        and happens(board.random, catalog.tuning.reroute)
    )
    bar_links_of_peers(catalog, board, request)
    for turn in range(first_option, end + reroutes):
        option = turn if turn < end else first_option + below(board.random, end - first_option)
        sizes = catalog.options[option]
        if sizes.worthwhile and not (turn < end and is_blocked(catalog, board, option)):
            wanted = modest_width(catalog, board, option) if modest else sizes.most
            if secondary >= 0:
                wanted = most
            if turn < end:
                wanted = within_secondaries(catalog, board, option, wanted)
            else:
                earned = value(catalog, best, best_width) if best >= 0 else -1.0
                option = reroute(catalog, board, routing, option, earned, wanted)
                if option < 0:
                    break
            if wanted == 0:
                continue
            smallest = sizes.least if catalog.max_blocks == 1 else sizes.step
            first, width = best_spot(catalog, board, option, smallest, wanted)
            cost = catalog.options[option].cost + sizes.further_cost
            score = value(catalog, option, width) - thrift * cost * (width + catalog.guard)
            if width and score > best_score:
                best_score, best, best_first, best_width = score, option, first, width
    if best >= 0:
        add_block(catalog, board, best, best_first, best_width)


@only_with("live", False)
def widens_at_home(catalog: Catalog, board: Board, request: int) -> bool:
    """Half of the time, a live seed takes the room that was made for it without moving."""
    if (may_leave(catalog, request) and below(board.random, 2)) or not go_home(catalog, board, request):
        return False
    grow(catalog, board, request)
    return True


@inner
def modest_width(catalog: Catalog, board: Board, option: int) -> int:
    """The width to ask for in a modest move. A request of low merit sometimes starts below its most."""
    tuning, sizes = catalog.tuning, catalog.options[option]
    if sizes.merit >= tuning.modest_merit or not happens(board.random, tuning.modest_request):
        return sizes.most
    if happens(board.random, tuning.modest_at_random):
        return sizes.least + sizes.step * below(board.random, (sizes.most - sizes.least) // sizes.step + 1)
    return sizes.least


@inner
def add_more_blocks(catalog: Catalog, board: Board, option: int, most: int) -> None:
    """Give a request further blocks, up to `most` slots. It is lifted again if it stays under its least."""
    sizes = catalog.options[option]
    holding = board.held[sizes.request]
    while holding[COUNT] < catalog.max_blocks and holding[WIDTH] < most:
        first, width = best_spot(catalog, board, option, sizes.step, most - holding[WIDTH])
        if not width:
            break
        add_block(catalog, board, option, first, width)
    if holding[WIDTH] < sizes.least:
        lift(catalog, board, sizes.request)


@inner
def best_spot(catalog: Catalog, board: Board, option: int, smallest: int, wanted: int) -> tuple[int, int]:
    """Find the widest free block on the route, from `smallest` to `wanted` slots, as (first slot, slots).

    It lies at whichever end of a free run fits most snugly. Its width is 0 if there is none.
    """
    load_route(catalog, board, option)
    best_score, best_first, best_width = -np.inf, 0, 0
    first = next_clear(board.row, 0)
    while first >= 0:
        end = next_set(board.row, first)
        if catalog.options[option].off_grid:
            first = next_clear(catalog.closed[catalog.options[option].off_grid], first)
        width = min(end - first - catalog.guard, wanted)
        if width >= smallest and width >= best_width:
            width -= width % catalog.options[option].step
            padded = width + catalog.guard
            for start in (first, end - padded):
                score = 1e6 * width + snugness(catalog, board, option, start, start + padded)
                if len(catalog.totals):
                    score -= catalog.tuning.price_weight * slots_cost(catalog, option, start, start + padded)
                if score > best_score and not is_off_grid(catalog, option, start):
                    best_score, best_first, best_width = score, start, width
                if padded == end - first:
                    break
        first = next_clear(board.row, end)
    return best_first, best_width


@inner
def snugness(catalog: Catalog, board: Board, option: int, first: int, end: int) -> float:
    """How much of a block's outline would touch others. Carriers that line up leave reusable holes."""
    tuning, links, touching = catalog.tuning, route(catalog, option), 0
    for link in links:
        touching += bit(board.busy[link], end) + (bit(board.busy[link], first - 1) if first else 1)
    score = touching / len(links) + tuning.snugness_noise * fraction(board.random)
    if catalog.is_line:
        sides = busy_beside(board, links[0] - 1, first, end) + busy_beside(board, links[-1] + 1, first, end)
        score += tuning.side_weight * sides / (end - first)
    return score + tuning.alignment_weight * (first % catalog.options[option].step == 0)


@inner
def busy_beside(board: Board, link: int, first: int, end: int) -> int:
    """How many of these slots are busy on a link. Beyond the ends of the line, all count as busy."""
    return count_set(board.busy[link], first, end) if 0 <= link < len(board.busy) else end - first


@inner
def grow(catalog: Catalog, board: Board, request: int) -> None:
    """Widen a request's blocks into the free slots beside them, up to its most."""
    holding = board.held[request]
    option = holding[OPTION]
    for at in range(BLOCKS, BLOCKS + 2 * holding[COUNT], 2):
        is_twin = catalog.options[option].mirrors or catalog.options[option].next >= 0
        if holding[WIDTH] == catalog.options[option].most or is_twin:
            return
        load_route(catalog, board, option)
        first, end = holding[at], holding[at + 1]
        under, over = first - run_start(board.row, first), next_set(board.row, end) - end
        extra = min(under + over, catalog.options[option].most - holding[WIDTH])
        if extra >= catalog.options[option].step:
            extra -= extra % catalog.options[option].step
            down = min(under, extra) if below(board.random, 2) else extra - min(over, extra)
            if catalog.options[option].off_grid or catalog.options[option].anchored:
                down -= down % catalog.options[option].step
                extra = min(extra, down + over - over % catalog.options[option].step)
            remember(board, request)
            flip(catalog, board, option, first, end)
            holding[at], holding[at + 1] = first - down, end + extra - down
            holding[WIDTH] += extra
            flip(catalog, board, option, holding[at], holding[at + 1])
