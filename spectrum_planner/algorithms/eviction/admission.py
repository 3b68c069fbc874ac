"""The most value by eviction, for a problem with shared protection, which the annealer cannot place.

Problem: any without live requests, given a plan to start from, which may be empty.

Method: admit one request after another, those that earn most for their price first, and let the eviction search fit
each in. A request that is served may be admitted again, on an option of more value. When some have waited too long, the
one that earns least for its price gives up.

Guarantee: every plan is valid, and each lightpath gets one block. It proves nothing. Without a time limit, the same
seed gives the same plan on any number of cores.

Cost: as for `evictor`.

Example: three parallel links carry two of these requests, which share the third link.

>>> from spectrum_planner import Link, Request, Scenario
>>> from spectrum_planner.algorithms.sharing_lp.bounds import most_value
>>> from spectrum_planner.problem.build.builder import build_problem
>>> requests = [Request(str(pays), "A", "B", slots=4, profit=pays, protection="shared") for pays in (1, 2, 3)]
>>> problem = build_problem(Scenario(links=[Link("A", "B", id=name) for name in "abc"], slots=4, requests=requests))
>>> sorted(most_value_by_eviction(problem, guide_of(*most_value(problem, Budget())), {}, 1e5, Budget()))
[1, 2]
"""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spectrum_planner.algorithms.bounds.link_lp import Relaxation
from spectrum_planner.algorithms.eviction.layout import Layout, kind_of
from spectrum_planner.algorithms.eviction.moves import ask_again, insert_and_evict
from spectrum_planner.algorithms.eviction.state import MOVES, PLAN_ARRAYS, WAITING, WORK
from spectrum_planner.algorithms.runtime.budget import Budget, NotCompiled
from spectrum_planner.algorithms.runtime.compiling import prepare
from spectrum_planner.problem.arrays import option_arrays
from spectrum_planner.problem.option import Allocation, Option
from spectrum_planner.problem.problem import Problem

_MOST_WIDTHS, _MOST_ALIKE = 4, 2  # Of one option; of the options that differ only in routes which may change.
_PATIENCE = 20  # Moves, after which one of those who still wait gives way.
_MOST_ADMITTED = 16  # At once, while they find room easily.
_WAITING_SHARE = 0.007  # So many of the requests may still wait when the next is admitted.
_SLACK = 0.05  # The search goes back to its best plan when it falls this far below it.
_WEIGHT = 2.0  # Evictions weigh more than for the least spectrum, since every link may be full.
# A request's turn: by chance, sooner if the LP serves it, and later each time that it has had one.
_NOISE, _UNUSED, _SETBACK = 0.03, 0.4, 0.8
_CHUNK_WORK, _STEP_WORK = 30_000, 3_000  # The second is what a step takes in Python.


class Guide(NamedTuple):
    """What the LP says."""

    bound: int
    prices: np.ndarray  # [link], with a mean of 1.
    costs: np.ndarray  # [request]: of a slot on its cheapest option.
    usage: np.ndarray  # [request]: its slots in the solution.


def guide_of(problem: Problem, relaxed: Relaxation) -> Guide:
    requests, mean = option_arrays(problem).request, relaxed.prices.mean() or 1
    costs = np.full(len(problem.options), np.inf)
    np.minimum.at(costs, requests, relaxed.costs / mean)
    return Guide(
        relaxed.bound, relaxed.prices / mean, costs, np.bincount(requests, relaxed.usage, len(costs))
    )


def most_value_by_eviction(
    problem: Problem, guide: Guide, start: Allocation, work: float, budget: Budget
) -> Allocation:
    """The best plan found, or `start`. That must have one block for each lightpath."""
    fixed = replace(problem, options=[_by_value(problem, at, start) for at in range(len(problem.options))])
    layout = Layout(fixed, guide.prices, budget)
    layout.data.first_weights[:] *= _WEIGHT
    workers = 2 if budget.threads > 1 or not budget.timed else 1
    searches = [_Admission(fixed, layout, guide, start, budget.seed, at) for at in range(workers)]
    state = searches[0].state
    if not (
        prepare(insert_and_evict, (layout.graph, layout.data, state, 0, 0), budget)
        and prepare(ask_again, (layout.data, state, 0, 0), budget)
    ):
        raise NotCompiled
    with ThreadPoolExecutor(min(budget.threads, workers)) as pool:
        plans = list(pool.map(lambda search: search.run(guide.bound, work, budget), searches))
    return max(start, *plans, key=problem.rank)


def _by_value(problem: Problem, request: int, start: Allocation) -> tuple[Option, ...]:
    """A request's options, each at a few fixed widths, the most valuable first."""
    fixed, alike, given = [], Counter[object](), start.get(request)
    for option in problem.options[request]:
        every = range(option.least, option.most + 1, option.step)
        kind = (kind_of(option), option.least, option.cap)
        alike[kind] += 1
        widths = {every[round(at * (len(every) - 1) / (_MOST_WIDTHS - 1))] for at in range(_MOST_WIDTHS)}
        if given and given.option == option.number:
            widths.add(given.width)
        elif alike[kind] > _MOST_ALIKE:
            continue
        fixed += [option.resized(width, width) for width in sorted(widths)]
    return tuple(sorted(fixed, key=lambda option: -option.cap))


