"""One worker's state: set it up from a plan, and read a plan back."""

import numpy as np

from spectrum_planner.algorithms.runtime.random_numbers import new_state
from spectrum_planner.algorithms.search.moves.loop import fill_occupancy
from spectrum_planner.algorithms.search.setup.data import placement_row
from spectrum_planner.algorithms.search.setup.spares import store_route
from spectrum_planner.algorithms.search.state import (
    BEST,
    BLOCKS,
    COUNT,
    CURRENT,
    LISTS,
    MOVED,
    OPTION,
    WIDTH,
    SearchData,
    SearchState,
)
from spectrum_planner.problem.option import Allocation, Placement
from spectrum_planner.problem.problem import Problem

_CACHE_LINE = 16


def plan_rows(
    problem: Problem, data: SearchData, allocation: Allocation, link_costs: np.ndarray
) -> np.ndarray:
    """A plan as the rows of `plan`. A route that is not listed goes into a spare, at these costs."""
    counts = (len(given.blocks) for given in allocation.values())
    most_blocks = max(data.max_blocks, data.lit_plan[:, COUNT].max(), *counts)
    plan = np.zeros((len(problem.options), BLOCKS + 2 * most_blocks), dtype=np.int64)
    plan[:, OPTION] = -1
    for request, given in allocation.items():
        options = problem.options[request]
        matches = [(each.holds(given), each.number == given.option) for each in options]
        place = matches.index(max(matches))
        option = data.first_option[request] + place
        if not options[place].holds(given):
            option = store_route(data, option, given.route or (), link_costs)
        row = placement_row(option, given.blocks, problem.guard)
        plan[request, : len(row)] = row
    return plan


def allocation_of(problem: Problem, data: SearchData, plan: np.ndarray) -> Allocation:
    allocation = {}
    for request in np.flatnonzero(plan[:, OPTION] >= 0).tolist():
        row = plan[request].tolist()
        edges = row[BLOCKS : BLOCKS + 2 * row[COUNT]]
        blocks: list[tuple[int, int]] = []
        for first, end in sorted(zip(edges[::2], edges[1::2])):
            if blocks and sum(blocks[-1]) == first:
                first = blocks.pop()[0]
            blocks.append((first, end - first - problem.guard))
        place = row[OPTION] - data.first_option[request]
        if place < len(problem.options[request]):
            allocation[request] = problem.options[request][place].placed(tuple(blocks))
        else:
            option = data.options[row[OPTION]]
            route = tuple(data.links[option["first_link"] : option["end_link"]].tolist())
            allocation[request] = Placement(int(option["number"]), tuple(blocks), route)
    return allocation


def score_of(data: SearchData, plan: np.ndarray) -> float:
    served = plan[plan[:, OPTION] >= 0]
    options = data.options[served[:, OPTION]]
    values = np.minimum(served[:, WIDTH] * options["rate"], options["cap"])
    splits, moves = (served[:, COUNT] - 1).sum(), len(moved_in(data, plan))
    return float(values.sum() - data.split_cost * splits - data.move_cost * moves)


def moved_in(data: SearchData, plan: np.ndarray) -> np.ndarray:
    return np.flatnonzero((data.lit_plan[:, OPTION] >= 0) & (plan[:, OPTION] != data.lit_plan[:, OPTION]))


def new_search_state(
    reserved: np.ndarray, band: int, plan: np.ndarray, first_spare: int, *seeds: int
) -> SearchState:
    """Allocate one worker's arrays. `reset` must be called on them before a run.

    The small arrays have room to spare, so that two workers never write to one cache line.
    """
    requests, words = len(plan), reserved.shape[1]
    return SearchState(
        busy=reserved.copy(),
        owner=np.empty((len(reserved), band), dtype=np.int32),
        plan=plan.copy(),
        log=plan.copy(),
        best=plan.copy(),
        score=np.zeros(_CACHE_LINE),
        movable=np.ones(requests, dtype=np.bool_),
        first_spare=first_spare,
        seeds=np.zeros(0, dtype=np.int64),
        random=new_state(*seeds),
        lists=np.zeros((LISTS, requests), dtype=np.int64),
        counts=np.zeros(_CACHE_LINE, dtype=np.int64),
        listed=np.zeros((requests, LISTS), dtype=np.int64),
        keys=np.zeros(requests),
        row=np.zeros(words + _CACHE_LINE, dtype=np.uint64)[:words],
        blocked=np.zeros(len(reserved) + 4 * _CACHE_LINE, dtype=np.bool_)[: len(reserved)],
    )


def reset(
    data: SearchData, state: SearchState, reserved: np.ndarray, plan: np.ndarray, movable: np.ndarray
) -> SearchState:
    """Load a plan into a worker's state, in which only the `movable` requests may then change."""
    state.busy[:], state.owner[:] = reserved, -1
    state.plan[:] = state.best[:] = plan
    state.score[[CURRENT, BEST]] = score_of(data, plan)
    state.movable[:] = movable
    listed = data.options[: data.first_option[-1]]
    moved, requests = moved_in(data, plan), listed["request"]
    state.lists[MOVED, : len(moved)], state.counts[MOVED] = moved, len(moved)
    # A live channel that is staying and cannot widen has nothing to ask for.
    satisfied = (data.lit_plan[requests, WIDTH] >= listed["most"]) & ~np.isin(requests, moved)
    primaries = data.primary[requests] == requests
    state = state._replace(
        seeds=np.flatnonzero(listed["worthwhile"] & movable[requests] & ~satisfied & primaries)
    )
    fill_occupancy(without_features(data), state)
    return state


def without_features(data: SearchData) -> SearchData:
    """For a kernel that uses none, and so need be compiled only once."""
    return data._replace(free_routing=None, live=None, coupled=None)
