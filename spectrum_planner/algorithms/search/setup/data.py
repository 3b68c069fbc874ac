"""Turn a problem and its link prices into the data that all workers share."""

import numpy as np

from spectrum_planner.algorithms.bounds.link_lp import Relaxation
from spectrum_planner.algorithms.search import tuning
from spectrum_planner.algorithms.search.setup.spares import with_spares
from spectrum_planner.algorithms.search.setup.split_problem import SplitProblem
from spectrum_planner.algorithms.search.state import (
    BLOCKS,
    CROSSING_RECORD,
    OPTION,
    OPTION_RECORD,
    SearchData,
)
from spectrum_planner.problem.arrays import OptionArrays, closed_words, offsets
from spectrum_planner.problem.option import Allocation, Blocks
from spectrum_planner.problem.problem import Problem

_MOST_CROSSINGS = 1_000
_USUAL_BLOCKS = 6  # The most blocks that the search gives a request when no limit is set.
_WIDENING = 0.15  # Where nothing may move, this share of the ruins makes room for a live channel to widen.
_FEW_REQUESTS = 60  # Among so few, prices say too little to rule any out.


def build_search_data(
    split: SplitProblem,
    arrays: OptionArrays,
    prices: Relaxation | None,
    route_sets: np.ndarray | None,
    start: Allocation,
) -> SearchData:
    """`route_sets` numbers each option's route set, under free routing. The spares can hold `start`'s routes."""
    problem, primary = split.problem, np.array(split.primary, dtype=np.int64)
    settings, is_secondary = _settings(problem, arrays, prices), primary[arrays.request] != arrays.request
    if prices is not None and prices.slot_prices is not None and not problem.max_moves:
        settings = tuning.after_a_dive(settings)
    if problem.live:
        settings = tuning.for_live(settings) if problem.max_moves else settings._replace(clear_live=_WIDENING)
    options = np.zeros(len(arrays.request), dtype=OPTION_RECORD)
    for name in ("request", "least", "most", "step", "cap"):
        options[name] = getattr(arrays, name)
    options["first_link"], options["end_link"] = arrays.first_link[:-1], arrays.first_link[1:]
    options["rate"], options["required"] = arrays.unit / arrays.step, arrays.required[arrays.request]
    options["number"] = [each.number for _, each in problem.every_option()]
    options["route_set"] = -1 if route_sets is None else route_sets
    options["stays"] = [bool(each.lit_blocks) for _, each in problem.every_option()]
    is_live = options["stays"] | arrays.moves
    closed, options["closed"], options["off_grid"] = closed_words(problem)
    options["merit"], options["worthwhile"], link_price = 1, True, 0.0
    if prices is not None and prices.costs.any():
        link_price = mean_link_price(arrays, prices)
        options["cost"] = prices.costs + settings.price_floor * link_price * arrays.hops
    split.link_chains(options, arrays)
    if prices is not None and link_price:
        cost = (options["cost"] + options["secondary_cost"]) * (arrays.most + problem.guard)
        options["merit"] = arrays.cap / cost
        if len(problem.active) > _FEW_REQUESTS:
            in_use = options["required"] | (prices.usage > 0) | is_secondary
            options["worthwhile"] = in_use | (options["merit"] >= settings.least_merit)
    crossing, first_crossing, nearby_links = crossings(
        arrays, options["worthwhile"] & ~is_live & ~is_secondary, problem.link_count
    )
    max_blocks = min(problem.max_blocks or _USUAL_BLOCKS, int((arrays.most // arrays.step).max()))
    move_cost = 0.4 / problem.max_moves if problem.max_moves else 0.0
    lit_plan = _lit_plan(problem, arrays)
    by_slot = np.zeros((0, 0))
    if prices is not None and prices.slot_prices is not None:
        by_slot = prices.slot_prices + settings.price_floor * link_price
    links, spare_links = arrays.links, np.zeros(len(problem.options), dtype=np.int64)
    if problem.free_routing:
        longest = np.minimum(2 * arrays.hops + 12, len(problem.finder.graph.leaving))
        np.maximum.at(spare_links, arrays.request, longest)
        for request, given in start.items():
            spare_links[request] = max(spare_links[request], len(given.route or ()))
        options, links = with_spares(options, links, spare_links)
    return SearchData(
        options=options,
        first_option=arrays.first_option,
        links=links,
        closed=closed,
        spare_links=spare_links,
        crossing=crossing,
        first_crossing=first_crossing,
        nearby_links=nearby_links,
        lit_plan=lit_plan,
        lit_owner=_lit_owner(problem),
        price_sums=np.pad(np.cumsum(by_slot, axis=1), ((0, 0), (1, 0))),
        max_moves=problem.max_moves,
        move_cost=move_cost,
        guard=problem.guard,
        band=problem.band,
        max_blocks=max_blocks,
        split_cost=(move_cost / 4 or 0.4) / (max_blocks * len(problem.active)),
        reroute_allowance=settings.reroute_allowance * (link_price or 4.0),
        is_line=problem.is_line,
        primary=primary,
        conflicts=split.conflicts(),
        free_routing=route_sets is not None or None,
        live=bool(problem.live) or None,
        coupled=split.is_coupled or None,
        tuning=settings._replace(
            edge_weight=settings.edge_weight * link_price,
            price_weight=settings.price_weight * np.count_nonzero(arrays.cap) / (arrays.cap.sum() or 1),
        ),
    )


def _lit_plan(problem: Problem, arrays: OptionArrays) -> np.ndarray:
    most_blocks = max((len(lit.lit_blocks) for lit in problem.live.values()), default=0)
    rows = np.zeros((len(problem.options), BLOCKS + 2 * most_blocks), dtype=np.int64)
    rows[:, OPTION] = -1
    for request, lit in problem.live.items():
        row = placement_row(arrays.first_option[request + 1] - 1, lit.lit_blocks, problem.guard)
        rows[request, : len(row)] = row
    return rows


def placement_row(option: int, blocks: Blocks, guard: int) -> list[int]:
    edges = [edge for first, slots in blocks for edge in (first, first + slots + guard)]
    return [option, len(blocks), sum(slots for _, slots in blocks), *edges]


def _lit_owner(problem: Problem) -> np.ndarray:
    if not problem.max_moves:
        return np.zeros((0, problem.band), dtype=np.int32)
    owner = np.full((problem.link_count, problem.band), -1, dtype=np.int32)
    for request, lit in problem.live.items():
        for first, slots in lit.lit_blocks:
            owner[list(lit.links), first : first + slots + problem.guard] = request
    return owner


def mean_link_price(arrays: OptionArrays, prices: Relaxation | None) -> float:
    return 0.0 if prices is None else float(prices.costs.sum() / arrays.hops.sum())


def _settings(problem: Problem, arrays: OptionArrays, prices: Relaxation | None) -> tuning.Tuning:
    """The tuning for this kind of problem: a line or a mesh, with or without reserved spectrum.

    Holes that the LP does not see are worth less than it says, so reserved spectrum lowers the least
    merit.
    """
    if problem.free_routing and len(problem.active) <= _FEW_REQUESTS:
        return tuning.FREE_ROUTING._replace(reroute=1.0, reroute_allowance=1e9)
    if problem.free_routing and problem.is_cut_up:
        return tuning.FREE_ROUTING._replace(least_merit=0.28)
    if problem.free_routing:
        is_guided = mean_link_price(arrays, prices) > 0 and problem.contiguous and not problem.required
        return tuning.for_clear_mesh(float(arrays.hops.mean())) if is_guided else tuning.FREE_ROUTING
    if not problem.is_cut_up:
        return tuning.LINES if problem.is_line else tuning.MESHES
    return tuning.CUT_UP_LINES if problem.is_line else tuning.MESHES._replace(least_merit=0.28)


def natural_temperature(arrays: OptionArrays) -> float:
    """About what a small mistake costs: the mean profit of a slot, more where blocks are wide."""
    rates = arrays.cap / arrays.most
    # Reserved channels that may move are required and earn nothing, so they say nothing of the stakes.
    rate = float(rates.sum()) / max(1, int(((rates > 0) | ~arrays.required[arrays.request]).sum()))
    return rate * float(arrays.least.mean() / 6) ** 0.26 * float(arrays.most.mean() / 13) ** 0.45


def crossings(arrays: OptionArrays, worthwhile: np.ndarray, link_count: int) -> tuple[np.ndarray, ...]:
    """Index the worthwhile options by the links that they cross, to find quickly who could use a hole.

    Returns the search data's `crossing`, `first_crossing` and `nearby_links`.
    """
    hops = arrays.hops
    owners = np.repeat(np.arange(len(hops), dtype=np.int32), hops)
    links, owners = arrays.links[worthwhile[owners]], owners[worthwhile[owners]]
    starts = offsets(np.bincount(links, minlength=link_count))
    by_link = np.split(owners[np.argsort(links, kind="stable")], starts[1:-1])
    nearby_links = np.full((link_count, 64), -1, dtype=np.int16)
    parts = []
    for link, options in enumerate(by_link):
        # A short route is the likeliest to fit a hole; the others still get their turn as seeds.
        options = options[np.sort(np.argsort(hops[options], kind="stable")[:_MOST_CROSSINGS])]
        member, others = arrays.crossed_by(options)
        counts = np.bincount(others, minlength=link_count)
        counts[link] = 0
        seen = np.flatnonzero(counts)
        common = seen[np.argsort(-counts[seen], kind="stable")[:64]]
        nearby_links[link, : len(common)] = common
        bit = np.zeros(link_count, dtype=np.uint64)
        bit[common] = np.uint64(1) << np.arange(len(common), dtype=np.uint64)
        part = np.zeros(len(options), dtype=CROSSING_RECORD)
        part["option"], part["request"] = options, arrays.request[options]
        np.bitwise_or.at(part["elsewhere"], member, bit[others])
        parts.append(part)
    return np.concatenate(parts), offsets(np.array([len(part) for part in parts])), nearby_links