class _Admission:
    """One worker. Options are numbered request by request, as in the layout."""

    def __init__(
        self, problem: Problem, layout: Layout, guide: Guide, start: Allocation, *seeds: int
    ) -> None:
        self._layout, self.state, arrays = layout, layout.new_state(start, *seeds), option_arrays(problem)
        self._random = np.random.default_rng(self.state.random[0])
        self._requests, self._values, self._required = arrays.request, arrays.cap, arrays.required
        widths = arrays.most + problem.guard
        # The LP gives most links no price, so a little of the search's own prices is added.
        self._prices = guide.costs[arrays.request] * widths + layout.prices_of_options()[: len(widths)] / 10
        self._hopes = _UNUSED + (1 - _UNUSED) * np.minimum(1, guide.usage[arrays.request] / widths) ** 2
        # For each option, the end of those of its request that are worth as much.
        is_last = np.append((np.diff(arrays.request) != 0) | (np.diff(arrays.cap) != 0), True)
        self._ends = 1 + np.flatnonzero(is_last)[np.cumsum(is_last) - is_last]
        self._end_of_all, self._is_admitted = arrays.first_option[1:], arrays.required.copy()
        self._may_wait = int(_WAITING_SHARE * (len(problem.active) - len(problem.required)))
        placed, waiting = list(start), sorted(problem.required - start.keys())
        self._is_admitted[placed] = True
        self.state.end_option[placed] = self._ends[self._held()[placed]]
        self.state.waits[:], self.state.counts[WAITING] = False, len(waiting)
        self.state.waits[waiting], self.state.pool[: len(waiting)] = True, waiting

    def run(self, bound: int, work: float, budget: Budget) -> Allocation:
        state, layout, best, kept, batch = self.state, self._layout, -1.0, None, 1
        while work > 0 and best < bound and not budget.over:
            first_move, work = int(state.counts[MOVES]), work - _STEP_WORK
            while state.counts[WAITING] and state.counts[MOVES] < first_move + _PATIENCE:
                insert_and_evict(layout.graph, layout.data, state, _CHUNK_WORK, 0)
                work -= state.counts[WORK]
                if state.counts[WAITING] <= self._may_wait:
                    break
            is_easy = not state.counts[WAITING] and state.counts[MOVES] <= first_move + 2 * batch + 1
            batch = min(2 * batch, _MOST_ADMITTED) if is_easy else max(1, batch // 2)
            value = self._values[self._held()[self._is_admitted & ~state.waits]].sum()
            is_valid = not (state.waits & self._required).any()
            if is_valid and value > best:
                best, kept = value, [each.copy() for each in self._arrays()]
            if state.counts[WAITING] > self._may_wait or not is_valid:
                if not self._give_way() and kept:
                    self._restore(kept)
            elif kept and value < best * (1 - _SLACK):
                self._restore(kept)
            elif not self._admit(batch) and not state.counts[WAITING]:
                break
        if kept is None:
            return {}
        self._restore(kept)
        return layout.allocation(state.placements, state.routes)

    def _held(self) -> np.ndarray:
        """The option that each admitted request has, or last had."""
        return np.minimum(self.state.placements["option"][: len(self._required)], len(self._values) - 1)

    def _admit(self, count: int) -> bool:
        """Let the requests wait that would gain most for the price. False if all have all that they ask for."""
        own, is_admitted = self._held()[self._requests], self._is_admitted[self._requests]
        gains = np.where(is_admitted, self._values - self._values[own], self._values + 1e-9)
        prices = np.maximum(self._prices - self._prices[own] * is_admitted, self._prices / 10)
        noise = np.exp(_NOISE * self._random.standard_normal(len(self._required)))[self._requests]
        # The added price makes the widest win among widths that earn alike for theirs.
        scores = gains / (prices + self._prices.mean() / 20) * self._hopes * noise
        best_first = (
            np.argsort(-scores, kind="stable")[: 8 * count] if count > 1 else scores.argmax(keepdims=True)
        )
        chosen: dict[int, int] = {}
        for option in best_first[scores[best_first] > 0].tolist():
            chosen.setdefault(int(self._requests[option]), option)
        for request, option in list(chosen.items())[:count]:
            self._hopes[self._ends == self._ends[option]] *= _SETBACK
            self._ask(request, option)
        return bool(chosen)

    def _give_way(self) -> bool:
        """The waiting request that earns least for its price settles for less. False if none can."""
        waiting = self.state.pool[: self.state.counts[WAITING]]
        has_less = self.state.end_option[waiting] < self._end_of_all[waiting]
        if not len(waiting := waiting[has_less | ~self._required[waiting]]):
            return False
        held = self._held()[waiting]
        request = int(waiting[np.argmin(self._values[held] / self._prices[held])])
        less = int(self.state.end_option[request])
        self._ask(request, less if less < self._end_of_all[request] else -1)
        return True

    def _ask(self, request: int, option: int) -> None:
        self._is_admitted[request] = option >= 0
        self.state.end_option[request] = self._ends[option] if option >= 0 else self._end_of_all[request]
        ask_again(self._layout.data, self.state, request, option)

    def _arrays(self) -> list[np.ndarray]:
        plan = (getattr(self.state, name) for name in PLAN_ARRAYS)
        return [*plan, self._is_admitted, self.state.counts[WAITING : WAITING + 1]]

    def _restore(self, kept: list[np.ndarray]) -> None:
        for each, its in zip(self._arrays(), kept):
            each[...] = its
