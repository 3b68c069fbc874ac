"""The search: two workers anneal side by side, and meet after each of a number of epochs.

On a long line each takes one side of a cut, and their halves are joined. Elsewhere both take the
whole network and go on from the better plan. There are always two, in turn if need be, so that a
seed gives the same plan on any number of cores.
"""

import math
import random
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product

import numpy as np

from spectrum_planner.algorithms.bounds.link_lp import Relaxation
from spectrum_planner.algorithms.routing.graph_arrays import CompiledGraph
from spectrum_planner.algorithms.routing.route_prices import link_shares
from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.compiling import is_ready, prepare
from spectrum_planner.algorithms.search.moves.loop import anneal, fill_occupancy
from spectrum_planner.algorithms.search.setup import worker
from spectrum_planner.algorithms.search.setup.data import (
    build_search_data,
    mean_link_price,
    natural_temperature,
)
from spectrum_planner.algorithms.search.setup.route_search import routing_for_workers
from spectrum_planner.algorithms.search.setup.spares import (
    FOR_BEST,
    FOR_CURRENT,
    first_spare_of,
    with_routes_in,
)
from spectrum_planner.algorithms.search.setup.split_problem import SplitProblem
from spectrum_planner.algorithms.search.state import (
    BEST,
    FEATURES,
    MOVE_PRICE,
    MOVED,
    SPARES,
    Routing,
    SearchState,
)
from spectrum_planner.problem.arrays import option_arrays, reserved_words
from spectrum_planner.problem.option import Allocation
from spectrum_planner.problem.problem import Problem

_EPOCHS = 100
_SHORTEST_EPOCH = 20  # Moves for each request; loading a worker's state costs about one.
_GIVING_UP_WORK = 0.5  # The part of its time that a move takes if hopeless ones end early.
_LONG_LINE = 12  # Times the mean route.
_REROUTING_WORK = 1.7  # How much longer a move takes if it also looks for routes.
_LIVE_WORK = 11  # And if it may remove live channels, each of which needs a new place.
# Beyond this many requests, a move waits longer for memory, and the rest of a run takes its time too.
_CACHED_REQUESTS = 20_000
_CHUNK_WORK = 50_000


class Annealer:
    """Holds the best plan so far, and improves it with each `run`."""

    def __init__(
        self,
        problem: Problem,
        prices: Relaxation | None,
        start: Allocation,
        budget: Budget,
        features: Mapping[str, bool] | None = None,
    ) -> None:
        """`start` must serve every required request. `features` says which are compiled in, where that is set."""
        whole, self._split = problem, SplitProblem(problem)
        problem, start = self._split.problem, self._split.split(start)
        self._problem, self._seed = problem, budget.seed
        compiled = CompiledGraph(problem, budget) if problem.free_routing else None
        self._arrays = arrays = option_arrays(problem)
        prices = self._split.prices(prices, arrays)
        self._data = data = build_search_data(
            self._split, arrays, prices, compiled.route_set_of if compiled else None, start
        )
        self._reserved = reserved_words(problem)
        route_prices, words = prices.route_prices if prices else None, self._reserved.shape[1]
        self._routing = routing_for_workers(
            compiled, route_prices, mean_link_price(arrays, prices), data.tuning, words
        )
        self._best = worker.plan_rows(problem, data, start, link_shares(self._routing[0][2]))
        new_state = partial(worker.new_search_state, self._reserved, problem.band, self._best)
        self._states = [new_state(first_spare_of(data, at * SPARES), self._seed, at) for at in (0, 1)]
        self._random = random.Random(self._seed)
        self._unit = natural_temperature(arrays if whole is problem else option_arrays(whole)) or 1.0
        # Those that have something to gain, and so set how long a run must be.
        satisfied = sum(lit.least == lit.most for lit in problem.live.values())
        self._improvable = len(problem.active) - satisfied + min(satisfied, problem.max_moves)
        hops = float(arrays.hops.mean())
        self._move_work = (hops + 2) * len(arrays.request) / len(problem.active) * self._reserved.shape[1] / 4
        self._move_work *= _REROUTING_WORK if problem.free_routing else 1
        self._move_work *= _GIVING_UP_WORK if data.tuning.give_up else 1
        is_long_line = problem.is_line and problem.link_count >= _LONG_LINE * hops
        self._splits_line = is_long_line and not problem.max_moves
        self._prepare(budget, features or {})

    def _prepare(self, budget: Budget, features: Mapping[str, bool]) -> None:
        """A kernel with more features makes the same moves, so one that is compiled already will do."""
        others = (self._states[0], self._routing[0], 0, 0.0, 0.0, 0.0)
        needed = {name: True for name in FEATURES if getattr(self._data, name)}
        settled = {**features, **needed}
        choices = product(
            *((settled[name] or None,) if name in settled else (None, True) for name in FEATURES)
        )
        able = [
            self._data._replace(free_routing=free_routing, live=live, coupled=coupled)
            for free_routing, live, coupled in choices
        ]
        with budget.clock.paused():
            self._data = next((each for each in able if is_ready(anneal, (each, *others))), able[0])
        prepare(fill_occupancy, (worker.without_features(self._data), self._states[0]), budget)
        prepare(anneal, (self._data, *others), budget)

    @property
    def usual_moves(self) -> int:
        """The moves of a run with no time limit. They take a few seconds for a few hundred requests."""
        requests = self._improvable
        affordable = 5e7 * min(3, max(1, math.sqrt(requests / 500))) / self._move_work
        affordable *= min(1, _CACHED_REQUESTS / (requests or 1)) ** 0.7
        if self._problem.max_moves:
            return int(min(10_000 * requests, 1_000 * requests**2, affordable / _LIVE_WORK)) + 1_000
        return int(min(10_000 * requests, 100 * requests**2, affordable)) + 1_000

    @property
    def scale_of_a_move(self) -> float:
        """The scale of temperature at which only moves of live channels can be won or lost."""
        return 0.15 * self._data.move_cost / self._unit

    @property
    def score(self) -> float:
        return worker.score_of(self._data, self._best)

    def allocation(self) -> Allocation:
        return self._split.joined(worker.allocation_of(self._problem, self._data, self._best))

    def run(
        self,
        moves: float,
        goal: float,
        budget: Budget,
        temperature_scale: float = 1,
        tell: Callable[[float], None] | None = None,
    ) -> None:
        """Cool from the best plan so far, over `moves` moves a worker or the time left, whichever ends first."""
        current = with_routes_in(self._data, self._best, FOR_CURRENT)
        began = budget.clock.now()
        seconds = budget.left
        epochs = self._epochs(moves, seconds)
        states = self._states if budget.threads > 1 or moves < math.inf else self._states[:1]
        with ThreadPoolExecutor(min(budget.threads, len(states))) as pool:
            for epoch in range(epochs):
                if self.score >= goal or budget.over:
                    return

                def progress(moved: int, epoch: int = epoch) -> float:
                    """How much of the run is done; infinite once this epoch is over."""
                    by_moves = epoch / epochs + moved / moves if moves < math.inf else 0
                    done = max(by_moves, (budget.clock.now() - began) / seconds)
                    return math.inf if done >= (epoch + 1) / epochs or budget.over else done

                sides = self._sides(epoch) if len(states) > 1 else None
                longest_chunk = 1 + int(min(moves / epochs / 4, 1e9))
                work = partial(self._work, current, progress, goal, temperature_scale, longest_chunk)
                movable = sides or [np.ones(len(current), dtype=np.bool_)] * 2
                list(pool.map(work, states, self._routing, movable))
                current = self._meet(states, sides)
                if tell:
                    tell((epoch + 1) / epochs)

    def _epochs(self, moves: float, seconds: float) -> int:
        expected = min(moves, seconds * 5e6 / self._move_work)
        shortest = _SHORTEST_EPOCH * self._improvable + 1_000
        if self._problem.live:
            shortest += len(self._problem.active)
        return int(max(1, min(_EPOCHS, expected / shortest)))

    def _sides(self, epoch: int) -> list[np.ndarray] | None:
        """Cut a long line at random, and mark the requests that each worker may move. None if there is no cut.

        Now and then an epoch has no cut, so that the longest requests can move too.
        """
        if not self._splits_line or epoch % 16 == 8:
            return None
        arrays, requests = self._arrays, len(self._best)
        starts = arrays.links[arrays.first_link[:-1]].astype(np.int64)
        cut = np.quantile(starts, self._random.uniform(0.38, 0.66))
        beyond = (starts + arrays.hops > cut, starts < cut)
        return [np.bincount(arrays.request, outside, minlength=requests) == 0 for outside in beyond]

    def _work(
        self,
        plan: np.ndarray,
        progress: Callable[[int], float],
        goal: float,
        temperature_scale: float,
        longest_chunk: int,
        state: SearchState,
        routing: Routing,
        movable: np.ndarray,
    ) -> None:
        state = worker.reset(self._data, state, self._reserved, plan, movable)
        chunk, moved = min(longest_chunk, 1 + int(_CHUNK_WORK / self._move_work)), 0
        while len(state.seeds) and state.score[BEST] < goal and (done := progress(moved)) < 1:
            temperature, price_share = self._data.tuning.schedule(done)
            temperature = temperature_scale * self._unit * temperature
            price_share = min(temperature_scale, 1.0) * price_share
            anneal(self._data, state, routing, chunk, temperature, price_share, float(goal))
            moved += chunk
            if self._problem.max_moves:
                self._update_move_price(state, temperature_scale)

    def _update_move_price(self, state: SearchState, temperature_scale: float) -> None:
        """Charge more for moving a live channel while few moves are left, so that the least useful are undone."""
        left = self._problem.max_moves - state.counts[MOVED]
        price = state.score[MOVE_PRICE] * (1.02 if left < self._data.tuning.spare_moves else 1 / 1.02)
        unit = temperature_scale * self._unit
        state.score[MOVE_PRICE] = unit * min(max(price / (unit or 1), 0.5), 1e3)

    def _meet(self, states: list[SearchState], sides: list[np.ndarray] | None) -> np.ndarray:
        """Update the best plan, and return the one from which to go on."""
        score = partial(worker.score_of, self._data)
        currents, bests = [state.plan for state in states], [state.best for state in states]
        if sides:
            currents, bests = ([np.where(sides[0][:, None], *halves)] for halves in (currents, bests))
        self._best = with_routes_in(self._data, max([self._best, *bests], key=score), FOR_BEST)
        return with_routes_in(self._data, max(currents, key=score), FOR_CURRENT)
